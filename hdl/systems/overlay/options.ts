import { InputError } from "../../core/errors.js";
import { type MemoryShape, shapeFor } from "../../memory/port.js";
import { FORMATS } from "../../video/format.js";
import type { IntakeOptions } from "../../video/intake.js";
import type { LayerOptions } from "../../video/layer-registers.js";
import { STN_WIRING, stnGeometry, type StnPanel, type StnWiring } from "../../video/panel/stn-panel.js";
import { type Filter, FRACTION_BITS } from "../../video/scaler/axis.js";
import type { TextOptions } from "../../video/text/generator.js";
import { sizeBitsOf, SYSTEM_DEFAULTS, type SystemOptions } from "../options.js";

/** `stnScans`, `stnBits` and so on. */
export type StnOptions = { readonly [K in keyof StnWiring as `stn${Capitalize<K>}`]: StnWiring[K] };

const stnKey = (key: string) => `stn${key[0].toUpperCase()}${key.slice(1)}` as keyof StnOptions;

/** Anything that has a member for each part of a panel's wiring, under the options' names. */
export const asStnOptions = <T extends Record<keyof StnWiring, unknown>>(wiring: T) =>
  Object.fromEntries(Object.keys(STN_WIRING).map((key) => [stnKey(key), wiring[key as keyof StnWiring]])) as {
    readonly [K in keyof StnWiring as `stn${Capitalize<K>}`]: T[K];
  };

export interface OverlayOptions extends SystemOptions, StnOptions {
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
  /** The cells of the text layer: a power of two, or 0 for no text. */
  readonly textCells: number;
  /** Bits a channel on the dithered `tft` pins, or 0 for none. */
  readonly tftBits: number;
  /** An STN panel of the size of `mode`, fed through the video buffer. */
  readonly stn: "none" | "mono" | "color";
  /** The 8-bit register file, for the timing of `mode`. */
  readonly byteFile: boolean;
}

export const OVERLAY_DEFAULTS: OverlayOptions = {
  ...SYSTEM_DEFAULTS,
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
  textCells: 0,
  tftBits: 0,
  stn: "none",
  ...asStnOptions(STN_WIRING),
  byteFile: false,
};

export interface OverlayParts {
  readonly graphics: LayerOptions;
  readonly video: LayerOptions;
  readonly intake: IntakeOptions;
  readonly text: TextOptions | undefined;
  readonly stn: StnPanel | undefined;
}

export const hasDecoder = ({ intake, decoder }: OverlayOptions): boolean => intake && decoder;

function stnPanel(options: OverlayOptions): StnPanel {
  const { mode, stn } = options;
  const wiring = Object.fromEntries(Object.keys(STN_WIRING).map((key) => [key, options[stnKey(key)]]));
  return { ...STN_WIRING, ...wiring, width: mode.h.active, height: mode.v.active, color: stn === "color" };
}

/** Refuses options that do not go together. */
export function checkOverlay(options: OverlayOptions): void {
  const { stn } = overlayParts(options);
  const needed = stn ? stnGeometry(stn).rowWords * stn.height : 0;
  if (needed > options.videoWords)
    throw new InputError(
      `overlay: the STN panel's copy of the screen takes ${needed} words; raise videoWords`,
    );
  const needs = {
    "intake=true": options.intake,
    "sharedMemory=false": !options.sharedMemory,
    "panning=video or both": options.panning !== "none",
    "maxSize=1024 or more": options.maxSize >= 1024,
    "videoFractionBits=24": options.videoFractionBits === FRACTION_BITS,
  };
  const lacking = Object.entries(needs).flatMap(([need, isMet]) => (isMet ? [] : need));
  if (options.byteFile && lacking.length > 0)
    throw new InputError(`overlay: byteFile needs ${lacking.join(", ")}`);
}

/** The options of the kit's blocks. */
export function overlayParts(options: OverlayOptions): OverlayParts {
  const { queuePixels, filter, yuv } = options;
  const sizeBits = sizeBitsOf(options);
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
    text: options.textCells ? { cells: options.textCells, sizeBits } : undefined,
    stn: options.stn === "none" ? undefined : stnPanel(options),
  };
}
