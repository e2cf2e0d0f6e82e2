import { z } from "zod";
import { MAX_SIZE } from "../../../hdl/video/modes/index.js";
import { wholeOf, type IndexedPicture, type Rect, type Size, type Source } from "../../media/picture.js";
import type { MediaFile } from "../../media/source.js";
import type { Filter } from "../../models/scale.js";
import type { KeyPath, SceneContext } from "../context.js";
import {
  INDEX_FORMATS,
  openSource,
  pictureKeys,
  placementIn,
  resolveIndexedPicture,
  resolvePicture,
  swapsOf,
  type IndexFormat,
  type Swap,
} from "../picture.js";
import { crop, frameRate, pair, whole } from "../values.js";

const COLOUR_FORMATS = ["rgb888", "rgb565", "argb8888"] as const;

interface LayerSettings {
  readonly rect: Rect;
  readonly filter: Filter;
  readonly alpha: number;
  /** In the source's coordinates, and always inside `store`. */
  readonly crop: Rect;
  /** The part of the source that each buffer holds. */
  readonly store: Rect;
  /** Which lines of the source show. */
  readonly field: "both" | "even" | "odd";
  /** Which of `buffers` shows. */
  readonly buffer: number;
}

export interface Capture {
  /** The whole frames that arrive. The hardware cuts out `crop` and scales that to `size`. */
  readonly input: Source;
  readonly size: Size;
  /** Frames a second. */
  readonly rate: number;
}

export interface ColourLayer extends LayerSettings {
  readonly kind: "colour";
  readonly format: (typeof COLOUR_FORMATS)[number];
  /** Already cut to `store`. */
  readonly buffers: readonly Source[];
  readonly capture: Capture | undefined;
}

export interface IndexedLayer extends LayerSettings {
  readonly kind: "indexed";
  readonly format: IndexFormat;
  /** Already cut to `store`. All have the same palette. */
  readonly buffers: readonly IndexedPicture[];
}

export type Layer = ColourLayer | IndexedLayer;

const capture = z.strictObject({
  size: pair(1, MAX_SIZE, "[width, height]")
    .optional()
    .describe("What the crop is scaled to on the way in. Default: its own size."),
  rate: frameRate.optional().describe("The input's frames a second. Default: the screen's."),
});

export const layerKeys = z.strictObject({
  ...pictureKeys,
  format: z
    .enum([...COLOUR_FORMATS, ...INDEX_FORMATS])
    .default("rgb888")
    .describe("How its memory stores it."),
  alpha: whole(0, 255).default(255).describe("From 0, unseen, to 255, opaque."),
  field: z
    .enum(["both", "even", "odd"])
    .default("both")
    .describe("The lines of an interlaced source to show."),
  store: crop
    .optional()
    .describe("The part of the source kept in memory. Default: the box around its crops."),
  capture: capture.optional().describe("The source arrives on the video input, and not from the host."),
});

type LayerKeys = z.output<typeof layerKeys>;

/** What a change to this layer asks of its memory. */
interface Need {
  readonly at: KeyPath;
  readonly source?: string;
  readonly crop?: Rect;
}

const isIndexed = (format: string): format is IndexFormat => format.startsWith("index");

function boxAround(rects: readonly Rect[]): Rect {
  const [x, y] = [Math.min(...rects.map((rect) => rect.x)), Math.min(...rects.map((rect) => rect.y))];
  const right = Math.max(...rects.map((rect) => rect.x + rect.width));
  const bottom = Math.max(...rects.map((rect) => rect.y + rect.height));
  return { x, y, width: right - x, height: bottom - y };
}

function resolveStore(
  keys: LayerKeys,
  file: MediaFile,
  crops: readonly Rect[],
  at: KeyPath,
  context: SceneContext,
): Rect {
  const needed = boxAround(crops);
  const store = keys.store ?? needed;
  const all = boxAround([store, needed]);
  const refuse = (text: string): Error => context.refusal([...at, "store"], text);
  if (all.width > store.width || all.height > store.height)
    throw refuse(
      `must hold every crop of the layer; widen it to [${all.x}, ${all.y}, ${all.width}, ${all.height}]`,
    );
  if (store.x + store.width > file.width || store.y + store.height > file.height)
    throw refuse(`reaches past ${file.path}, which is ${file.width}x${file.height}; keep it inside`);
  if (store.width > MAX_SIZE || store.height > MAX_SIZE)
    throw refuse(
      `the layer's crops span ${store.width}x${store.height}, past the limit of ${MAX_SIZE}x${MAX_SIZE}; bring them closer`,
    );
  return store;
}

