import {
  allOf,
  bitsFor,
  type Builder,
  cat,
  input,
  module,
  output,
  pick,
  type Value,
} from "../../core/index.js";
import { delay, pipelinedSum, sumLatency } from "../../lib/pipeline.js";
import { follower } from "../follower.js";
import { rounded } from "../format.js";
import { COLOURS } from "../output/rgb.js";
import { screen } from "../raster.js";
import { LEVEL_BITS, WORD_DOTS } from "./frame-rate.js";
import type { StnPanel } from "./stn-panel.js";

export const WORD_BITS = WORD_DOTS * LEVEL_BITS;

/** `(5 R + 9 G + 2 B) / 16`, close to BT.601's luma, as shifts. */
const LUMA = [
  ["red", 0],
  ["green", 0],
  ["blue", 1],
  ["red", 2],
  ["green", 3],
] as const;

/** A screen as words of four dots, each of 16 levels. Each half of a dual-scan panel is marked as a frame of its own. */
export const stnLevels = ({ height, color, scans }: Pick<StnPanel, "height" | "color" | "scans">) =>
  module(
    `stn_levels_${color ? "color" : "mono"}_${height}_${scans}`,
    {
      screen: input(screen),
      /** It cannot wait. `lower` goes with the `sof` of the lower half. */
      out: output({ valid: 1, pixel: WORD_BITS, sof: 1, eol: 1, lower: 1 }),
    },
    (io, m) => {
      const channels = color ? COLOURS.map((colour) => io.screen[colour]) : [luma(m, io.screen)];
      const levels = channels.map((channel, dot) => rounded(m, `scaled_${dot}`, channel, LEVEL_BITS));
      const { de, vsync } = io.screen;
      const early = delay(m, "early", { de, vsync }, color ? 0 : sumLatency(LUMA.length), { reset: 0 });
      const dots = m.stage("dots", cat(levels.toReversed()));
      const { at } = m.instance("coordinates", follower(bitsFor(height)), early);
      const [x, y] = [at.x.truncate(2), at.y];

      /** The newest dots are the highest. */
      const before = m.reg("dots_before", WORD_BITS - LEVEL_BITS);
      const recent = m.named("recent", cat(dots, before));
      before.set(recent.slice(recent.width - 1, dots.width));
      const word = (first: number): Value =>
        recent.slice(LEVEL_BITS * first + WORD_BITS - 1, LEVEL_BITS * first);
      // In colour, four pixels make three words.
      const isWhole = m.named("is_whole", at.active.and(color ? x.any() : x.all()));
      const rowBegun = m.reg("row_begun", 1, { reset: 0 });
      rowBegun.set(at.active.and(rowBegun.or(isWhole)));

      const out = m.registered(io.out, { init: 0 });
      const lowerBegins = m.named("lower_begins", allOf(scans === 2, y.eq(height / scans)));
      out.valid.set(isWhole);
      out.pixel.set(color ? pick(x, [0, 0, 1, 2].map(word)) : word(0));
      out.sof.set(rowBegun.not().and(y.eq(0).or(lowerBegins)));
      out.eol.set(early.de.not());
      out.lower.set(lowerBegins);
    },
  );

function luma(m: Builder, pixel: Record<(typeof COLOURS)[number], Value>): Value {
  const terms = LUMA.map(([colour, shift]) => ({ value: pixel[colour], shift }));
  return pipelinedSum(m, "luma", terms).slice(11, 4);
}
