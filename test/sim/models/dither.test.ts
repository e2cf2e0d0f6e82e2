import { expect, test } from "vitest";
import { widen } from "../../../sim/models/depth.js";
import { dither, ditherBy, ditherThreshold } from "../../../sim/models/dither.js";

const range = (length: number) => [...Array(length).keys()];

test("the cell is that of the manual", () => {
  const cell = range(16).map((i) => ditherThreshold(4, i % 4, i >> 2, 0));
  expect(cell).toEqual([0, 8, 2, 10, 12, 4, 14, 6, 3, 11, 1, 9, 15, 7, 13, 5]);
  expect(range(5).map((frame) => ditherThreshold(6, 1, 0, frame))).toEqual([32, 2, 49, 19, 32]);
});

test("equal depths pass through", () => expect(dither(255, 8, 8, 1, 0, 0)).toBe(255));

test.each([
  [8, 1],
  [8, 3],
  [8, 4],
  [8, 5],
  [8, 6],
  [8, 7],
  [10, 8],
  [14, 8],
  [12, 3],
])("%i bits to %i", (from, to) => {
  const side = Math.max(4, 2 ** (Math.ceil((from - to) / 2) - 1));
  const thresholds = range(4 * side * side).map((i) =>
    ditherThreshold(from - to, (i >> 2) % side, Math.floor(i / 4 / side), i % 4),
  );
  const [white, outputWhite] = [2 ** from - 1, 2 ** to - 1];
  const changed = range(outputWhite + 1).filter((v) =>
    thresholds.some((t) => ditherBy(widen(v, to, from), from, to, t) !== v),
  );
  expect(changed).toEqual([]);
  const errors = range(white + 1).map((v) => {
    const mean = thresholds.reduce((sum, t) => sum + ditherBy(v, from, to, t), 0) / thresholds.length;
    return Math.abs((mean * white) / outputWhite - v);
  });
  expect(Math.max(...errors)).toBeLessThan(1);
});
