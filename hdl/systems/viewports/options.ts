import { bitsFor, DesignError } from "../../core/index.js";
import { powerOfTwoFor } from "../../lib/powers.js";
import type { MemoryShape } from "../../memory/port.js";
import { sizeBitsOf, SYSTEM_DEFAULTS, type SystemOptions } from "../options.js";

export interface ViewportsOptions extends SystemOptions {
  /** There is no timing generator: the screen follows the `syncs` port. */
  readonly externalTiming: boolean;
  readonly viewports: number;
  /** The frame buffer's bits a pixel. In memory they are rounded up to a power of two. */
  readonly planes: number;
  /** The planes that one viewport shows. */
  readonly planesEach: number;
  /** The largest frame buffer, in pixels: powers of two. */
  readonly bufferWidth: number;
  readonly bufferHeight: number;
  /** The pixel clocks that memory has to answer in: a power of two. */
  readonly lookahead: number;
}

export const VIEWPORTS_DEFAULTS: ViewportsOptions = {
  ...SYSTEM_DEFAULTS,
  externalTiming: false,
  maxSize: 1024,
  viewports: 16,
  planes: 8,
  planesEach: 3,
  bufferWidth: 1024,
  bufferHeight: 1024,
  lookahead: 256,
};

export const WORD_BITS = 16;

/** The widths that follow from the options. */
export interface Sizes {
  /** Of a screen coordinate. */
  readonly coordinateBits: number;
  /** Of a frame buffer coordinate. */
  readonly columnBits: number;
  readonly rowBits: number;
  /** Of a viewport's number, and of its rank. */
  readonly numberBits: number;
  /** Of a plane's number. */
  readonly planeBits: number;
  /** Of the colour table's address: the viewport, the edge and the colour number. */
  readonly indexBits: number;
  /** Of a pixel in memory, and of its place within a word. */
  readonly storedBits: number;
  readonly laneBits: number;
  /** A pixel's row and column, side by side, are its address. */
  readonly memory: MemoryShape;
}

export function sizesOf(options: ViewportsOptions): Sizes {
  const { h, v } = options.mode;
  if (!options.externalTiming && Math.max(h.active, v.active) > options.maxSize) {
    throw new DesignError(
      `a mode of ${h.active}x${v.active} does not fit a maxSize of ${options.maxSize}`,
      "Raise maxSize, with bufferWidth and bufferHeight, or give a smaller mode.",
    );
  }
  const [columnBits, rowBits] = [options.bufferWidth, options.bufferHeight].map(Math.log2);
  const numberBits = bitsFor(options.viewports - 1);
  const storedBits = powerOfTwoFor(options.planes);
  const laneBits = Math.log2(WORD_BITS / storedBits);
  return {
    coordinateBits: sizeBitsOf(options) - 1,
    columnBits,
    rowBits,
    numberBits,
    planeBits: bitsFor(options.planes - 1),
    indexBits: numberBits + 1 + options.planesEach,
    storedBits,
    laneBits,
    memory: { width: WORD_BITS, addressWidth: rowBits + columnBits - laneBits },
  };
}
