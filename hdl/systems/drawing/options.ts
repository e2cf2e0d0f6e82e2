import { bitsFor } from "../../core/index.js";
import { type MemoryShape, shapeFor } from "../../memory/port.js";
import { STATIC_COLUMN_SHAPE } from "../../memory/static-column.js";
import { type Mode, VGA } from "../../video/mode.js";
import type { ShapeOptions } from "./shapes.js";

export interface DrawingOptions extends ShapeOptions {
  /** The timing after reset. */
  readonly mode: Mode;
  /** Build `mode` in, and leave out the timing registers. */
  readonly fixedMode: boolean;
  /** The screen is at most this wide and high: a power of two, 4096 at most. */
  readonly maxSize: number;
  /** Static-column DRAMs on the pins; the same controller on chips made of on-chip RAM; or plain on-chip RAM. */
  readonly memory: "dram" | "emulated" | "fast";
  /** The 16-bit words of fast memory. */
  readonly words: number;
  /** Settings can be read back. */
  readonly readback: boolean;
}

export const DRAWING_DEFAULTS: DrawingOptions = {
  mode: VGA,
  fixedMode: false,
  maxSize: 4096,
  memory: "emulated",
  words: 2 ** STATIC_COLUMN_SHAPE.addressWidth,
  seeds: 64,
  fastCircles: true,
  readback: true,
};

/** The words that the command FIFO and the read FIFO hold. */
export const QUEUE_WORDS = { commands: 512, results: 256 };

export const hasDram = ({ memory }: DrawingOptions): boolean => memory !== "fast";

export const memoryOf = (options: DrawingOptions): MemoryShape =>
  hasDram(options) ? STATIC_COLUMN_SHAPE : shapeFor(16, options.words);

export const sizeBitsOf = ({ maxSize }: DrawingOptions): number => bitsFor(maxSize);
