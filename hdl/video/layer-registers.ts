import { onlyIf } from "../lib/optional.js";
import { type Field, register, shadowed } from "../lib/register-map.js";
import type { MemoryShape } from "../memory/port.js";
import { isIndexed, type PixelFormat } from "./format.js";
import { type Filter, FRACTION_BITS } from "./scaler/axis.js";

export interface LayerOptions {
  readonly memory: MemoryShape;
  readonly format: PixelFormat;
  /** The best filter that it can do. With "none" it has no scaler, and shows pixels one for one. */
  readonly filter: Filter | "none";
  /** The longest source line that it can scale. */
  readonly lineWidth: number;
  /** Finished pixels that can wait for the beam: a power of two, best a whole line. */
  readonly queuePixels: number;
  /** Bits in a width or a height; a screen coordinate has one fewer. 13 reaches 4096. */
  readonly sizeBits: number;
  /** Fewer than 24 saves logic, and leaves fewer ratios exact. */
  readonly fractionBits: number;
  /** False saves logic, but the picture then starts at a word, and cannot hang off the left or the top. */
  readonly panning?: boolean;
}

/** The layer can start part of the way into a source pixel, as blending always does. */
export const hasStarts = ({ filter, panning = true }: LayerOptions): boolean =>
  filter === "linear" || (filter === "nearest" && panning);

/** The bytes that a layer's registers take. */
export const LAYER_BYTES = 0x40;

export function layerRegisters(options: LayerOptions) {
  const { memory, format, filter, sizeBits, fractionBits, panning = true } = options;
  const pair = <const K extends string>(
    keys: readonly [K, K],
    bits: number,
    docs: readonly [string, string],
    readOn?: "pixel" | "both",
  ) =>
    Object.fromEntries(
      keys.map((key, index) => [key, shadowed([16 * index + bits - 1, 16 * index], docs[index], { readOn })]),
    ) as Record<K, Field>;
  const fraction = (doc: string) =>
    shadowed([FRACTION_BITS - 1, FRACTION_BITS - fractionBits], `${doc}, in units of 2^-${fractionBits}.`);
  const start = (offset: number, what: string) =>
    register(offset, {
      fraction: fraction(`Where the first ${what} shown lies within a source ${what}`),
      whole: shadowed(
        FRACTION_BITS,
        `When blending: 1 if it lies between source ${what}s 0 and 1, 0 if before ${what} 0. Otherwise 0.`,
      ),
    });
  const words = [memory.addressWidth - 1, 0] as const;
  return {
    control: register(0x00, {
      enable: shadowed(0, "Show this layer.", { readOn: "both" }),
      ...onlyIf(filter === "linear", {
        smooth: shadowed(1, "Blend neighbouring pixels (linear), rather than drop or repeat them (nearest)."),
      }),
      ...onlyIf(isIndexed(format), {
        depth: shadowed([5, 4], "Pixels have 1, 2, 4 or 8 bits, for 0 to 3.", { reset: 3 }),
      }),
    }),
    address: register(0x04, { word: shadowed(words, `The picture's first ${memory.width}-bit word.`) }),
    stride: register(0x08, { words: shadowed(words, "From one row of the picture to the next.") }),
    ...onlyIf(panning, {
      pan: register(
        0x0c,
        pair(["x", "y"], sizeBits - 1, [
          "Source pixels left out on the left.",
          "Source rows left out at the top.",
        ]),
      ),
    }),
    position: register(
      0x10,
      pair(
        ["x", "y"],
        sizeBits - 1,
        ["The left edge on the screen.", "The top edge on the screen."],
        "pixel",
      ),
    ),
    size: register(
      0x14,
      pair(
        ["width", "height"],
        sizeBits,
        ["The width on the screen, 1 or more.", "The height on the screen, 1 or more."],
        "both",
      ),
    ),
    ...onlyIf(filter !== "none", {
      source: register(
        0x18,
        pair(["width", "height"], sizeBits, [
          "Source pixels used, from the pan on.",
          "Source rows used, from the pan on.",
        ]),
      ),
      step: register(
        0x1c,
        pair(["x", "y"], sizeBits - 1, [
          "Whole source pixels for each pixel shown.",
          "Whole source rows for each row shown.",
        ]),
      ),
      x_step: register(0x20, { fraction: fraction("The rest of the step across") }),
      y_step: register(0x24, { fraction: fraction("The rest of the step down") }),
    }),
    ...onlyIf(hasStarts(options), { x_start: start(0x28, "pixel"), y_start: start(0x2c, "row") }),
  };
}

export type LayerRegisters = ReturnType<typeof layerRegisters>;
