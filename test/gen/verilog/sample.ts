// A design with a doc comment in each place that can have one.
import { enumeration, input, module, mux, output, signed } from "../../../hdl/core/index.js";
import { counter } from "../../../hdl/lib/counter.js";

const colour = enumeration("colour", ["red", "green"]);

/**
 * Adds up samples.
 *
 * A second paragraph.
 */
export const sample = (extras = false) =>
  module(
    "sample",
    {
      /** Starts a run. */
      start: input(1),
      /** Said once for the bundle. */
      in: input({ value: signed(8), weight: 4 }),
      ...(extras ? { extra: input(signed(100)) } : {}),
      // Not a doc comment.
      mean: output(signed(8)),
      shade: output(colour, "Computed text."),
    },
    (io, m) => {
      if (extras) m.instance("other", counter(3), { enable: m.stage("added", io.start).add(1) });
      /** Where the run is. */
      const state = m.machine("state", ["idle", "adding"]);
      /** The sum so far. */
      const total = m.reg("total", signed(12), { reset: 0 });
      /** Past samples. */
      const history = m.memory("history", { width: 4, depth: 16 });
      /** Counts the samples. */
      const samples = m.instance("samples", counter(16), { enable: state.is("adding") });
      const old = m.stage("old", history.read(samples.count));
      history.write(samples.count, io.in.weight);
      state.on({
        idle: () => m.when(io.start, () => state.go("adding")),
        adding: () => {
          total.set(total.add(io.in.value.shr(old)));
          m.when(io.start, () => {}).elseWhen(samples.wrap, () => state.go("idle"));
        },
      });
      io.mean.set(total.add(8).slice(11, 4).asSigned());
      io.shade.set(mux(total.lt(0), colour.of("red"), colour.of("green")));
      m.assert("no_wrap_when_idle", samples.wrap.and(state.is("idle")).not());
    },
  );

export default sample();
