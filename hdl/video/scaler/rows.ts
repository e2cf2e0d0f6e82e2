import { allOf, cat, input, module, mux, output, type Value } from "../../core/index.js";
import { countdown } from "../../lib/counter.js";
import { delay, resize } from "../../lib/pipeline.js";
import { powerOfTwoFor } from "../../lib/powers.js";
import { endPipeline, moves, pixelStream } from "../../lib/stream.js";
import { widenedBits, widenPixel } from "../format.js";
import { BLEND_LATENCY, blendPixels } from "./blend.js";
import type { ScalerOptions } from "./options.js";
import { passes } from "./row-planner.js";

/** Blending needs 8 bits a channel; until then pixels stay as narrow as they are stored. */
export const scaledBits = ({ linear, format }: ScalerOptions): number =>
  linear ? widenedBits(format) : format.bits;

/** Scales vertically, a pass along the line buffer at a time. Rows keep their source width. */
export const scaleRows = (options: ScalerOptions) =>
  module(
    `scale_rows_${options.linear ? "linear" : "nearest"}_${options.format.name}_${options.lineWidth}_${options.sizeBits}`,
    {
      width: input(options.sizeBits),
      /** No pass is under way. */
      idle: output(1),
      /** The next row that is made starts a frame. */
      new_frame: input(1),
      passes: input(passes(options.linear)),
      in: input(pixelStream(options.format.bits)),
      out: output(pixelStream(scaledBits(options))),
    },
    (io, m) => {
      const { linear, format, lineWidth } = options;
      const flow = m.wire("flow", 1);
      const enable = { enable: flow };
      const idle = m.registered(io.idle, { reset: 1 });
      const taking = m.reg("taking", 1, { reset: 0 });
      const replaying = m.reg("replaying", 1, { reset: 0 });
      const making = m.reg("making", 1);
      const first = m.reg("first", 1, { reset: 1 });
      io.passes.ready.set(idle.and(flow));
      io.in.ready.set(taking.and(flow));
      const present = m.named("present", replaying.or(taking.and(io.in.valid)));
      const step = m.named("step", flow.and(present));
      const column = countdown(m, "column", { length: io.width, load: idle, step });

      m.when(moves(io.passes), () => {
        idle.set(0);
        taking.set(io.passes.take);
        replaying.set(io.passes.take.not());
        making.set(io.passes.make);
      }).elseWhen(step.and(column.last), () => {
        idle.set(1);
        taking.set(0);
        replaying.set(0);
      });
      m.when(io.new_frame, () => first.set(1)).elseWhen(step.and(making), () => first.set(0));

      /** Any order of addresses will do, so the column counter serves. */
      const line = m.memory("line", {
        width: format.bits * (linear ? 2 : 1),
        depth: powerOfTwoFor(lineWidth),
        ignoreCollisions: true,
      });
      const address = resize(column.left.not(), line.addressWidth);
      const stored = m.stage("stored", line.read(address), enable);
      const arrived = m.stage("arrived", io.in.pixel, enable);
      const took = m.stage("took", taking.and(io.in.valid), enable);
      const latency = linear ? 2 + BLEND_LATENCY : 1;
      const valid = delay(m, "valid", present.and(making), latency, { ...enable, reset: 0 });
      const marks = delay(m, "marks", { sof: first, eol: column.last }, latency, enable);

      let pixel: Value;
      if (linear) {
        const [storedNewer, storedOlder] = stored.split(format.bits);
        // The buffer is written a clock after it is read; the idle clock between passes covers that.
        const storedAt = m.stage("stored_at", address, enable);
        m.when(allOf(flow, took), () => line.write(storedAt, cat(storedNewer, arrived)));
        const older = m.stage("older", mux(took, storedNewer, storedOlder), enable);
        const newer = m.stage("newer", mux(took, arrived, storedNewer), enable);
        const passShares = m.stage("pass_shares", io.passes.shares, { enable: io.passes.ready });
        // The same idle clock lets the shares skip a stage.
        const shares = m.stage("shares", passShares, enable);
        pixel = blendPixels(m, flow, widenPixel(older, format), widenPixel(newer, format), shares);
      } else {
        m.when(moves(io.in), () => line.write(address, io.in.pixel));
        pixel = mux(took, arrived, stored);
      }
      endPipeline(m, io.out, flow, { valid, pixel, ...marks });
    },
  );
