import { expect, test } from "vitest";
import { linkModel } from "../../../sim/models/link.js";
import { parseScene } from "../../../sim/scene/index.js";
import { clip, png, rgbPng, scratch } from "../media/fixtures.js";
import { blues, coloursOf, greyPng, tinyMode } from "./fixtures.js";

const { folder, put } = scratch();
const BACK = 9;
const bytesOf = (samples: number[]) => samples.flatMap((sample) => [sample >> 8, sample & 255]);
const levels = [...Array(256).keys()];
put("ramp.png", rgbPng(4, [10, 20, 30, 40]));
put("a.png", rgbPng(1, [100]));
put("levels.png", greyPng(256, levels));
put("left.png", png(2, 1, 8, 6, [0, 0, 50, 128, 0, 0, 60, 127]));
put("right.png", png(2, 1, 8, 6, [0, 0, 70, 0, 0, 0, 80, 255]));
put("count.nut", clip(1, 1, blues([1, 2, 3])));

const scene = (keys: object) =>
  parseScene({ system: "link", mode: tinyMode(4, 1), background: "#000009", ...keys }, folder);
const frames = async (windows: object[], keys = {}) =>
  coloursOf(linkModel(await scene({ windows, ...keys })));
const a = { source: "a.png", rect: [0, 0, 4, 1] };
const ramp = { source: "ramp.png" };

test.each([
  [
    "a clip cuts the scaled picture",
    [{ ...ramp, rect: [-2, 0, 8, 1], clip: [1, 0, 2, 1] }],
    [BACK, 20, 30, BACK],
  ],
  ["what is clipped away does not cover", [a, { ...ramp, clip: [-9, -9, 11, 11] }], [10, 20, 100, 100]],
  ["an empty clip", [{ ...ramp, filter: "linear", clip: [9, 0, 0, 0] }], [BACK, BACK, BACK, BACK]],
  ["priority outranks the list", [{ ...ramp, priority: 1, rect: [1, 0, 2, 1] }, a], [100, 10, 30, 100]],
  [
    "linear",
    [{ ...ramp, crop: [1, 0, 2, 1], rect: [0, 0, 4, 1], clip: [1, 0, 9, 1], filter: "linear" }],
    [BACK, 23, 28, 30],
  ],
  ["rgb565", [{ ...ramp, format: "rgb565" }], [8, 16, 33, 41]],
  ["alpha is flattened", [{ source: "left.png", format: "rgb101010" }], [25, 30, BACK, BACK]],
  ["colour becomes grey", [{ ...a, format: "grey16" }], Array(4).fill(0x0b0b0b)],
])("%s", async (_, windows, picture) => expect(await frames(windows)).toEqual([picture]));

test.each(["rgb888", "rgb101010", "grey16"])(
  "8 bits sent as %s show unchanged in every frame",
  async (format) => {
    const seen = await frames([{ source: "levels.png", format }], { mode: tinyMode(256, 1), frames: 4 });
    expect(seen).toEqual(Array(4).fill(levels.map((level) => level * 0x010101)));
  },
);

test("a masked pixel keeps what memory had, until the layout changes", async () => {
  const changes = [
    { frame: 1, window: 1, source: "right.png" },
    { frame: 2, window: 1, rect: [1, 0, 2, 1] },
    { frame: 3, window: 0, raise: true },
  ];
  expect(
    await frames([a, { source: "left.png", format: "rgb101010", spare: "mask" }], { changes, frames: 4 }),
  ).toEqual([
    [50, BACK, 100, 100],
    [50, 80, 100, 100],
    [100, BACK, 80, 100],
    [100, 100, 100, 100],
  ]);
});

test("a clip plays at its window's rate", async () => {
  const seen = await frames([{ source: "count.nut", rate: 50 }], { frames: 5 });
  expect(seen.map(([first]) => first)).toEqual([1, 1, 2, 2, 3]);
});

/** The mean blue, over a cell and four frames, of one 16-bit grey. */
async function mean(sample: number, keys: object) {
  const source = put("deep.png", png(1, 1, 16, 0, bytesOf([sample])));
  const seen = await frames([{ source, rect: [0, 0, 4, 4], ...keys }], { mode: tinyMode(4, 4), frames: 4 });
  return seen.flat().reduce((sum, colour) => sum + (colour & 255), 0) / 64;
}

test("deep pixels keep their low bits in the mean", async () => {
  // 0x1234 is 1165 in 14 bits and 73 in 10.
  expect(await mean(0x1234, { format: "grey16" })).toBe((1165 - 4) / 64);
  expect(await mean(0x1234, { format: "rgb101010" })).toBe(73 / 4);
  expect(await mean(0xffff, { format: "grey16", gamma: 2.2 })).toBe(255);
});

test("a gamma table is read directly by 8 bits, and between its entries by more", async () => {
  // round(16383 * (128 / 255)^2) is 4128, or 258 in 10 bits.
  expect(await mean(0x8080, { gamma: 2 })).toBe((258 - 1) / 4);
  const gamma = levels.map((i) => (i === 1 ? 200 : 0));
  expect(await mean(0x0040, { format: "grey16", gamma })).toBe(50 / 64);
  expect(await mean(0x0141, { format: "grey16", gamma })).toBe(150 / 64);
});