function checkCapture(
  keys: LayerKeys,
  file: MediaFile,
  part: Rect,
  needs: readonly Need[],
  at: KeyPath,
  context: SceneContext,
): void {
  if (keys.format !== "rgb888" && keys.format !== "rgb565")
    throw context.refusal(
      [...at, "format"],
      'a video input has no alpha or palette; use "rgb888" or "rgb565"',
    );
  if (keys.field !== "both" || keys.store !== undefined)
    throw context.refusal(
      [...at, keys.store ? "store" : "field"],
      "does not apply to a capture layer; remove it",
    );
  if (file.width > MAX_SIZE || file.height > MAX_SIZE)
    throw context.refusal(
      [...at, "source"],
      `${file.path} is ${file.width}x${file.height}, past the video input's limit of ${MAX_SIZE}x${MAX_SIZE}; shrink it`,
    );
  if ((keys.capture?.size?.[1] ?? 0) > part.height)
    throw context.refusal(
      [...at, "capture", "size"],
      `capture cannot add lines; keep the height to ${part.height}, and enlarge with "rect"`,
    );
  const need = needs.find(({ source, crop }) => source !== undefined || crop !== undefined);
  if (need)
    throw context.refusal(
      [...need.at, need.source ? "source" : "crop"],
      "cannot change on a capture layer; remove it",
    );
}

async function indexedBuffers(
  keys: LayerKeys & { format: IndexFormat },
  swaps: readonly Swap[],
  context: SceneContext,
): Promise<IndexedPicture[]> {
  const buffers: IndexedPicture[] = [];
  for (const { source, at } of swaps) {
    const buffer = await resolveIndexedPicture({ ...keys, source }, at, context);
    if (buffers.length > 0 && buffer.palette.join() !== buffers[0].palette.join())
      throw context.refusal(
        [...at, "source"],
        `a layer has one palette; save ${buffer.path} and ${keys.source} as PNGs with the same one`,
      );
    buffers.push(buffer);
  }
  return buffers;
}

/** The layer before any change, and the file name of each of its buffers. */
export async function resolveLayer(
  keys: LayerKeys,
  needs: readonly Need[],
  screenRate: number,
  at: KeyPath,
  context: SceneContext,
): Promise<{ layer: Layer; names: string[] }> {
  const { format, filter, alpha, field } = keys;
  const file = await openSource(keys.source, [...at, "source"], context);
  const { crop, rect } = placementIn(file, keys, at, context);
  if (keys.capture) checkCapture(keys, file, crop, needs, at, context);
  const crops = [
    crop,
    ...needs.flatMap((need) => (need.crop ? placementIn(file, need, need.at, context).crop : [])),
  ];
  if (field !== "both" && crops.some(({ height }) => height < 2))
    throw context.refusal(
      [...at, "field"],
      "needs a crop of at least 2 lines; enlarge the crop or remove this",
    );
  const store = resolveStore(keys, file, crops, at, context);
  const swaps = await swapsOf({ source: keys.source, at }, file, needs, context);
  const names = swaps.map(({ source }) => source);
  const settings = { rect, filter, alpha, crop, store, field, buffer: 0 };

  if (isIndexed(format)) {
    if (filter !== "nearest")
      throw context.refusal(
        [...at, "filter"],
        `indices cannot be blended; use "nearest", or the format "rgb888"`,
      );
    const buffers = await indexedBuffers({ ...keys, format, crop: store }, swaps, context);
    return { layer: { ...settings, kind: "indexed", format, buffers }, names };
  }
  const pictures = [];
  for (const swap of swaps)
    pictures.push(await resolvePicture({ ...keys, source: swap.source, crop: store }, swap.at, context));
  const [width, height] = keys.capture?.size ?? [crop.width, crop.height];
  const size = { width, height };
  const capture = keys.capture && {
    input: pictures[0].uncropped,
    size,
    rate: keys.capture.rate ?? screenRate,
  };
  const buffers = pictures.map(({ source }) => source);
  return {
    layer: { ...settings, rect: keys.rect ?? wholeOf(size), kind: "colour", format, buffers, capture },
    names,
  };
}
