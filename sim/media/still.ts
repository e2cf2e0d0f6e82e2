import sharp, { type Metadata, type Sharp } from "sharp";
import { InputError } from "../../hdl/core/errors.js";
import type { DeepPicture, Picture, Rect, Size } from "./picture.js";

// Each file is decoded once or twice, so libvips' cache would only hold memory.
sharp.cache(false);

/** The first bytes, read as Latin-1, of PNG, JPEG, GIF, WebP and TIFF. */
const SIGNATURES = /^(\x89PNG|\xff\xd8\xff|GIF8|RIFF.{4}WEBP|II\*\0|MM\0\*)/s;

export const isStill = (start: Buffer): boolean => SIGNATURES.test(start.toString("latin1", 0, 12));

/** Runs sharp on a file's bytes: libvips would read `[...]` in a file's name as options. */
async function withSharp<T>(path: string, bytes: Buffer, work: (image: Sharp) => Promise<T>): Promise<T> {
  try {
    return await work(sharp(bytes, { ignoreIcc: true, autoOrient: true, limitInputPixels: false }));
  } catch (error) {
    const reason = (error as Error).message.split("\n")[0].replace(/[:\s]+$/, "");
    throw new InputError(`${path} is damaged (${reason}); save or copy it again`);
  }
}

/** The size after EXIF rotation, from the header alone. */
export const stillSize = (path: string, bytes: Buffer): Promise<Size> =>
  withSharp(path, bytes, async (image) => (await image.metadata()).autoOrient);

/** Inks to light by plain arithmetic, where sharp would apply a printer's profile. */
async function fromCmyk(image: Sharp, { channels }: Metadata): Promise<Uint8Array> {
  const inks = await image.pipelineColourspace("cmyk").toColourspace("cmyk").raw().toBuffer();
  const data = new Uint8Array((inks.length / channels) * 4);
  for (let from = 0, to = 0; to < data.length; from += channels, to += 4) {
    for (let c = 0; c < 3; c++)
      data[to + c] = Math.round(((255 - inks[from + c]) * (255 - inks[from + 3])) / 255);
    data[to + 3] = channels > 4 ? inks[from + 4] : 255;
  }
  return data;
}

async function deepSamples(image: Sharp): Promise<Uint16Array> {
  const wide = await image.toColourspace("rgb16").ensureAlpha().raw({ depth: "ushort" }).toBuffer();
  return new Uint16Array(wide.buffer, wide.byteOffset, wide.length / 2);
}

/** Rounds to nearest, where sharp would drop the low byte. */
async function from16Bits(image: Sharp): Promise<Uint8Array> {
  const samples = await deepSamples(image);
  const data = new Uint8Array(samples.length);
  for (let i = 0; i < data.length; i++) data[i] = Math.round(samples[i] / 257);
  return data;
}

async function from8Bits(image: Sharp): Promise<Uint8Array> {
  const bytes = await image.toColourspace("srgb").ensureAlpha().raw().toBuffer();
  return new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length);
}

export function decodeStill(path: string, bytes: Buffer, { x, y, width, height }: Rect): Promise<Picture> {
  return withSharp(path, bytes, async (image) => {
    const metadata = await image.metadata();
    const convert =
      metadata.space === "cmyk" ? fromCmyk : metadata.depth === "ushort" ? from16Bits : from8Bits;
    return {
      width,
      height,
      data: await convert(image.extract({ left: x, top: y, width, height }), metadata),
    };
  });
}

/** All the bits of a still that has 16 a channel, and nothing for any other. */
export function decodeDeepStill(
  path: string,
  bytes: Buffer,
  { x, y, width, height }: Rect,
): Promise<DeepPicture | undefined> {
  return withSharp(path, bytes, async (image) => {
    const { depth, space } = await image.metadata();
    if (depth !== "ushort" || space === "cmyk") return undefined;
    return { width, height, data: await deepSamples(image.extract({ left: x, top: y, width, height })) };
  });
}
