import { type Builder, cat, input, module, mux, output, type Value } from "../../core/index.js";
import { pipelinedSum, sumLatency } from "../../lib/pipeline.js";
import { WEIGHT_BITS } from "./axis.js";

export const BLEND_LATENCY = 1 + sumLatency(WEIGHT_BITS + 1);

/**
 * `(a * (128 - w) + b * w + 64) >> 7`, four enabled clocks later. It needs no multiplier: the two weights add up to
 * 128, so each bit of `w` only chooses which side gets its share, and one share is left over.
 */
const blend = () =>
  module(
    "blend",
    {
      enable: input(1),
      a: input(8),
      b: input(8),
      /** `w`, then a bit that gives the left-over share to `b`: all ones is `b` alone. */
      shares: input(WEIGHT_BITS + 1),
      out: output(8),
    },
    ({ enable, a, b, shares, out }, m) => {
      const terms = shares.split().map((toB, index) => ({
        value: m.stage(`share_${index}`, mux(toB, b, a), { enable }),
        shift: Math.max(0, index - 1),
      }));
      const sum = pipelinedSum(m, "sum", terms, { enable, half: WEIGHT_BITS - 1 });
      out.set(sum.slice(WEIGHT_BITS + 7, WEIGHT_BITS));
    },
  );

/** Blends two pixels of 8-bit channels. */
export function blendPixels(m: Builder, enable: Value, older: Value, newer: Value, shares: Value): Value {
  const [a, b] = [older.split(8), newer.split(8)];
  const block = blend();
  return cat(
    a
      .map(
        (_, channel) =>
          m.instance(`channel_${channel}`, block, { enable, a: a[channel], b: b[channel], shares }).out,
      )
      .reverse(),
  );
}

/** The `shares` for a weight, or for the newer pixel alone. */
export const sharesOf = (weight: Value, newerOnly: Value): Value =>
  cat(weight.or(newerOnly.repeat(weight.width)), newerOnly);
