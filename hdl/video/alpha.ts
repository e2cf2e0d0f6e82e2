import { type Builder, cat, input, module, mux, output, type Value } from "../core/index.js";
import { pipelinedSum, sumLatency } from "../lib/pipeline.js";

export const ALPHA_LATENCY = 2 + sumLatency(8);

/**
 * `round((top * alpha + under * (255 - alpha)) / 255)`, exactly, five clocks later. It needs no multiplier: `255 - alpha`
 * is `alpha` inverted, so each bit only chooses which side gets its share.
 */
export const alphaBlend = () =>
  module(
    "alpha_blend",
    { top: input(8), under: input(8), alpha: input(8), out: output(8) },
    ({ top, under, alpha, out }, m) => {
      const terms = alpha
        .split()
        .map((toTop, shift) => ({ value: m.stage(`share_${shift}`, mux(toTop, top, under)), shift }));
      const sum = pipelinedSum(m, "sum", terms, { half: 7 });
      /** Dividing by 255 is multiplying by 257 / 65536, to within the rounding. */
      const scaled = m.named("scaled", sum.add(sum.slice(15, 8)));
      m.registered(out).set(scaled.slice(15, 8));
    },
  );

/** Lays one 0xRRGGBB colour over another. */
export function blendColors(m: Builder, name: string, top: Value, under: Value, alpha: Value): Value {
  const block = alphaBlend();
  const channels = ["blue", "green", "red"].map(
    (channel, at) =>
      m.instance(`${name}_${channel}`, block, { top: top.split(8)[at], under: under.split(8)[at], alpha })
        .out,
  );
  return cat(channels.reverse());
}
