import { z } from "zod";
import { MAX_SIZE } from "../../hdl/video/modes/index.js";
import { findFile } from "../media/paths.js";
import { wholeOf, type IndexedPicture, type Rect, type Source } from "../media/picture.js";
import { quantise } from "../media/quantise.js";
import { firstPicture, openMedia, type MediaFile } from "../media/source.js";
import type { Filter } from "../models/scale.js";
import type { KeyPath, SceneContext } from "./context.js";
import { crop, filePath, rect } from "./values.js";

/** The keys of every picture. A system adds `format`, since each stores its own. */
export const pictureKeys = {
  source: filePath.describe("A picture or video file, counted from the scene's folder."),
  crop: crop.optional().describe("The part of the source to use: [x, y, width, height]. Default: all of it."),
  rect: rect
    .optional()
    .describe("Where it lies on the screen: [x, y, width, height]. Default: its own size at 0,0."),
  filter: z.enum(["nearest", "linear"]).default("nearest").describe("How it is scaled."),
};

type PictureKeys = z.output<z.ZodObject<typeof pictureKeys>>;

export interface Placement {
  /** The source file as it was found. */
  readonly path: string;
  readonly crop: Rect;
  readonly rect: Rect;
}

export interface ScenePicture extends Placement {
  readonly filter: Filter;
  /** Already cropped. */
  readonly source: Source;
  /** The whole frames, for hardware that crops. */
  readonly uncropped: Source;
}

export const INDEX_FORMATS = ["index1", "index2", "index4", "index8"] as const;
export type IndexFormat = (typeof INDEX_FORMATS)[number];

/** Already cropped. The palette has at most `2 ** bits` entries. */
export interface SceneIndexedPicture extends Placement, IndexedPicture {
  readonly format: IndexFormat;
  readonly bits: number;
}

const bitsOf = (format: IndexFormat): number => 2 ** INDEX_FORMATS.indexOf(format);

/** Opens the file that the key at `at` names. */
export const openSource = (name: string, at: KeyPath, context: SceneContext): Promise<MediaFile> =>
  context.at(at, () => openMedia(findFile(name, context.folder)));

/** Fills in `crop` and `rect`, and checks the crop against the file. */
export function placementIn(
  file: MediaFile,
  keys: Pick<PictureKeys, "crop" | "rect">,
  at: KeyPath,
  context: SceneContext,
): Placement {
  const { path, width, height } = file;
  const part = keys.crop ?? wholeOf(file);
  if (part.width > MAX_SIZE || part.height > MAX_SIZE)
    throw context.refusal(
      [...at, "source"],
      `${path} is ${width}x${height}, past the hardware's limit of ${MAX_SIZE}x${MAX_SIZE}; add a "crop" or shrink it`,
    );
  if (part.x + part.width > width || part.y + part.height > height)
    throw context.refusal(
      [...at, "crop"],
      `reaches to ${part.x + part.width},${part.y + part.height} but ${path} is ${width}x${height}; keep it inside`,
    );
  return { path, crop: part, rect: keys.rect ?? wholeOf(part) };
}

async function open(keys: PictureKeys, at: KeyPath, context: SceneContext): Promise<[MediaFile, Placement]> {
  const file = await openSource(keys.source, [...at, "source"], context);
  return [file, placementIn(file, keys, at, context)];
}

/** A file that an entry shows at some time, and the place in the scene that first names it. */
export interface Swap {
  readonly source: string;
  readonly at: KeyPath;
}

/** The entry's own file, then each other one that `changes` swap in. A name is listed once. */
export async function swapsOf(
  own: Swap,
  file: MediaFile,
  changes: readonly { readonly source?: string; readonly at: KeyPath }[],
  context: SceneContext,
): Promise<Swap[]> {
  const swaps = [own];
  for (const { source, at } of changes) {
    if (source === undefined || swaps.some((swap) => swap.source === source)) continue;
    const { path, width, height } = await openSource(source, [...at, "source"], context);
    if (width !== file.width || height !== file.height)
      throw context.refusal(
        [...at, "source"],
        `${path} is ${width}x${height} but takes the place of ${file.path}; make it ${file.width}x${file.height} too`,
      );
    swaps.push({ source, at });
  }
  return swaps;
}

/** Opens the picture that the scene gives at `at`. */
export async function resolvePicture(
  keys: PictureKeys,
  at: KeyPath,
  context: SceneContext,
): Promise<ScenePicture> {
  const [file, placement] = await open(keys, at, context);
  const source = file.source(placement.crop);
  // A damaged still is refused now, before any simulator is built.
  if (!file.moving) await context.at([...at, "source"], () => firstPicture(source));
  const isWhole = source.width === file.width && source.height === file.height;
  return {
    ...placement,
    filter: keys.filter,
    source,
    uncropped: isWhole ? source : file.source(wholeOf(file)),
  };
}

/** Opens a still as indices and a palette: a palette PNG's own, or else quantised to `mostColours` or fewer. */
export async function resolveIndexedPicture(
  keys: PictureKeys & { format?: IndexFormat },
  at: KeyPath,
  context: SceneContext,
  mostColours = 256,
): Promise<SceneIndexedPicture> {
  const [file, placement] = await open(keys, at, context);
  if (file.moving)
    throw context.refusal([...at, "source"], `${file.path} is a video; use a still picture here`);
  const picture = await context.at([...at, "source"], async () =>
    file.indexed
      ? file.indexed(placement.crop)
      : quantise(
          await firstPicture(file.source(placement.crop)),
          Math.min(mostColours, 2 ** bitsOf(keys.format ?? "index8")),
        ),
  );
  const highest = picture.indices.reduce((a, b) => Math.max(a, b));
  const smallest = INDEX_FORMATS.find((format) => highest < 2 ** bitsOf(format)) ?? "index8";
  const format = keys.format ?? smallest;
  const bits = bitsOf(format);
  if (bits < bitsOf(smallest))
    throw context.refusal(
      [...at, "format"],
      `${file.path} uses index ${highest}, and ${format} stops at ${2 ** bits - 1}; use "${smallest}" or leave the format out`,
    );
  return { ...placement, ...picture, palette: picture.palette.slice(0, 2 ** bits), format, bits };
}
