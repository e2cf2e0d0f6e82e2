import { type MemoryShape, shapeFor } from "../../memory/port.js";
import { STATIC_COLUMN_SHAPE } from "../../memory/static-column.js";
import { SYSTEM_DEFAULTS, type SystemOptions } from "../options.js";
import type { ShapeOptions } from "./shapes.js";

export interface DrawingOptions extends SystemOptions, ShapeOptions {
  /** Static-column DRAMs on the pins; the same controller on chips made of on-chip RAM; or plain on-chip RAM. */
  readonly memory: "dram" | "emulated" | "fast";
  /** The 16-bit words of fast memory. */
  readonly words: number;
}

export const DRAWING_DEFAULTS: DrawingOptions = {
  ...SYSTEM_DEFAULTS,
  memory: "emulated",
  words: 2 ** STATIC_COLUMN_SHAPE.addressWidth,
  seeds: 64,
  fastCircles: true,
};

/** The words that the command FIFO and the read FIFO hold. */
export const QUEUE_WORDS = { commands: 512, results: 256 };

export const hasDram = ({ memory }: DrawingOptions): boolean => memory !== "fast";

export const memoryOf = (options: DrawingOptions): MemoryShape =>
  hasDram(options) ? STATIC_COLUMN_SHAPE : shapeFor(16, options.words);
