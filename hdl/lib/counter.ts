import {
  bitsFor,
  type Builder,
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

export interface Countdown {
  /** The steps still to come, this one included. */
  readonly left: Value;
  /** This step is the last. It is a register, so it is early enough to steer other logic. */
  readonly last: Value<1>;
}

/** Counts off `length` steps after each `load`, which wins over `step`. A length of 0 is the largest. */
export function countdown(
  m: Builder,
  name: string,
  { length, load, step }: { length: Value; load: Operand; step: Operand },
): Countdown {
  const left = m.reg(`${name}_left`, length.width);
  const last = m.reg(`${name}_last`, 1);
  m.when(load, () => {
    left.set(length);
    last.set(length.eq(1));
  }).elseWhen(step, () => {
    left.set(left.sub(1));
    last.set(left.eq(2 % 2 ** left.width));
  });
  return { left, last };
}
