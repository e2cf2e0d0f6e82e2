import { wholeOf, type Picture, type Rect, type Size } from "../media/picture.js";

export type Filter = "nearest" | "linear";

/** The source pixel that pixel `x` of `to` shows, of `from`. */
export const nearestIndex = (x: number, from: number, to: number): number => Math.floor((x * from) / to);

/** Two source pixels, and the share of the second in 128ths. */
interface Tap {
  readonly a: number;
  readonly b: number;
  readonly weight: number;
}

function nearestTap(x: number, from: number, to: number): Tap {
  const index = nearestIndex(x, from, to);
  return { a: index, b: index, weight: 0 };
}

function linearTap(x: number, from: number, to: number): Tap {
  const step = Math.ceil((from * 2 ** 24) / to);
  const position = Math.floor(step / 2) - 2 ** 23 + 2 ** 16 + x * step;
  const index = Math.floor(position / 2 ** 24);
  const clamp = (i: number): number => Math.max(0, Math.min(i, from - 1));
  return { a: clamp(index), b: clamp(index + 1), weight: Math.floor(position / 2 ** 17) - 128 * index };
}

const blend = (a: number, b: number, weight: number): number => (a * (128 - weight) + b * weight + 64) >> 7;

/** The picture scaled to `size`, or only `part` of that result. */
export function scale(picture: Picture, size: Size, filter: Filter, part: Rect = wholeOf(size)): Picture {
  const tap = filter === "linear" ? linearTap : nearestTap;
  const { width, height } = part;
  const columns = Array.from({ length: width }, (_, x) => tap(part.x + x, picture.width, size.width));
  const source = picture.data;
  const line = new Uint8Array(picture.width * 4);
  const data = new Uint8Array(width * height * 4);
  for (let y = 0, at = 0; y < height; y++) {
    const rows = tap(part.y + y, picture.height, size.height);
    const [upper, lower] = [rows.a * line.length, rows.b * line.length];
    for (let i = 0; i < line.length; i++) line[i] = blend(source[upper + i], source[lower + i], rows.weight);
    for (const { a, b, weight } of columns)
      for (let c = 0; c < 4; c++) data[at++] = blend(line[4 * a + c], line[4 * b + c], weight);
  }
  return { width, height, data };
}
