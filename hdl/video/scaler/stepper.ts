import { input, module, mux, output } from "../../core/index.js";
import { countUp } from "../../lib/counter.js";
import { onlyIf } from "../../lib/optional.js";
import { WEIGHT_BITS } from "./axis.js";

export interface StepperOptions {
  /** Bits in a width or a height. */
  readonly sizeBits: number;
  readonly fractionBits: number;
  readonly linear: boolean;
}

/** A fixed-point number of source pixels. */
export const position = ({ sizeBits, fractionBits }: StepperOptions) => ({
  whole: sizeBits - 1,
  fraction: fractionBits,
});

export const stepperName = ({ sizeBits, fractionBits, linear }: StepperOptions): string =>
  `${linear ? "linear" : "nearest"}_${sizeBits}_${fractionBits}`;

/**
 * Walks one axis. Each move takes a source pixel, makes an output pixel, or both: output `k` is made once source pixel
 * `floor(start + k * step)` has been taken. The accumulator runs an output ahead, so every decision is a register.
 */
export const stepper = (options: StepperOptions) =>
  module(
    `stepper_${stepperName(options)}`,
    {
      step: input(position(options)),
      start: input(position(options)),
      /** Goes back to `start`. The first move is ready one `next` later. */
      restart: input(1),
      next: input(1),
      take: output(1),
      make: output(1),
      ...onlyIf(options.linear, {
        /** If this move makes nothing: the next one does. */
        before_make: output(1),
        /** The output lies on the first source pixel, with none before it to blend. */
        at_edge: output(1),
        /** The share of the newest source pixel in the output, in 128ths. */
        weight: output(WEIGHT_BITS),
      }),
    },
    (io, m) => {
      const { step, start } = io;
      const fraction = m.reg("fraction", options.fractionBits);
      /** The fraction overflowed on the way to the next output. */
      const carry = m.reg("carry", 1);
      /** Source pixels to take before this output, leaving out `extra`. Inverted, so that it counts up. */
      const count = m.reg("count", step.whole.width);
      const extra = m.reg("extra", 1);
      /** The move after a restart only fills the pipeline. */
      const priming = m.reg("priming", 1);
      const take = m.registered(io.take);
      const make = m.registered(io.make);
      const stepIs = m.stage("step_is", { zero: step.whole.eq(0), small: step.whole.le(1) });
      const beforeMake = m.named(
        "makes_next",
        count
          .not()
          .shr(2)
          .eq(0)
          .and(
            count
              .truncate(2)
              .not()
              .eq(mux(extra, 1, 2)),
          ),
      );

      m.when(io.restart, () => {
        priming.set(1);
        fraction.set(start.fraction);
        carry.set(1);
        take.set(0);
        make.set(1);
      }).elseWhen(io.next, () => {
        priming.set(0);
        m.when(make, () => {
          const sum = m.named("sum", fraction.plus(step.fraction));
          fraction.set(sum.truncate(fraction.width));
          carry.set(sum.msb());
          count.set(mux(priming, start.whole, step.whole).not());
          extra.set(carry);
          take.set(carry.or(stepIs.zero.not()));
          make.set(mux(priming, start.whole.eq(0), mux(carry, stepIs.zero, stepIs.small)));
        }).otherwise(() => {
          count.set(countUp(count, make));
          make.set(beforeMake);
        });
      });

      if (!options.linear) return;
      io.before_make.set(beforeMake);
      m.when(io.next.and(make), () => {
        m.registered(io.weight).set(fraction.slice(fraction.width - 1, fraction.width - WEIGHT_BITS));
        m.registered(io.at_edge).set(
          mux(priming, start.whole.eq(0), io.at_edge.and(carry.not()).and(stepIs.zero)),
        );
      });
    },
  );
