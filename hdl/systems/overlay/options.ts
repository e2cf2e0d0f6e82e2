import { bitsFor } from "../../core/index.js";
import { type MemoryShape, shapeFor } from "../../memory/port.js";
import { FORMATS } from "../../video/format.js";
import type { IntakeOptions } from "../../video/intake.js";
import type { LayerOptions } from "../../video/layer-registers.js";
import { type Mode, VGA } from "../../video/mode.js";
import { type Filter, FRACTION_BITS } from "../../video/scaler/axis.js";

export interface OverlayOptions {
  /** The timing after reset. */
  readonly mode: Mode;
  /** Build `mode` in, and leave out the timing registers. */
  readonly fixedMode: boolean;
  /** Sizes run up to this, and coordinates to one less: a power of two, 4096 at most. */
  readonly maxSize: number;
  /** The longest source line that each layer can scale. */
  readonly graphicsLine: number;
  readonly videoLine: number;
  /** Finished pixels that each layer can keep ready: a power of two, best a whole line of the screen. */
  readonly queuePixels: number;
  /** In 16-bit words, or 32-bit ones where the memory holds RGB888. */
  readonly graphicsWords: number;
  readonly videoWords: number;
  /** One memory of `videoWords` holds the graphics too. */
  readonly sharedMemory: boolean;
  readonly videoFormat: "rgb565" | "rgb888";
  /** The best filter for video. "linear" can do either. */
  readonly filter: Filter;
  /** Fewer than 24 saves logic; 3 is enough to repeat pixels 1, 2, 4 or 8 times. */
  readonly graphicsFractionBits: number;
  readonly videoFractionBits: number;
  readonly paletteBits: 6 | 8;
  /** Which layers can pan, and hang off the left and the top. */
  readonly panning: "both" | "video" | "none";
  /** Without it the host writes video straight into the buffer, in the stored format. */
  readonly intake: boolean;
  /** The intake has the decoder's port, and the YUV converter. */
  readonly decoder: boolean;
  readonly yuv: boolean;
  /** Settings can be read back. */
  readonly readback: boolean;
}

export const OVERLAY_DEFAULTS: OverlayOptions = {
  mode: VGA,
  fixedMode: false,
  maxSize: 4096,
  graphicsLine: 1024,
  videoLine: 1024,
  queuePixels: 1024,
  graphicsWords: 256 * 1024,
  videoWords: 256 * 1024,
  sharedMemory: false,
  videoFormat: "rgb565",
  filter: "linear",
  graphicsFractionBits: FRACTION_BITS,
  videoFractionBits: FRACTION_BITS,
  paletteBits: 8,
  panning: "both",
  intake: true,
  decoder: true,
  yuv: true,
  readback: true,
};

export interface OverlayParts {
  readonly graphics: LayerOptions;
  readonly video: LayerOptions;
  readonly intake: IntakeOptions;
}

export const hasDecoder = ({ intake, decoder }: OverlayOptions): boolean => intake && decoder;

/** The options of the kit's blocks. */
export function overlayParts(options: OverlayOptions): OverlayParts {
  const { queuePixels, filter, yuv } = options;
  const sizeBits = bitsFor(options.maxSize);
  const format = FORMATS[options.videoFormat];
  const memory: MemoryShape = shapeFor(format.storedBits, options.videoWords);
  return {
    graphics: {
      memory: options.sharedMemory ? memory : shapeFor(16, options.graphicsWords),
      format: FORMATS.indexed,
      filter: "nearest",
      lineWidth: options.graphicsLine,
      fractionBits: options.graphicsFractionBits,
      panning: options.panning === "both",
      queuePixels,
      sizeBits,
    },
    video: {
      memory,
      format,
      filter,
      lineWidth: options.videoLine,
      fractionBits: options.videoFractionBits,
      panning: options.panning !== "none",
      queuePixels,
      sizeBits,
    },
    intake: { memory, format, sizeBits, yuv },
  };
}
