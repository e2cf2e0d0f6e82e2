import {
  bitsFor,
  type Builder,
  cat,
  constant,
  input,
  module,
  mux,
  type Operand,
  output,
  type Value,
} from "../core/index.js";

/** Counts enabled clocks from 0 to `modulus - 1`, then wraps. */
export const counter = (modulus: number) =>
  module(
    `counter_${modulus}`,
    {
      enable: input(1),
      count: output(bitsFor(modulus - 1)),
      /** This clock takes the count back to 0. */
      wrap: output(1),
    },
    (io, m) => {
      const count = m.registered(io.count, { reset: 0 });
      m.when(io.enable, () => count.set(following(count, modulus)));
      io.wrap.set(io.enable.and(count.eq(modulus - 1)));
    },
  );

/** The count after `count`, modulo `modulus`. */
export const following = (count: Value, modulus: number): Value =>
  modulus === 2 ** count.width ? count.add(1) : mux(count.eq(modulus - 1), 0, count.add(1));

/**
 * `count + 1`, for a counter that is loaded instead while `loading` is high. The sum is unused then, so `loading` can
 * stand in for the addend's zeros: that lets one LUT a bit both count and load. It saves most if it is a register.
 */
export const countUp = (count: Value, loading: Value): Value =>
  count.add(count.width > 1 ? cat(loading.repeat(count.width - 1), constant(1, 1)) : 1);

export interface Countdown {
  /** The steps still to come, this one included. */
  readonly left: Value;
  /** This step is the last. It is a register, so it is early enough to steer other logic. */
  readonly last: Value<1>;
}

/**
 * Counts off `length` steps after each `load`, which wins over `step`. A length of 0 is the largest. `load` enters the
 * carry chain, so it is best a register.
 */
export function countdown(
  m: Builder,
  name: string,
  { length, load, step }: { length: Value; load: Value; step: Operand },
): Countdown {
  /** The steps left, inverted. */
  const count = m.reg(`${name}_count`, length.width);
  const last = m.reg(`${name}_last`, 1);
  m.when(load, () => {
    count.set(length.not());
    last.set(length.eq(1));
  }).elseWhen(step, () => {
    count.set(countUp(count, load));
    last.set(count.not().eq(2 % 2 ** count.width));
  });
  return { left: count.not(), last };
}
