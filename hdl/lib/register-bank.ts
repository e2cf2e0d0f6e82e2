import {
  allOf,
  anyOf,
  type Builder,
  cat,
  constant,
  DesignError,
  flip,
  input,
  type Module,
  module,
  mux,
  output,
  type Shape,
  type Signal,
  type Signals,
  type Value,
} from "../core/index.js";
import { addressWidthOf, BUS_BYTES, hostBus, type HostBus } from "./bus.js";
import { type Commit, commitHandshake, type Replay, replayWrites } from "./commit.js";
import { onlyIf } from "./optional.js";
import {
  type Field,
  type Fields,
  type ForFields,
  type Group,
  mapFields,
  placeRegisters,
  type Register,
  register,
  type Registers,
  setting,
} from "./register-map.js";
import { moves } from "./stream.js";

const COMMIT = setting(
  0,
  "Write 1 to bring the shadowed fields into force together at the next vertical blank; reads 1 until then. " +
    "Writing a shadowed field withdraws the request, so a half-made change is never shown.",
  { reset: 1 },
);

/** A bank with shadowed fields needs this register, once. */
export const commitRegister = (offset: number) => register(offset, { pending: COMMIT });

type Part = Registers | Register | Group;

/** The shape of the fields that logic on the bus's clock reads or drives. */
export const busFields = <R extends Part>(registers: R): ForFields<R, number> =>
  mapFields(registers, (field) => {
    if (field === COMMIT || field.enables || field.readOn === "pixel") return undefined;
    return field.access === "status" || field.access === "sticky" ? flip(field.width) : field.width;
  }) as ForFields<R, number>;

/** The shape of the fields that logic on the pixel clock reads. */
export const pixelFields = <R extends Part>(registers: R): ForFields<R, number> =>
  mapFields(registers, ({ readOn, width }) => (readOn === "bus" ? undefined : width));

export interface BankOptions {
  /** The size of its region. By default, the least that holds the registers. */
  readonly bytes?: number;
  /** False makes settings read as 0, which saves a wide multiplexer. */
  readonly readback?: boolean;
  /**
   * Keeps the shadows in block RAM, which saves a flip-flop a bit. They then read as 0, and a commit takes a clock for
   * each address, first on the bus's clock and then on the pixel clock.
   */
  readonly shadowRam?: boolean;
}

const hasShadow = ({ fields }: { fields: Fields }): boolean =>
  Object.values(fields).some((field) => field.access === "shadowed");

/** The host's registers. Shadowed fields come into force together, on both clocks, just after `blank`. */
export function registerBank<R extends Registers>(name: string, registers: R, options: BankOptions = {}) {
  const placed = placeRegisters(registers);
  const end = (placed.at(-1)?.offset ?? 0) + BUS_BYTES;
  const { bytes = end, readback = true, shadowRam = false } = options;
  const fields = placed.flatMap((entry) => Object.values(entry.fields));
  const lastShadowed = placed.findLast(hasShadow);
  const isShadowed = !!lastShadowed;
  const interrupts = fields.filter((field) => field.enables);
  if (end > bytes) throw new DesignError(`"${name}" needs ${end} bytes, but has ${bytes}`, "Raise `bytes`.");
  if (fields.filter((field) => field === COMMIT).length !== Number(isShadowed)) {
    throw new DesignError(
      `"${name}" has the wrong number of commit registers`,
      "Shadowed fields need one commitRegister().",
    );
  }
  const commitPorts = {
    /** A pulse on the pixel clock as vertical blank begins. */
    blank: input(1),
    /** A pulse on the bus's clock soon after each `blank`, once the next frame's settings are in force. */
    frame: output(1),
  };
  const ports = {
    bus: input(hostBus(addressWidthOf(bytes))),
    ...onlyIf(isShadowed, commitPorts),
    ...onlyIf(interrupts.length > 0, {
      irq: output(1, "A sticky field is set, and so is its interrupt enable."),
    }),
    /** The fields in force on the bus's clock, and the inputs of status and sticky fields. */
    live: output(busFields(registers) as Record<string, number>),
    /** The fields in force on the pixel clock. */
    pixel: output(pixelFields(registers) as Record<string, number>),
  };
  const bank = module(name, ports, (io, m) => {
    const { bus } = io;
    const writing = m.named("writing", moves(bus).and(bus.write));
    const fromRam =
      isShadowed && shadowRam ? commitFromRam(m, io, writing, lastShadowed!.offset / BUS_BYTES) : undefined;
    const commit = fromRam?.commit ?? (isShadowed ? commitHandshake(m, io.blank, io.frame) : undefined);
    bus.ready.set(commit?.busy.not() ?? 1);

    const values = new Map<Field | undefined, Value | undefined>();
    const built = placed.map(({ path, name: prefix, offset, fields: members }) => {
      const address = offset / BUS_BYTES;
      const writes: (() => void)[] = [];
      let replayed: Replayed | undefined;
      if (hasShadow({ fields: members })) {
        writes.push(() => commit!.pending.set(0));
        if (fromRam) {
          const { copies } = fromRam;
          const written = m.reg(`${prefix}_written`, 1, { reset: 0 });
          writes.push(() => written.set(1));
          replayed = { written, copies, reaches: (side) => copies[side].reaches(address) };
        }
      }
      const readable = Object.entries(members).flatMap(([key, field]) => {
        const port = (tree: unknown): Signal =>
          [...path, key].reduce((at, step) => (at as Record<string, unknown>)[step], tree) as Signal;
        const data = bus.data.slice(field.low + field.width - 1, field.low);
        const site = {
          name: `${prefix}_${key}`,
          field,
          data,
          writes,
          replayed,
          live: () => port(io.live),
          pixel: () => port(io.pixel),
        };
        const value = buildField(m, site, commit);
        values.set(field, value);
        const isHidden =
          !readback && field !== COMMIT && (field.access === "setting" || field.access === "shadowed");
        return value && !isHidden ? { low: field.low, value } : [];
      });
      return { address, writes, readable };
    });

    const raised = interrupts.map((field) => allOf(values.get(field)!, values.get(field.enables)!));
    if (raised.length > 0) m.registered(io.irq, { reset: 0 }).set(anyOf(raised));
    m.when(writing, () => {
      m.switch(
        bus.address,
        built.map(({ address, writes }) => [address, () => writes.forEach((write) => write())]),
      );
    });
    m.registered(bus.reply.valid, { reset: 0 }).set(moves(bus).and(bus.write.not()));
    m.registered(bus.reply.data);
    m.switch(
      bus.address,
      built.flatMap(({ address, readable }) =>
        readable.length ? [[address, () => bus.reply.data.set(packFields(readable))] as const] : [],
      ),
      () => bus.reply.data.set(0),
    );
  });
  type Typed = Omit<typeof ports, "live" | "pixel"> &
    Record<"live" | "pixel", ReturnType<typeof output<Extract<ForFields<R, number>, Shape>>>>;
  return bank as unknown as Module<Typed>;
}

