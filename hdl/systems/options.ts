import { bitsFor, DesignError } from "../core/index.js";
import { isPowerOfTwo } from "../lib/powers.js";
import type { DisplayOptions } from "../video/display-registers.js";
import { VGA } from "../video/mode.js";
import { COORDINATE_BITS } from "../video/raster.js";

/** What every system on the display shell can be given. */
export interface SystemOptions extends Pick<DisplayOptions, "mode" | "fixedMode" | "readback"> {
  /** Sizes run up to this, and coordinates to one less: a power of two. */
  readonly maxSize: number;
}

export const MAX_SIZES = { least: 16, most: 2 ** COORDINATE_BITS };

export const SYSTEM_DEFAULTS: SystemOptions = {
  mode: VGA,
  fixedMode: false,
  maxSize: MAX_SIZES.most,
  readback: true,
};

/** The bits of a width or a height. A screen coordinate has one fewer. */
export function sizeBitsOf({ maxSize }: SystemOptions): number {
  const { least, most } = MAX_SIZES;
  if (!isPowerOfTwo(maxSize) || maxSize < least || maxSize > most)
    throw new DesignError(`maxSize cannot be ${maxSize}`, `Give a power of two from ${least} to ${most}.`);
  return bitsFor(maxSize);
}

export function displayOptionsOf(options: SystemOptions): DisplayOptions {
  const { mode, fixedMode, readback } = options;
  return { mode, fixedMode, readback, coordinateBits: sizeBitsOf(options) - 1 };
}
