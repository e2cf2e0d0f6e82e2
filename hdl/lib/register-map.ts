// Registers, declared once. The RTL, the TypeScript accessor, the C header and the manual's table all come from this.
import { DesignError, Site } from "../core/errors.js";
import { checkName } from "../core/names.js";
import { BUS_BYTES, type Region } from "./bus.js";

/**
 * - `setting`: read and written by the host, in force at once.
 * - `shadowed`: the same, but in force from the vertical blank after a commit.
 * - `status`: read only.
 * - `sticky`: set by the hardware, cleared by writing 1.
 * - `strobe`: writing 1 makes a one-clock pulse; reads 0.
 */
export type Access = "setting" | "shadowed" | "status" | "sticky" | "strobe";

export interface Field {
  readonly access: Access;
  readonly low: number;
  readonly width: number;
  readonly reset: number;
  readonly doc: string;
  /** The clocks whose logic reads a shadowed field: each gets its own copy. */
  readonly readOn: "bus" | "pixel" | "both";
  /** The sticky field that this bit lets raise the bank's `irq`. */
  readonly enables?: Field;
}

type Bits = number | readonly [high: number, low: number];

function field(
  access: Access,
  bits: Bits,
  doc: string,
  reset: number | boolean = 0,
  readOn: Field["readOn"] = "bus",
): Field {
  const [high, low] = typeof bits === "number" ? [bits, bits] : bits;
  return { access, low, width: high - low + 1, reset: Number(reset), doc, readOn };
}

export const setting = (bits: Bits, doc: string, options: { reset?: number | boolean } = {}): Field =>
  field("setting", bits, doc, options.reset);
export const shadowed = (
  bits: Bits,
  doc: string,
  options: { reset?: number | boolean; readOn?: Field["readOn"] } = {},
): Field => field("shadowed", bits, doc, options.reset, options.readOn);
export const status = (bits: Bits, doc: string): Field => field("status", bits, doc);
export const sticky = (bits: Bits, doc: string): Field => field("sticky", bits, doc);
export const strobe = (bits: Bits, doc: string): Field => field("strobe", bits, doc);

/** A shadowed field of `width` bits from `low`, for logic on the pixel clock alone. */
export const onPixelClock = (low: number, width: number, doc: string, reset = 0): Field =>
  shadowed([low + width - 1, low], doc, { readOn: "pixel", reset });

/** A setting that lets a one-bit sticky field raise the bank's `irq`. */
export const interruptEnable = (bit: number, doc: string, flag: Field): Field => ({
  ...setting(bit, doc),
  enables: flag,
});

export type Fields = Readonly<Record<string, Field>>;

export class Register<F extends Fields = Fields> {
  readonly site = new Site();

  constructor(
    readonly offset: number,
    readonly fields: F,
  ) {}
}

export class Group<R extends Registers = Registers> {
  constructor(
    readonly offset: number,
    readonly members: R,
  ) {}
}

/** A member that is `undefined` is left out of this build. Offsets are explicit, so the others do not move. */
export interface Registers {
  readonly [name: string]: Register | Group | undefined;
}

/** A 32-bit register, `offset` bytes into its group. */
export const register = <F extends Fields>(offset: number, fields: F): Register<F> =>
  new Register(offset, fields);

/** Registers that share a base address and a prefix. */
export const group = <R extends Registers>(offset: number, members: R): Group<R> =>
  new Group(offset, members);

/** A tree like `R` with `T` for each field. */
export type ForFields<R, T> =
  R extends Register<infer F>
    ? { readonly [K in keyof F]: T }
    : R extends Group<infer M>
      ? ForFields<M, T>
      : R extends undefined
        ? undefined
        : { readonly [K in keyof R]: ForFields<R[K], T> };

/** Maps every field, leaving out those that give `undefined` and whatever that leaves empty. */
export function mapFields<R extends Registers | Register | Group, T>(
  registers: R,
  leaf: (field: Field) => T | undefined,
): ForFields<R, T> {
  const members =
    registers instanceof Register
      ? Object.entries(registers.fields).map(([key, member]) => [key, leaf(member)] as const)
      : Object.entries(registers instanceof Group ? registers.members : registers).map(([key, member]) => {
          const mapped = member && (mapFields(member as Register, leaf) as object);
          return [key, mapped && Object.keys(mapped).length > 0 ? mapped : undefined] as const;
        });
  return Object.fromEntries(members.filter(([, member]) => member !== undefined)) as ForFields<R, T>;
}

export interface PlacedRegister {
  /** The keys that lead to it; `name` is these joined with underscores. */
  readonly path: readonly string[];
  readonly name: string;
  /** In bytes from the start of the bank. */
  readonly offset: number;
  readonly fields: Fields;
}

/** Every register in address order, once it is sure that none overlaps another. */
export function placeRegisters(registers: Registers): PlacedRegister[] {
  const placed = new Map<number, PlacedRegister>();
  const visit = (members: Registers, base: number, prefix: readonly string[]): void => {
    for (const [key, member] of Object.entries(members)) {
      if (!member) continue;
      const [path, offset] = [[...prefix, key], base + member.offset];
      if (member instanceof Group) {
        visit(member.members, offset, path);
        continue;
      }
      const name = path.join("_");
      const refuse = (problem: string, mend: string): never => {
        throw new DesignError(`the register "${name}" ${problem}`, mend, member.site);
      };
      if (offset < 0 || offset % BUS_BYTES !== 0)
        refuse(`cannot be at offset ${offset}`, "Give a multiple of 4.");
      if (placed.has(offset))
        refuse(`overlaps "${placed.get(offset)!.name}" at 0x${offset.toString(16)}`, "Move one.");
      let taken = 0n;
      for (const [fieldName, { low, width, reset }] of Object.entries(member.fields)) {
        checkName(`${name}_${fieldName}`, member.site);
        if (!(low >= 0 && width >= 1 && low + width <= 32))
          refuse(`has no room for "${fieldName}"`, "Give [high, low] within 31 to 0.");
        if (!(Number.isInteger(reset) && reset >= 0 && reset < 2 ** width))
          refuse(`cannot reset "${fieldName}" to ${reset}`, "Widen the field.");
        const bits = ((1n << BigInt(width)) - 1n) << BigInt(low);
        if (taken & bits) refuse(`has a field that overlaps "${fieldName}"`, "Move one.");
        taken |= bits;
      }
      placed.set(offset, { path, name, offset, fields: member.fields });
    }
  };
  visit(registers, 0, []);
  return [...placed.values()].sort((a, b) => a.offset - b.offset);
}

/** What a host sees of a design. The registers start at address 0. */
export interface AddressMap<R extends Registers = Registers> {
  readonly name: string;
  readonly registers: R;
  readonly regions: Readonly<Record<string, Region>>;
}
