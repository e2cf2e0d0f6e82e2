import { InputError } from "../../hdl/core/errors.js";
import {
  type Group,
  type PlacedRegister,
  placeRegisters,
  type Register,
  type Registers,
} from "../../hdl/lib/register-map.js";
import type { Host } from "./host.js";

export interface RegisterAccess<Field extends PropertyKey> {
  /** Writes the whole register: a field that is left out gets its reset value. */
  write(values: { readonly [K in Field]?: number | boolean }): void;
  read(): Promise<Record<Field, number>>;
}

export type Accessor<R> =
  R extends Register<infer F>
    ? RegisterAccess<keyof F>
    : R extends Group<infer M>
      ? Accessor<M>
      : { readonly [K in keyof R]: Accessor<R[K]> };

type Bus = Pick<Host, "write" | "read">;

/** A design's registers by name: `regs.video.size.write({ width: 320, height: 240 })`. */
export function accessor<R extends Registers>(registers: R, host: Bus): Accessor<R> {
  const root: Record<string, object> = {};
  for (const register of placeRegisters(registers)) {
    const parent = register.path.slice(0, -1).reduce((at, key) => (at[key] ??= {}) as typeof root, root);
    parent[register.path.at(-1)!] = access(register, host);
  }
  return root as Accessor<R>;
}

function access({ name, offset, fields }: PlacedRegister, host: Bus): RegisterAccess<string> {
  return {
    write(values) {
      let word = 0;
      for (const key of new Set([...Object.keys(fields), ...Object.keys(values)])) {
        // A field that this build leaves out is always 0.
        const { low = 0, width = 0, reset = 0 } = fields[key] ?? {};
        const value = Number(values[key] ?? reset);
        if (!Number.isInteger(value) || value < 0 || value >= 2 ** width) {
          throw new InputError(
            `${value} does not fit in ${name}.${key}, which has ${width} bits in this build`,
          );
        }
        word += value * 2 ** low;
      }
      host.write(offset, word);
    },
    async read() {
      const word = await host.read(offset);
      return Object.fromEntries(
        Object.entries(fields).map(([key, { low, width }]) => [key, (word >>> low) % 2 ** width]),
      );
    },
  };
}
