import { type Builder, cat, constant, input, module, output, pick, type Value } from "../core/index.js";
import { endPipeline, pixelStream } from "../lib/stream.js";
import { channelsOf, type PixelFormat, widenedBits } from "./format.js";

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

/**
 * Needs no multiplier: plain rounding of the high bits is right for dark values, and one too many from a level that
 * the low bits decide.
 */
function rounded(m: Builder, name: string, channel: Value, bits: number): Value {
  if (bits === 8) return channel;
  if (bits === 1) return channel.msb();
  const [levels, between] = [2 ** bits, 2 ** (8 - bits)];
  const [high, low] = [channel.slice(7, 8 - bits), channel.truncate(8 - bits)];
  const rightLevels = Array.from({ length: between }, (_, lowBits) => {
    const values = Array.from({ length: levels }, (_, level) => level * between + lowBits);
    const right = values.filter(
      (value) => Math.round(value / between) === Math.round((value * (levels - 1)) / 255),
    );
    return constant(right.length, bits + 1);
  });
  const over = m.named(`${name}_over`, high.ge(pick(low, rightLevels)));
  const down = m.named(`${name}_down`, over.and(low.msb().not()));
  return high.add(cat(down.repeat(bits - 1), over.xor(low.msb())));
}
