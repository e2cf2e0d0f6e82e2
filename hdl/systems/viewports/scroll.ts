import { input, module, mux, output } from "../../core/index.js";

export const SCROLL_LATENCY = 2;

/** One axis of the frame buffer's address: the screen's coordinate plus an offset, modulo `size`. */
export const scroller = (bits: number) =>
  module(
    `viewports_scroll_${bits}`,
    {
      /** From the next clock the screen's coordinate is 0, or else one more. */
      restart: input(1),
      step: input(1),
      size: input(bits + 1),
      /** Less than `size`. It may change at every clock. */
      offset: input(bits),
      /** Two clocks after `offset`. */
      coordinate: output(bits),
    },
    (io, m) => {
      /** The screen's coordinate, modulo `size`. */
      const count = m.reg("count", bits, { reset: 0 });
      const next = m.named("next", count.plus(1));
      m.when(io.restart, () => count.set(0)).elseWhen(io.step, () =>
        count.set(mux(next.eq(io.size), 0, next.truncate(bits))),
      );
      const sum = m.stage("sum", count.plus(io.offset));
      const over = m.named("over", sum.sub(io.size));
      m.registered(io.coordinate).set(mux(over.msb(), sum, over).truncate(bits));
    },
  );
