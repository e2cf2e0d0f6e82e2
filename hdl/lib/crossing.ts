import { type Builder, type Domain, input, module, type Operand, output, type Value } from "../core/index.js";

/**
 * Brings a register of another clock into the current domain, two clocks later. Bits may arrive a clock apart, so
 * several bits must be independent or change one at a time.
 */
export function synchronize<W extends number>(
  m: Builder,
  name: string,
  value: Value<W>,
  reset?: Operand,
): Value<W> {
  const options = { crossing: "synchronizer", init: 0, reset } as const;
  return m.stage(name, m.stage(`${name}_meta`, value as Value, options), options) as Value as Value<W>;
}

/** Two flip-flops a bit. The bits must be independent, or change one at a time. */
export const synchronizer = (width = 1) =>
  module(`synchronizer_${width}`, { in: input(width), out: output(width) }, (io, m) => {
    io.out.set(synchronize(m, "settled", io.in));
  });

/** A reset for this clock from any signal, such as a button or a PLL's lock. It is also high from power-on. */
export const resetSynchronizer = () =>
  module("reset_synchronizer", { in: input(1), out: output(1) }, (io, m) => {
    io.out.set(synchronize(m, "released", io.in.not()).not());
  });

/**
 * Carries one-clock pulses to another clock. They must be at least two clocks of the slower domain apart. It needs no
 * reset, so resetting one side makes no false pulse.
 */
export const pulseCrossing = () =>
  module("pulse_crossing", { in: input(1), out: output(1) }, (io, m) => {
    const toggle = m.within("from", () => m.reg("toggle", 1, { init: 0 }));
    m.when(io.in, () => toggle.set(toggle.not()));
    m.within("to", () => {
      const seen = synchronize(m, "seen", toggle);
      m.registered(io.out, { init: 0 }).set(seen.xor(m.stage("seen_before", seen, { init: 0 })));
    });
  });

/** Brings pulses of the domain `from` into the current one, through a `pulseCrossing`. */
export const crossPulse = (m: Builder, name: string, pulse: Value, from: Domain): Value =>
  m.instance(name, pulseCrossing(), { in: pulse }, { from, to: m.domain() }).out;
