import type { Signals } from "../core/index.js";

/**
 * Where the beam is. A line begins at hsync's leading edge, and vsync changes there. `x` counts only while `active`;
 * `y` counts from the start of each of the picture's lines.
 */
export const raster = (xBits: number, yBits = xBits) =>
  ({ active: 1, hsync: 1, vsync: 1, x: xBits, y: yBits }) as const;

export type Raster = Signals<ReturnType<typeof raster>>;

/** What goes to a monitor: syncs at their own polarity, data enable, and colour that is 0 outside the picture. */
export const screen = { hsync: 1, vsync: 1, de: 1, red: 8, green: 8, blue: 8 } as const;

/** The bits of a screen coordinate: screens go up to 4096 by 4096. */
export const COORDINATE_BITS = 12;

/** What a layer needs to follow the raster: `line` and `blank` are the timing generator's pulses. */
export const beam = (bits: number) => ({ active: 1, x: bits, y: bits, line: 1, blank: 1 }) as const;
