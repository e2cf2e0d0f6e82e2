import { cat, input, module, output, type Value } from "../core/index.js";
import { delay } from "../lib/pipeline.js";
import { endPipeline, pixelStream } from "../lib/stream.js";
import { channelsOf, type PixelFormat, widenedBits } from "./format.js";

/**
 * Rounds 8-bit channels to a narrower format: `round(v * (2^n - 1) / 255)`. With `t = v * (2^n - 1) + 128`, that is
 * exactly `(t + (t >> 8)) >> 8`.
 */
export const reduceDepth = (format: PixelFormat) =>
  module(
    `reduce_to_${format.name}`,
    { in: input(pixelStream(widenedBits(format))), out: output(pixelStream(format.bits)) },
    (io, m) => {
      const flow = m.wire("flow", 1);
      const enable = { enable: flow };
      io.in.ready.set(flow);
      const wide = channelsOf(io.in.pixel, { channels: format.channels.map(() => 8) });
      const narrow = wide.map((channel, index): Value => {
        const bits = format.channels[index];
        if (bits === 8) return delay(m, `channel_${index}`, channel, 2, enable);
        const product = channel
          .extend(8 + bits)
          .shl(bits)
          .sub(channel);
        const scaled = m.stage(`scaled_${index}`, product.add(128), enable);
        return m.stage(
          `rounded_${index}`,
          m.named(`exact_${index}`, scaled.add(scaled.shr(8))).slice(7 + bits, 8),
          enable,
        );
      });
      const valid = delay(m, "valid", io.in.valid, 2, { ...enable, reset: 0 });
      const marks = delay(m, "marks", { sof: io.in.sof, eol: io.in.eol }, 2, enable);
      endPipeline(m, io.out, flow, { valid, pixel: cat(narrow), ...marks });
    },
  );
