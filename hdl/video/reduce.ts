import { cat, input, module, output } from "../core/index.js";
import { endPipeline, pixelStream } from "../lib/stream.js";
import { channelsOf, type PixelFormat, rounded, widenedBits } from "./format.js";

/** Rounds 8-bit channels to a narrower format: `round(v * (2^n - 1) / 255)`. */
export const reduceDepth = (format: PixelFormat) =>
  module(
    `reduce_to_${format.name}`,
    { in: input(pixelStream(widenedBits(format))), out: output(pixelStream(format.bits)) },
    (io, m) => {
      const flow = m.wire("flow", 1);
      const enable = { enable: flow };
      io.in.ready.set(flow);
      const wide = channelsOf(io.in.pixel, { channels: format.channels.map(() => 8) });
      const pixel = cat(
        wide.map((channel, index) => rounded(m, `channel_${index}`, channel, format.channels[index])),
      );
      const valid = m.stage("valid", io.in.valid, { ...enable, reset: 0 });
      const held = m.stage("held", { pixel, sof: io.in.sof, eol: io.in.eol }, enable);
      endPipeline(m, io.out, flow, { valid, ...held });
    },
  );
