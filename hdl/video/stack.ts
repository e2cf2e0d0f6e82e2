import {
  allOf,
  anyOf,
  bitsFor,
  type Builder,
  input,
  module,
  mux,
  output,
  type Signals,
  type Value,
} from "../core/index.js";
import { history } from "../lib/history.js";
import { onlyIf } from "../lib/optional.js";
import { ALPHA_LATENCY, blendColors } from "./alpha.js";
import { mixer, mixerLatency } from "./mixer.js";

export interface StackOptions {
  /** For each plane, whether it has an alpha. */
  readonly translucent: readonly boolean[];
  /** Each plane has a `level`, from 0 at the bottom. Without that, later planes lie on top. */
  readonly restack: boolean;
  /** Each plane has `allowed`, which comes when level 0's pixel does. */
  readonly masked: boolean;
}

const blends = ({ translucent }: StackOptions): boolean => translucent.includes(true);

/** The clocks that each level takes. Any plane can come to any level of a stack that restacks. */
const levelClocks = ({ translucent, restack }: StackOptions): number[] =>
  translucent.map((own) => (own || restack ? ALPHA_LATENCY : 1));

/**
 * `turns[k]` is how long after level 0's pixel that of level `k` must come. Blending goes from the bottom up, and it
 * is far cheaper for a plane to start late than for its pixels to wait.
 */
export function stackTiming(options: StackOptions): { turns: number[]; latency: number } {
  const { translucent } = options;
  if (!blends(options)) return { turns: translucent.map(() => 0), latency: mixerLatency(translucent.length) };
  let latency = 1;
  const turns = levelClocks(options).map((clocks) => (latency += clocks) - clocks - 1);
  return { turns, latency };
}

const planeShape = ({ translucent, restack, masked }: StackOptions, hasAlpha: boolean) => ({
  shown: 1,
  starved: 1,
  color: 24,
  ...onlyIf(hasAlpha, { alpha: 8 }),
  ...onlyIf(restack, { level: bitsFor(translucent.length - 1) }),
  ...onlyIf(masked, { allowed: 1 }),
});

type Planes = readonly Signals<ReturnType<typeof planeShape>>[];
type Pixel = Record<"color" | "starved", Value>;

/** Lays planes over a background, a pixel a clock. No two planes that are shown may have the same level. */
export function stack(options: StackOptions) {
  const { translucent, restack, masked } = options;
  const kinds = translucent.map((hasAlpha) => (hasAlpha ? "a" : "o")).join("");
  return module(
    `stack_${kinds}${restack ? "_any_order" : ""}${masked ? "_masked" : ""}`,
    {
      background: input(24),
      plane: input(translucent.map((hasAlpha) => planeShape(options, hasAlpha))),
      color: output(24),
      /** Some plane had no pixel in time. */
      starved: output(1),
    },
    (io, m) => {
      const { color, starved } = (blends(options) ? blendUp : pickTop)(m, options, io.plane, io.background);
      io.color.set(color);
      io.starved.set(starved);
    },
  );
}

function pickTop(m: Builder, options: StackOptions, planes: Planes, background: Value): Pixel {
  const present = planes.map(({ shown, allowed }) => (options.masked ? shown.and(allowed) : shown));
  // The mixer lets later planes win, so only an earlier one need hide a plane.
  const layer = planes.map(({ color, level }, own) => {
    const earlier = options.restack ? planes.slice(0, own) : [];
    const hiders = earlier.map((other, at) =>
      m.stage(`above_${at}_${own}`, other.level.gt(level)).and(present[at]),
    );
    return {
      color,
      shown: allOf(
        present[own],
        hiders.map((hides) => hides.not()),
      ),
    };
  });
  const { latency } = stackTiming(options);
  return {
    color: m.instance("mix", mixer(planes.length), { background, layer }).color,
    starved: history(m, "starving", anyOf(planes.map(({ starved }) => starved)), latency)[latency],
  };
}

function blendUp(m: Builder, options: StackOptions, planes: Planes, background: Value): Pixel {
  const { translucent, restack, masked } = options;
  const { turns } = stackTiming(options);
  let below: Partial<Pixel> & Pick<Pixel, "color"> = { color: background };
  levelClocks(options).forEach((clocks, level) => {
    const name = `level_${level}`;
    const candidates = planes.flatMap((plane, at) => {
      if (!restack && at !== level) return [];
      const isHere = restack ? m.stage(`${name}_has_${at}`, plane.level.eq(level)) : true;
      return { ...plane, isHere, alpha: translucent[at] ? plane.alpha : undefined };
    });
    type Candidate = (typeof candidates)[number];
    const flag = (key: "allowed" | "starved"): Value =>
      anyOf(candidates.map((one) => allOf(one.isHere, one[key])));
    const gathered = (member: (one: Candidate, shown: Value) => Value): Value =>
      candidates.map((one) => member(one, allOf(one.isHere, one.shown))).reduce((all, part) => all.or(part));
    const allowed = masked
      ? history(m, `${name}_allowed`, flag("allowed"), turns[level])[turns[level]]
      : true;
    const hasAlpha = clocks === ALPHA_LATENCY;
    const alpha = gathered((one, shown) =>
      one.alpha ? mux(shown, one.alpha, 0) : shown.repeat(hasAlpha ? 8 : 1),
    );
    const top = m.stage(name, {
      color: gathered((one, shown) => (restack ? mux(shown, one.color, 0) : one.color)),
      alpha: masked ? mux(allOf(allowed), alpha, 0) : alpha,
      starved: flag("starved"),
    });
    below = {
      color: hasAlpha
        ? blendColors(m, name, top.color, below.color, top.alpha)
        : m.stage(`${name}_chosen`, mux(top.alpha, top.color, below.color)),
      starved: history(m, `${name}_starving`, anyOf(top.starved, below.starved ?? false), clocks)[clocks],
    };
  });
  return below as Pixel;
}
