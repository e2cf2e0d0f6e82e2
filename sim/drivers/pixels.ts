// Pictures as the words that a host or a decoder sends.
import type { PixelFormat } from "../../hdl/video/format.js";
import { PIXEL_PORT_BITS } from "../../hdl/video/pixel-port.js";
import {
  colourAt,
  flatten,
  type IndexedPicture,
  type Picture,
  type Rect,
  type Size,
} from "../media/picture.js";
import { encodeYuv422, type YuvEncoding } from "../media/yuv.js";

/** The 32-bit words of a row of indices. */
export const indexRowWords = (width: number, bits: number): number => Math.ceil((width * bits) / 32);

export function packIndices(
  { width, height, indices }: Omit<IndexedPicture, "palette">,
  bits: number,
): Uint32Array {
  const stride = indexRowWords(width, bits);
  const words = new Uint32Array(stride * height);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++)
      words[y * stride + ((x * bits) >> 5)] |= indices[y * width + x] << ((x * bits) & 31);
  }
  return words;
}

/** A picture rounded to a stored format, and flattened on black if that has no alpha. Rows are `pitch` pixels apart. */
export function packPixels(
  picture: Picture,
  { channels, storedBits }: PixelFormat,
  pitch = picture.width,
): Uint32Array {
  const hasAlpha = channels.length === 4;
  const { width, height, data } = hasAlpha ? picture : flatten(picture);
  const samples = hasAlpha ? [3, 0, 1, 2] : [0, 1, 2];
  const words = new Uint32Array(Math.ceil((pitch * height * storedBits) / 32));
  for (let from = 0; from < width * height; from++) {
    const at = from + Math.floor(from / width) * (pitch - width);
    const pixel = channels.reduce(
      (high, bits, index) => (high << bits) | narrowed(data[4 * from + samples[index]], bits),
      0,
    );
    words[Math.floor((at * storedBits) / 32)] |= pixel << ((at * storedBits) % 32);
  }
  return words;
}

const narrowed = (sample: number, bits: number): number => Math.round((sample * (2 ** bits - 1)) / 255);

/** Even, so that YUV pairs stay as they are. */
const MARGIN = 32;

/** The part of a source that is sent for a crop. The hardware does the cropping; sending far more would only take time. */
export function partToSend(crop: Rect, source: Size): Rect {
  const [x, y] = [Math.max(0, crop.x - MARGIN) & ~1, Math.max(0, crop.y - MARGIN)];
  const right = Math.min(source.width, (crop.x + crop.width + MARGIN) & ~1);
  return { x, y, width: right - x, height: Math.min(source.height, crop.y + crop.height + MARGIN) - y };
}

/** A frame's rows for a pixel port, with their start-of-frame and end-of-line marks. */
export function* markedRows(picture: Picture, encoding: "rgb" | YuvEncoding): Generator<Uint32Array> {
  const { width, height } = picture;
  const flat = flatten(picture);
  const samples = encoding === "rgb" ? undefined : encodeYuv422(flat, encoding).data;
  for (let y = 0; y < height; y++) {
    const row = new Uint32Array(width);
    for (let x = 0, at = y * width; x < width; x++, at++) {
      row[x] = samples ? samples[2 * at] | (samples[2 * at + 1] << 8) : colourAt(flat.data, 4 * at);
    }
    if (y === 0) row[0] |= 1 << PIXEL_PORT_BITS.sof;
    row[width - 1] |= 1 << PIXEL_PORT_BITS.eol;
    yield row;
  }
}

/** A colour whose top `bits` in each channel are the nearest that a palette of that depth has. */
export function paletteWord(colour: number, bits: number): number {
  const channel = (shift: number): number => narrowed((colour >> shift) & 255, bits) << (shift + 8 - bits);
  return channel(16) | channel(8) | channel(0);
}
