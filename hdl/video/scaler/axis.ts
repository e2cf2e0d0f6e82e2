// The arithmetic that a host does once for each axis, so that the hardware needs no divider.

export type Filter = "nearest" | "linear";

/** With this many fraction bits, `nearest` is exact for every pair of sizes up to 4096. */
export const FRACTION_BITS = 24;
export const WEIGHT_BITS = 7;
const ONE = 2 ** FRACTION_BITS;

export interface AxisPlan {
  /** Source pixels for each output pixel, in units of 2^-24. */
  readonly step: number;
  /**
   * Where the first output pixel lies, in the same units, counted from `first`. Its whole part numbers the newest
   * source pixel that the output needs: for `linear`, the second of the two that are blended.
   */
  readonly start: number;
  /** The first source pixel that is needed, and how many are. */
  readonly first: number;
  readonly count: number;
}

/** Scales `source` pixels to `size`, of which `shown` pixels from `skipped` on are made. */
export function planAxis(
  filter: Filter,
  source: number,
  size: number,
  skipped = 0,
  shown = size - skipped,
): AxisPlan {
  const isLinear = filter === "linear";
  const step = Math.ceil((source * ONE) / size);
  const origin = isLinear ? Math.floor(step / 2) + ONE / 2 + ONE / 2 ** (WEIGHT_BITS + 1) : 0;
  const [from, to] = [skipped, skipped + shown - 1].map((pixel) => origin + pixel * step);
  const first = Math.max(0, Math.floor(from / ONE) - Number(isLinear));
  const last = Math.min(source - 1, Math.floor(to / ONE));
  return { step: shown > 1 ? step : 0, start: from - first * ONE, first, count: last - first + 1 };
}
