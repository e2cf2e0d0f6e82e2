import { readFile } from "node:fs/promises";
import { InputError } from "../../hdl/core/errors.js";
import { decodePalettePng, isPalettePng } from "./palette-png.js";
import {
  cropPicture,
  type DeepPicture,
  type IndexedPicture,
  type Picture,
  type Rect,
  type Size,
  type Source,
} from "./picture.js";
import { decodeDeepStill, decodeStill, isStill, stillSize } from "./still.js";
import { readStart } from "./text.js";
import { decodeVideo, MAX_SOURCE_PIXELS, tooManyPixels } from "./video.js";

/** A picture or video file whose size is known. */
export interface MediaFile extends Size {
  readonly path: string;
  readonly moving: boolean;
  /** `crop` must lie inside the file's size. */
  source(crop: Rect): Source;
  /** Only a palette PNG has this: its own indices and palette, with alpha flattened on black. */
  readonly indexed?: (crop: Rect) => Promise<IndexedPicture>;
  /** Gives a picture only for a still of 16 bits a channel. */
  readonly deep?: (crop: Rect) => Promise<DeepPicture | undefined>;
}

export function stillSource({ width, height }: Size, decode: () => Promise<Picture>): Source {
  let picture: Promise<Picture> | undefined;
  async function* frames(): AsyncGenerator<Picture, never> {
    for (;;) yield await (picture ??= decode());
  }
  return { width, height, moving: false, frames };
}

function clipSource(path: string, crop: Rect): Source {
  async function* frames(): AsyncGenerator<Picture, never> {
    let last!: Picture;
    for await (const picture of decodeVideo(path)) yield (last = cropPicture(picture, crop));
    for (;;) yield last;
  }
  return { width: crop.width, height: crop.height, moving: true, frames };
}

async function openStill(path: string): Promise<MediaFile> {
  const bytes = await readFile(path);
  const { width, height } = await stillSize(path, bytes);
  if (width * height > MAX_SOURCE_PIXELS) throw tooManyPixels(path, `${width}x${height}`);
  return {
    path,
    width,
    height,
    moving: false,
    source: (crop) => stillSource(crop, () => decodeStill(path, bytes, crop)),
    deep: (crop) => decodeDeepStill(path, bytes, crop),
    indexed: isPalettePng(bytes) ? (crop) => decodePalettePng(path, bytes, crop) : undefined,
  };
}

/** What ffmpeg reads as a single frame, such as a BMP, is a still. */
async function openWithFfmpeg(path: string): Promise<MediaFile> {
  const pictures: Picture[] = [];
  for await (const picture of decodeVideo(path)) if (pictures.push(picture) === 2) break;
  const [first] = pictures;
  const moving = pictures.length > 1;
  const source = (crop: Rect): Source =>
    moving ? clipSource(path, crop) : stillSource(crop, () => Promise.resolve(cropPicture(first, crop)));
  return { path, width: first.width, height: first.height, moving, source };
}

/** ffmpeg would draw a text file's characters, or follow a playlist to other files. */
function isText(start: Buffer): boolean {
  const printable = start.every((byte) => byte >= 32 || (byte >= 9 && byte <= 13));
  return printable && !/^(YUV4MPEG2|P[1-7])\s/.test(start.toString("latin1"));
}

/** Opens a still or a video, by its content and whatever its name. */
export async function openMedia(path: string): Promise<MediaFile> {
  const start = readStart(path, 256);
  if (isStill(start)) return openStill(path);
  if (!isText(start)) return openWithFfmpeg(path);
  throw new InputError(
    `${path} is ${start.length > 0 ? "text" : "empty"}; use PNG, JPEG, GIF, WebP or a video file`,
  );
}

export async function firstPicture(source: Source): Promise<Picture> {
  for await (const picture of source.frames()) return picture;
  throw new Error("a source never ends");
}
