import { expect, test } from "vitest";
import { compositorModel } from "../../../sim/models/compositor.js";
import { parseScene } from "../../../sim/scene/index.js";
import { clip, palettePng, png, rgbPng, scratch } from "../media/fixtures.js";
import { blues, coloursOf, greyPng, tinyMode } from "./fixtures.js";

const { folder, put } = scratch();
const BACK = 9;
put("ramp.png", rgbPng(4, [10, 20, 30, 40]));
put("tall.png", rgbPng(1, [10, 20, 30, 40, 50]));
put("a.png", rgbPng(1, [100]));
put("b.png", rgbPng(1, [200]));
put("glass.png", png(3, 1, 8, 6, [0, 0, 200, 0, 0, 0, 200, 128, 0, 0, 200, 255]));
put("indices.png", palettePng(2, [1, 0], [0xff0001, 0x80ff02]));
put("map.png", greyPng(4, [1, 0, 1, 7]));
put("count.nut", clip(1, 1, blues([1, 2, 3, 4, 5, 6])));

const scene = (keys: object) =>
  parseScene({ system: "compositor", mode: tinyMode(4, 1), background: "#000009", ...keys }, folder);
const frames = async (keys: object, slip = 0) => coloursOf(compositorModel(await scene(keys), slip));
const line = async (layers: object[], keys = {}) => (await frames({ layers, ...keys }))[0];
const a = { source: "a.png", rect: [-5, 0, 8, 1] };
const b = { source: "b.png", rect: [2, 0, 1, 1] };

test.each(["rectangles", "map", "runs"])(
  "by %s, later layers lie on top until one is raised",
  async (selectBy) => {
    const changes = [{ frame: 1, layer: 0, raise: true }];
    expect(await frames({ layers: [a, b], selectBy, changes, frames: 2 })).toEqual([
      [100, 100, 200, BACK],
      [100, 100, 100, BACK],
    ]);
  },
);

test("a select map shows the background where its layer does not reach or exist", async () => {
  expect(await line([a, b], { select: "map.png" })).toEqual([BACK, 100, 200, BACK]);
});

test("pixel and constant alpha multiply", async () => {
  const glass = { source: "glass.png", format: "argb8888" };
  expect(await line([a, glass])).toEqual([100, 150, 200, BACK]);
  expect(await line([a, { ...glass, alpha: 128 }])).toEqual([100, 125, 150, BACK]);
  expect(await line([a, glass], { selectBy: "runs" })).toEqual([BACK, 105, 200, BACK]);
});

test("formats", async () => {
  expect(await line([{ source: "glass.png" }])).toEqual([0, 100, 200, BACK]);
  expect(await line([{ source: "ramp.png", format: "rgb565" }])).toEqual([8, 16, 33, 41]);
  expect(await line([{ source: "indices.png", format: "index1", rect: [0, 0, 3, 1] }])).toEqual([
    0x80ff02,
    0x80ff02,
    0xff0001,
    BACK,
  ]);
});

test("a field is counted from the top of the source, whatever the crop", async () => {
  const column = (keys: object) => line([{ source: "tall.png", ...keys }], { mode: tinyMode(1, 4) });
  expect(await column({ field: "even", rect: [0, 0, 1, 3] })).toEqual([10, 30, 50, BACK]);
  expect(await column({ field: "odd", crop: [0, 0, 1, 4] })).toEqual([20, 20, 40, 40]);
  expect(await column({ field: "odd", crop: [0, 1, 1, 4] })).toEqual([20, 20, 40, 40]);
  expect(await column({ field: "even", crop: [0, 1, 1, 4] })).toEqual([30, 30, 50, 50]);
});

test("a crop pans within what is stored, and a source swaps", async () => {
  const layers = [{ source: "ramp.png", crop: [1, 0, 1, 1] }, b];
  const changes = [
    { frame: 1, layer: 0, crop: [3, 0, 1, 1], over: 2 },
    { frame: 1, layer: 1, source: "a.png" },
    { frame: 2, layer: 1, source: "b.png" },
  ];
  expect(await frames({ layers, changes, frames: 3 })).toEqual([
    [20, BACK, 200, BACK],
    [30, BACK, 100, BACK],
    [40, BACK, 200, BACK],
  ]);
});

test("capture scales on the way in, and the layer again on the way out", async () => {
  const layer = { source: "ramp.png", crop: [1, 0, 3, 1], capture: { size: [2, 1], rate: 7 } };
  expect(await line([layer])).toEqual([20, 30, BACK, BACK]);
  expect(await line([{ ...layer, rect: [0, 0, 4, 1], filter: "linear" }])).toEqual([20, 23, 28, 30]);
});

test("a clip plays at the screen's rate, or if captured at its own", async () => {
  const shown = async (keys: object, slip = 0) =>
    (await frames({ layers: [{ source: "count.nut", ...keys }], frames: 4 }, slip)).map(([first]) => first);
  expect(await shown({})).toEqual([1, 2, 3, 4]);
  expect(await shown({ capture: { rate: 60 } })).toEqual([1, 1, 2, 2]);
  expect(await shown({ capture: { rate: 240 } }, -1)).toEqual([1, 2, 4, 6]);
});
