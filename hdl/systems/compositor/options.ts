import { DesignError } from "../../core/index.js";
import { type MemoryShape, shapeFor } from "../../memory/port.js";
import type { ComposeOptions } from "../../video/compose/layout.js";
import { type PicturePlane, picturePlane } from "../../video/compose/picture.js";
import { selector } from "../../video/compose/select.js";
import { textPlane } from "../../video/compose/text.js";
import { type FormatName, FORMATS } from "../../video/format.js";
import type { LayerOptions } from "../../video/layer-registers.js";
import { FRACTION_BITS } from "../../video/scaler/axis.js";
import { displayOptionsOf, sizeBitsOf, SYSTEM_DEFAULTS, type SystemOptions } from "../options.js";

/** One value for all layers, or a list from layer 0 whose last goes for the rest. Text may have commas. */
export type PerLayer<T> = T | readonly T[] | `${string},${string}`;

export interface CompositorOptions extends SystemOptions {
  readonly layers: number;
  readonly format: PerLayer<FormatName>;
  /** The best filter. "linear" can do either, and "none" has no scaler. An indexed layer has at best "nearest". */
  readonly filter: PerLayer<LayerOptions["filter"]>;
  /** The longest source line that can be scaled. */
  readonly line: PerLayer<number>;
  /** The size of a memory, in 16-bit words, or 32-bit ones where it holds RGB888 or ARGB8888. */
  readonly words: PerLayer<number>;
  /** Layers have a constant alpha. With none, and no ARGB8888, there is no blender. */
  readonly alpha: PerLayer<boolean>;
  /** One memory, of the first of `words`, holds everything. */
  readonly sharedMemory: boolean;
  /** The host can change the order of the layers. */
  readonly restack: boolean;
  /** How layers can be chosen, besides by their rectangles. */
  readonly select: "rectangles" | "map" | "runs";
  /** The size of the memory of the map or the runs, in 16-bit words. */
  readonly selectWords: number;
  /** The cells of a text layer over the others: a power of two, or 0 for none. */
  readonly textCells: number;
  /** The layer that the video input writes, if the build has that layer. */
  readonly capture: number | "none";
  /** Input pixels that can wait for the memory: a power of two, best two lines. */
  readonly inputQueue: number;
  /** Finished pixels that each layer can keep ready: a power of two, best a whole line of the screen. */
  readonly queuePixels: number;
  /** Fewer than 24 saves logic, and leaves fewer ratios exact. */
  readonly fractionBits: number;
  /** Host writes are gathered into bursts. */
  readonly bursts: boolean;
}

/** Room for 1600x1200, for 640x400, and for three captured frames of 800x600. */
export const COMPOSITOR_DEFAULTS: CompositorOptions = {
  ...SYSTEM_DEFAULTS,
  layers: 3,
  format: "rgb888",
  filter: "linear",
  line: [2048, 1024],
  words: [2 ** 21, 2 ** 18, 2 ** 21],
  alpha: true,
  sharedMemory: false,
  restack: true,
  select: "map",
  selectWords: 2 ** 20,
  textCells: 0,
  capture: 2,
  inputQueue: 2048,
  queuePixels: 2048,
  fractionBits: FRACTION_BITS,
  bursts: true,
};

/** The largest memory: half of the host's addresses. */
export const MOST_WORDS = 2 ** 25;

export const layerName = (number: number): string => `layer${number}`;

/** The values of a `PerLayer`, however it was written. */
export const listed = (values: unknown): unknown[] =>
  String(values)
    .split(",")
    .map((text) => text.trim())
    .map((text) => (/^(\d+|true|false)$/.test(text) ? (JSON.parse(text) as unknown) : text));

function valueFor<T>(values: PerLayer<T>, number: number): T {
  const list = listed(values) as T[];
  return list[Math.min(number, list.length - 1)];
}

export type CompositorParts = ComposeOptions<Record<string, PicturePlane<"decoder">>>;

/** The compositor in the kit's terms. */
export function compositorParts(options: CompositorOptions): CompositorParts {
  const { bursts, sharedMemory, queuePixels, fractionBits, inputQueue } = options;
  const sizeBits = sizeBitsOf(options);
  const formats = Array.from({ length: options.layers }, (_, number) =>
    valueFor<FormatName>(options.format, number),
  );
  const unknown = formats.find((format) => !Object.hasOwn(FORMATS, format));
  if (unknown)
    throw new DesignError(`there is no format "${unknown}"`, `Use ${Object.keys(FORMATS).join(", ")}.`);
  const memoryOf = (users: readonly FormatName[], words: number): MemoryShape =>
    shapeFor(Math.max(16, ...users.map((format) => FORMATS[format].storedBits)), words);
  const shared = sharedMemory ? memoryOf(formats, valueFor<number>(options.words, 0)) : undefined;

  const planes = formats.map((format, number) => {
    const filter = valueFor<LayerOptions["filter"]>(options.filter, number);
    const plane = picturePlane({
      memory: shared ?? memoryOf([format], valueFor<number>(options.words, number)),
      format,
      filter: format === "indexed" && filter === "linear" ? "nearest" : filter,
      lineWidth: valueFor<number>(options.line, number),
      fade: valueFor<boolean>(options.alpha, number),
      input: number === options.capture ? "decoder" : undefined,
      inputQueue,
      queuePixels,
      sizeBits,
      fractionBits,
    });
    return [layerName(number), plane] as const;
  });
  const text: object = options.textCells ? { text: textPlane({ cells: options.textCells, sizeBits }) } : {};
  const memory = shared ?? shapeFor(16, options.selectWords);
  return {
    ...displayOptionsOf(options),
    bursts,
    planes: { ...Object.fromEntries(planes), ...text },
    ownMemories: !sharedMemory,
    restack: options.restack && options.layers > 1,
    select:
      options.select === "rectangles"
        ? undefined
        : selector({ by: options.select, memory, queuePixels, sizeBits }),
  };
}