/** A bus word with each value at its place, and 0 between. */
export function packFields(parts: readonly { low: number; value: Value }[]): Value {
  const pieces: Value[] = [];
  let next = 0;
  for (const { low, value } of parts.toSorted((a, b) => a.low - b.low)) {
    pieces.unshift(value, ...(low > next ? [constant(0, low - next)] : []));
    next = low + value.width;
  }
  return cat(pieces).extend(32);
}

interface FieldSite {
  readonly name: string;
  readonly field: Field;
  /** Its bits of the bus. */
  readonly data: Value;
  /** Gains what a write to the register does to this field. */
  readonly writes: (() => void)[];
  live(): Signal;
  pixel(): Signal;
  /** Where its register's shadow is in block RAM. */
  readonly replayed?: Replayed;
}

type Side = "bus" | "pixel";

interface Replayed {
  /** The host has written the register since reset. */
  readonly written: Value;
  readonly copies: Readonly<Record<Side, Replay>>;
  reaches(side: Side): Value;
}

/** A commit that copies from block RAM, a register a clock. */
function commitFromRam(m: Builder, io: BankIo, writing: Value, last: number) {
  const copying = m.wire("copying", { bus: 1, pixel: 1 });
  const commit = commitHandshake(m, io.blank, io.frame, copying);
  const copy = (side: Side): Replay => {
    const replay = replayWrites(m, side, { bus: io.bus, writing, start: commit.load[side], last });
    copying[side].set(replay.running);
    return replay;
  };
  return { commit, copies: { bus: copy("bus"), pixel: copy("pixel") } };
}

interface BankIo {
  readonly bus: Signals<HostBus>;
  readonly blank: Value;
  readonly frame: Signal;
}

/** Returns what a read gives. */
function buildField(m: Builder, site: FieldSite, commit?: Commit): Value | undefined {
  const { name, field, data, writes, live, replayed } = site;
  const { access, width, reset, doc } = field;
  if (access === "status") return live();
  if (access === "strobe") {
    m.registered(live(), { reset: 0 }).set(0);
    writes.push(() => live().set(data));
    return undefined;
  }
  if (field === COMMIT) {
    writes.push(() => commit!.pending.set(data));
    return commit!.pending;
  }
  if (access === "shadowed" && replayed) {
    const { written, copies, reaches } = replayed;
    const copy = (side: Side): Value => copies[side].word.slice(field.low + width - 1, field.low);
    bringIntoForce(m, site, reaches, (side) => mux(written, copy(side), reset));
    return undefined;
  }
  const stored = m.reg(name, width, { reset, doc });
  if (access === "sticky") {
    stored.set(stored.or(live()));
    writes.push(() => stored.set(stored.and(data.not()).or(live())));
    return stored;
  }
  writes.push(() => stored.set(data));
  if (access === "setting") {
    if (!field.enables) live().set(stored);
    return stored;
  }
  bringIntoForce(
    m,
    site,
    (side) => commit!.load[side],
    () => stored,
  );
  return stored;
}

function bringIntoForce(
  m: Builder,
  { field: { readOn, reset }, live, pixel }: FieldSite,
  load: (side: Side) => Value,
  shadow: (side: Side) => Value,
): void {
  if (readOn !== "pixel") m.when(load("bus"), () => m.registered(live(), { reset }).set(shadow("bus")));
  if (readOn === "bus") return;
  // No reset: the picture outlives a reset of the pixel clock, and a reset of the bus commits the reset values.
  m.within("pixel", () => m.registered(pixel(), { init: reset, crossing: "held" }));
  m.when(load("pixel"), () => pixel().set(shadow("pixel")));
}
