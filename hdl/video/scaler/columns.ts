import { allOf, anyOf, input, module, output, type Value } from "../../core/index.js";
import { countdown } from "../../lib/counter.js";
import { delay } from "../../lib/pipeline.js";
import { endPipeline, moves, pixelStream } from "../../lib/stream.js";
import { BLEND_LATENCY, blendPixels, sharesOf } from "./blend.js";
import { stepSettings } from "./options.js";
import { stepper, stepperName, type StepperOptions } from "./stepper.js";

/** Scales horizontally. Each clock it takes a pixel, makes one, or both; two clocks pass between lines. */
export const scaleColumns = (options: StepperOptions, bits: number) =>
  module(
    `scale_columns_${stepperName(options)}_${bits}`,
    { x: input(stepSettings(options)), in: input(pixelStream(bits)), out: output(pixelStream(bits)) },
    (io, m) => {
      const flow = m.wire("flow", 1);
      const enable = { enable: flow };
      // One register for each state: they steer the stepper's wide accumulator.
      const waiting = m.reg("waiting", 1, { reset: 1 });
      const priming = m.stage("priming", waiting.and(io.in.valid), { reset: 0 });
      const scaling = m.reg("scaling", 1, { reset: 0 });
      const draining = m.reg("draining", 1, { reset: 0 });
      /** The line's last pixel has been taken: it stands in for any to its right. */
      const exhausted = m.reg("exhausted", 1);

      const next = m.wire("next", 1);
      const move = m.instance("move", stepper(options), {
        step: io.x.step,
        start: io.x.start,
        restart: waiting,
        next,
      });
      const takes = m.named("takes", move.take.and(exhausted.not()));
      const present = m.named("present", scaling.and(io.in.valid.or(takes.not())));
      const step = m.named("step", flow.and(present));
      next.set(priming.or(step));
      io.in.ready.set(draining.or(allOf(scaling, takes, flow)));
      const made = countdown(m, "made", { length: io.x.size, load: waiting, step: step.and(move.make) });

      const takesLast = m.named("takes_last", moves(io.in).and(io.in.eol));
      const makesLast = m.named("makes_last", allOf(step, move.make, made.last));
      const sourceDone = m.named("source_done", exhausted.or(takesLast));
      exhausted.set(sourceDone.and(waiting.not()));
      waiting.set(waiting.and(io.in.valid.not()).or(makesLast.or(draining).and(sourceDone)));
      scaling.set(priming.or(scaling.and(makesLast.not())));
      draining.set(makesLast.or(draining).and(sourceDone.not()));

      const first = m.reg("first", 1);
      m.when(waiting, () => first.set(io.in.sof)).elseWhen(step.and(move.make), () => first.set(0));
      const latency = options.linear ? 1 + BLEND_LATENCY : 1;
      const valid = delay(m, "valid", present.and(move.make), latency, { ...enable, reset: 0 });
      const marks = delay(m, "marks", { sof: first, eol: made.last }, latency, enable);

      const shift = { enable: m.named("shift", allOf(scaling, takes, flow, io.in.valid)) };
      let pixel: Value = m.stage("newer", io.in.pixel, shift);
      if (options.linear) {
        const older = m.stage("older", pixel, shift);
        const pastEnd = m.reg("past_end", 1);
        const isPastEnd = m.named("is_past_end", pastEnd.or(move.take.and(exhausted)));
        pastEnd.set(scaling.and(isPastEnd));
        const newerOnly = m.named("newer_only", anyOf(io.x.smooth.not(), move.at_edge, isPastEnd));
        pixel = blendPixels(
          m,
          flow,
          older,
          pixel,
          m.stage("shares", sharesOf(move.weight, newerOnly), enable),
        );
      }
      endPipeline(m, io.out, flow, { valid, pixel, ...marks });
    },
  );
