import { type Builder, cat, type Value } from "../core/index.js";

/** `value` as it was 0 to `clocks` clocks ago, from one shift register. After a reset it was all 0, or all 1 if `high`. */
export function history(m: Builder, name: string, value: Value, clocks: number, high = false): Value[] {
  if (clocks === 0) return [value];
  const rest = high ? (1n << BigInt(value.width * clocks)) - 1n : 0;
  const past = m.reg(name, value.width * clocks, { reset: rest, init: rest });
  past.set(clocks > 1 ? cat(past.truncate(past.width - value.width), value) : value);
  return [value, ...past.split(value.width)];
}
