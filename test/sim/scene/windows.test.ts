import { describe, expect, test } from "vitest";
import { InputError } from "../../../hdl/core/errors.js";
import { loadScene, parseScene } from "../../../sim/scene/index.js";
import { layersAt } from "../../../sim/scene/systems/compositor.js";
import { palettePng, rgbPng, scratch } from "../media/fixtures.js";
import { greyPng, tinyMode } from "../models/fixtures.js";

const { folder, put } = scratch();
put("a.png", rgbPng(2, [1, 2, 3, 4]));
put("dot.png", greyPng(1, [1]));
put("warm.png", palettePng(1, [0], [0xff0000]));
put("cold.png", palettePng(1, [0], [0x0000ff]));

const mode = tinyMode(2, 2);
const a = { source: "a.png" };

describe("changes", () => {
  async function states(changes: object[], count: number) {
    const own = changes.map((change) => ({ layer: 0, ...change }));
    const scene = await parseScene({ system: "compositor", layers: [a], changes: own }, folder);
    return Array.from({ length: count }, (_, n) => layersAt(scene, n).entries[0]);
  }

  test("a glide keeps a moving rectangle's size, and arrives in its last frame", async () => {
    const seen = await states([{ frame: 1, over: 4, rect: [-10, 0, 2, 2] }], 6);
    expect(seen.map(({ rect }) => [rect.x, rect.width])).toEqual(
      [0, -2, -5, -7, -10, -10].map((x) => [x, 2]),
    );
  });

  test("a change takes over a glide of its own key from where that had got to", async () => {
    const changes = [
      { frame: 2, over: 2, alpha: 0 },
      { frame: 0, alpha: 0 },
      { frame: 0, over: 10, alpha: 100 },
      { frame: 1, rect: [1, 1, 1, 1] },
    ];
    expect((await states(changes, 5)).map(({ alpha }) => alpha)).toEqual([10, 20, 10, 0, 0]);
  });
});

test("the defaults of viewports", async () => {
  const scene = await parseScene({ system: "viewports", mode, viewports: [{}, { planes: [7, 1] }] });
  expect(scene.hardware).toEqual({ viewports: 16, planes: 8, planesEach: 3 });
  expect(scene.viewports[0]).toEqual({
    rect: { x: 0, y: 0, width: 2, height: 2 },
    planes: [0],
    colors: [0, 0xffffff],
    scroll: [0, 0],
  });
  expect(scene.viewports[1].colors).toEqual([0, 0x555555, 0xaaaaaa, 0xffffff]);
});

test("a link window takes the lowest free id", async () => {
  const { windows } = await parseScene({ system: "link", windows: [a, { ...a, id: 1 }, a] }, folder);
  expect(windows.map(({ id, rate }) => [id, rate])).toEqual([0, 1, 2].map((id) => [id, 60]));
});

const window = (keys: object) => ({
  system: "link",
  windows: [
    { ...a, id: 3 },
    { ...a, ...keys },
  ],
});
const layer = (keys: object, change?: object) => ({
  system: "compositor",
  layers: [{ ...a, ...keys }],
  changes: change && [{ frame: 1, layer: 0, ...change }],
});
const viewports = (keys: object) => ({ system: "viewports", viewports: [{ planes: [0, 5] }], ...keys });

test.each([
  [{ system: "compositor", layers: Array(9).fill(a) }, /layers: .*limit of 8/],
  [{ system: "compositor", layers: [a, a], hardware: { layers: 1 } }, /hardware\.layers: .*needs 2; raise/],
  [
    { system: "compositor", layers: Array(2).fill({ ...a, capture: {} }) },
    /layers\[1\]\.capture: .*one video input/,
  ],
  [{ system: "compositor", select: "dot.png" }, /select: .*dot\.png is 1x1, not exactly 2x2; make/],
  [{ system: "compositor", select: "a.png" }, /select: .*colour at 0,0; save it as 8-bit grey/],
  [{ system: "compositor", select: "a.png", selectBy: "rectangles" }, /selectBy: .*use "map"/],
  [layer({ alfa: 1 }), /layers\[0\]: unknown key "alfa"; did you mean "alpha"/],
  [layer({ format: "index4", filter: "linear" }), /layers\[0\]\.filter: .*use "nearest"/],
  [layer({ field: "odd", crop: [0, 0, 2, 1] }), /layers\[0\]\.field: .*2 lines/],
  [layer({ store: [1, 0, 1, 2] }), /store: .*widen it to \[0, 0, 2, 2\]/],
  [layer({ store: [0, 0, 3, 2] }), /store: .*2x2; keep it inside/],
  [layer({ capture: { size: [9, 3] } }), /capture\.size: .*height to 2/],
  [layer({ capture: {}, format: "argb8888" }), /format: .*use "rgb888"/],
  [layer({ capture: {} }, { source: "a.png" }), /changes\[0\]\.source: .*capture layer/],
  [layer({}, { layer: 1 }), /changes\[0\]\.layer: there is no layer 1; count them from 0 to 0/],
  [layer({}, { crop: [1, 1, 2, 2] }), /changes\[0\]\.crop: .*keep it inside/],
  [layer({}, { source: "dot.png" }), /changes\[0\]\.source: .*make it 2x2/],
  [
    layer({ source: "warm.png", format: "index1" }, { source: "cold.png" }),
    /changes\[0\]\.source: .*one palette/,
  ],
  [viewports({ viewports: [{ planes: [8] }] }), /viewports\[0\]\.planes\[0\]: must be a plane from 0 to 7/],
  [viewports({ viewports: [{ planes: [] }] }), /planes: is empty/],
  [viewports({ hardware: { planes: 4 } }), /hardware\.planes: .*needs 6/],
  [viewports({ hardware: { planesEach: 1 } }), /hardware\.planesEach: .*needs 2/],
  [viewports({ writes: [{ source: "dot.png", at: [2, 0] }] }), /writes\[0\]\.source: .*fit on the screen/],
  [viewports({ changes: [{ frame: 0, viewport: 0, planes: [1] }] }), /changes\[0\]\.planes: .*colours for 2/],
  [{ system: "link", tiles: [3, 1] }, /tiles: 2x2 does not divide into 3x1/],
  [window({ id: 3 }), /windows\[1\]\.id: .*give each its own/],
  [window({ host: 1 }), /windows\[1\]\.host: there is no host 1/],
  [{ system: "link", hosts: [20, 30] }, /hosts: 2 hosts need a tile each, and there is one/],
  [window({ filter: "linear", format: "grey16" }), /windows\[1\]\.filter: .*use "nearest"/],
  [window({ spare: "mask" }), /spare: .*"rgb101010"/],
  [window({ compression: "qoi", format: "grey16" }), /compression: .*"rgb888"/],
  [window({ gamma: 0 }), /gamma: must be an exponent from 0.1 to 10, or 256 entries/],
  [window({ gamma: [0, 1] }), /gamma: must be an exponent from 0.1 to 10, or 256 entries/],
])("refusal %#", async (keys, message) => {
  const error = await parseScene({ mode, ...keys }, folder).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(/^scene: /);
  expect(error.message).toMatch(message);
});

test.each(["compositor", "compositor-moving", "compositor-round", "viewports", "link"])(
  "examples/%s.json loads",
  async (name) => {
    expect((await loadScene(`examples/${name}.json`)).system).toBe(name.split("-")[0]);
  },
);
