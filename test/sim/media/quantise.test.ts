import { expect, test } from "vitest";
import { colourAt, flatten } from "../../../sim/media/picture.js";
import { quantise } from "../../../sim/media/quantise.js";
import { noise } from "./fixtures.js";

const pictureOf = (width: number, pixels: number[][]) => ({
  width,
  height: pixels.length / width,
  data: Uint8Array.from(pixels.flat()),
});

function rmsError(picture, { indices, palette }) {
  let sum = 0;
  indices.forEach((index, i) => {
    for (const c of [0, 1, 2])
      sum += (((palette[index] >> (16 - 8 * c)) & 255) - picture.data[4 * i + c]) ** 2;
  });
  return Math.sqrt(sum / indices.length / 3);
}

test("few colours are kept, flattened, in order of first appearance", () => {
  const [white, half] = [
    [255, 255, 255, 255],
    [255, 0, 101, 128],
  ];
  const { indices, palette } = quantise(pictureOf(2, [white, half, white, [9, 9, 9, 0]]), 4);
  expect([[...indices], palette]).toEqual([
    [0, 1, 0, 2],
    [0xffffff, 0x800033, 0],
  ]);
});

test("256 colours are exact, and of 257 only neighbours merge", () => {
  const greys = Array.from({ length: 256 }, (_, i) => [i, i, i, 255]);
  const picture = pictureOf(16, greys);
  const { indices, palette } = quantise(picture, 256);
  expect([...indices].map((i) => palette[i])).toEqual(greys.map((_, i) => colourAt(picture.data, 4 * i)));
  const more = pictureOf(257, [...greys, [255, 0, 0, 255]]);
  expect(rmsError(more, quantise(more, 256))).toBeLessThan(0.1);
});

test.each([2, 4, 16, 256])(
  "noise in %i colours is repeatable and about as close as a uniform grid",
  (colours) => {
    const data = noise(200 * 200 * 4).map((value, i) => (i % 4 === 3 ? 255 : value));
    const picture = flatten({ width: 200, height: 200, data });
    const result = quantise(picture, colours);
    expect(result.palette).toHaveLength(colours);
    const steps = [0, 1, 2].map((c) => 256 / 2 ** Math.floor((Math.log2(colours) + c) / 3));
    const gridError = Math.hypot(...steps) / Math.sqrt(12 * 3);
    expect(rmsError(picture, result)).toBeLessThan(1.02 * gridError);
    expect(quantise(picture, colours).palette).toEqual(result.palette);
  },
);
