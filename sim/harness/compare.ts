import { colourAt, type Frame } from "../media/picture.js";

export interface Mismatch {
  readonly frame: number;
  /** The first pixel that differs, and how many do. */
  readonly x: number;
  readonly y: number;
  readonly expected: string;
  readonly actual: string;
  readonly pixels: number;
}

const hex = (data: Uint8Array, at: number): string => `#${colourAt(data, at).toString(16).padStart(6, "0")}`;

const differsAt = (a: Frame, b: Frame, pixel: number): boolean =>
  colourAt(a.data, 3 * pixel) !== colourAt(b.data, 3 * pixel);

export function compareFrames(frame: number, expected: Frame, actual: Frame): Mismatch | undefined {
  if (Buffer.compare(expected.data, actual.data) === 0) return undefined;
  let [first, pixels] = [-1, 0];
  for (let pixel = 0; pixel < expected.width * expected.height; pixel++) {
    if (differsAt(expected, actual, pixel) && pixels++ === 0) first = pixel;
  }
  const [x, y] = [first % expected.width, Math.floor(first / expected.width)];
  return {
    frame,
    x,
    y,
    expected: hex(expected.data, 3 * first),
    actual: hex(actual.data, 3 * first),
    pixels,
  };
}

export const describeMismatch = ({ frame, x, y, expected, actual, pixels }: Mismatch): string =>
  `mismatch in frame ${frame} at x ${x}, y ${y}: expected ${expected}, actual ${actual} (${pixels} ${pixels === 1 ? "pixel differs" : "pixels differ"})`;

/** The expected frame in dim grey, with every pixel that differs, however little, in red. */
export function differenceFrame(expected: Frame, actual: Frame): Frame {
  const data = new Uint8Array(expected.data.length);
  for (let at = 0; at < data.length; at += 3) {
    if (differsAt(expected, actual, at / 3)) data[at] = 255;
    else data.fill((expected.data[at] + 2 * expected.data[at + 1] + expected.data[at + 2]) >> 4, at, at + 3);
  }
  return { ...expected, data };
}
