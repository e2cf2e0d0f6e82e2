import { join } from "node:path";
import { expect, test } from "vitest";
import { designOf } from "../../gen/catalog/index.js";
import { designFiles, MANIFEST } from "../../gen/design.js";
import { driverOf } from "../../sim/drivers/index.js";
import { compareFrames } from "../../sim/harness/compare.js";
import { loadScene } from "../../sim/scene/index.js";
import { smallMode, studio } from "../sim/harness/fixtures.js";
import { noise, png } from "../sim/media/fixtures.js";
import { LINK, loadOnto } from "./board.js";

const { folder, put, file, photo, indexed } = studio();

test.each([
  {
    system: "overlay",
    graphics: { source: indexed(32, 24, 4) },
    text: { lines: ["Hi"], at: [5, 3] },
  },
  {
    system: "compositor",
    frames: 3,
    layers: [
      { source: indexed(32, 24, 4), rect: [0, 0, 32, 24], format: "index4" },
      { source: photo(8, 6), rect: [2, 3, 13, 11], filter: "linear" },
    ],
    changes: [
      { frame: 1, layer: 1, rect: [9, 5, 17, 15] },
      { frame: 2, layer: 1, source: photo(8, 6, 5) },
    ],
  },
  {
    system: "viewports",
    planes: file(png(32, 24, 8, 0, noise(32 * 24, 1))),
    viewports: [
      { rect: [1, 2, 20, 15], planes: [0, 1], colors: ["#102030", "#405060", "#708090", "#a0b0c0"] },
      { rect: [11, 9, 30, 9], planes: [2], colors: ["#ff0000", "#00ff00"], edge: "#ffffff" },
    ],
  },
  { system: "link", tiles: [1, 1], windows: [{ id: 1, source: photo(8, 6), rect: [4, 3, 21, 13] }] },
  {
    system: "drawing",
    commands: file("WPTN 0 0xFFFF\nWPR CL1 0x5555\nAMOVE 15 11\nCRCL 9\nALINE 30 2\n", "txt"),
  },
])("after loading a scene of $system, its last frame stays on the screen", async (keys) => {
  const path = file(JSON.stringify({ ...keys, mode: smallMode(32, 24) }), "json");
  const scene = await loadScene(path);
  const driver = driverOf(scene);
  const options = { ...driver.optionsFor(scene), bus: "uart", baud: LINK.baud, hostMHz: LINK.clockMHz };
  const design = designOf(scene.system, options);
  put(join(scene.system, MANIFEST), designFiles(design).get(MANIFEST)!);
  const args = [path, "--build", join(folder, scene.system), "--timeout", "60"];
  const { status, stderr, frame } = await loadOnto(design.top, scene.mode, args);
  expect(status, stderr).toBe(0);
  let last;
  for await (last of driver.model(scene));
  expect(new Set(last.data).size).toBeGreaterThan(1);
  expect(compareFrames(0, last, frame!)).toBeUndefined();
});
