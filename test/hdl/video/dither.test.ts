import { expect, test } from "vitest";
import { dither, DITHER_LATENCY } from "../../../hdl/video/dither.js";
import { dither as model } from "../../../sim/models/dither.js";
import { checkAgainst } from "../../../sim/testbench/index.js";

test.each([
  [10, 8],
  [14, 8],
  [8, 6],
  [8, 5],
  [8, 1],
  [16, 4],
  [2, 1],
  [8, 8],
])("%i bits to %i follows the model", (from, to) =>
  checkAgainst(
    dither(from, to),
    ({ place: { x, y, frame }, in: value }) => ({ out: model(value, from, to, x, y, frame) }),
    { latency: DITHER_LATENCY },
  ),
);

test("more bits out than in are refused", () => {
  expect(() => dither(6, 8)).toThrow("cannot turn 6 bits into 8");
});
