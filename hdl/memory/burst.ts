import type { Builder, Operand, Signal, Value } from "../core/index.js";
import { BURST_BITS, nextInBurst } from "./port.js";

/** Walks the register `address` along a burst. `load` wins over `step`. Returns whether this word is the last. */
export function walkBurst(
  m: Builder,
  address: Signal,
  burst: { readonly address: Value; readonly length: Value },
  { load, step }: { load: Operand; step: Operand },
): Value<1> {
  const left = m.reg("left", BURST_BITS);
  const last = m.reg("last", 1);
  m.when(load, () => {
    address.set(burst.address);
    left.set(burst.length);
    last.set(burst.length.eq(0));
  }).elseWhen(step, () => {
    address.set(nextInBurst(address));
    left.set(left.sub(1));
    last.set(left.eq(1));
  });
  return last;
}

/** The whole clocks that last at least `ns`. The allowance keeps an exact multiple from rounding up. */
export const clocksFor = (ns: number, clockMHz: number): number =>
  Math.max(1, Math.ceil((ns * clockMHz) / 1000 - 1e-9));

/** A clock rate as part of a module's name. */
export const rateName = (clockMHz: number): string => `${String(clockMHz).replace(".", "p")}mhz`;
