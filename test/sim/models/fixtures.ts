import { colourAt, type Frame } from "../../../sim/media/picture.js";
import { png, take } from "../media/fixtures.js";

/** A modeline that shows 100 frames a second. */
export const tinyMode = (width: number, height: number) =>
  `${((width + 3) * (height + 3)) / 1e4} ${[width, height].flatMap((n) => [n, n + 1, n + 2, n + 3]).join(" ")}`;

export const greyPng = (width: number, values: readonly number[]) =>
  png(width, values.length / width, 8, 0, values);

/** The RGBA bytes of colours that have only blue. */
export const blues = (values: readonly number[]) =>
  Uint8Array.from(values.flatMap((blue) => [0, 0, blue, 255]));

/** Each frame as a list of colours. */
export const coloursOf = async (frames: AsyncIterable<Frame>) =>
  (await take(frames)).map(({ data }) =>
    Array.from({ length: data.length / 3 }, (_, i) => colourAt(data, 3 * i)),
  );
