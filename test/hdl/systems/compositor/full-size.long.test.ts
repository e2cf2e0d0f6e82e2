import { describe, expect, test } from "vitest";
import own from "../../../../examples/own-display.js";
import { compositor } from "../../../../hdl/systems/compositor/index.js";
import { COMPOSITOR_DEFAULTS } from "../../../../hdl/systems/compositor/options.js";
import { cosimulate } from "../../../../sim/harness/cosimulate.js";
import { colourAt } from "../../../../sim/media/picture.js";
import { loadScene } from "../../../../sim/scene/index.js";
import { lint } from "../../../gen/lint.js";
import { expectExact } from "../../../sim/harness/fixtures.js";
import { rgbPng } from "../../../sim/media/fixtures.js";
import { testCapture } from "./capture.js";
import { EIGHT_LAYERS, randomCompositor, windows } from "./fixtures.js";
import { testWindows } from "./windows.js";

const pictures = windows();
const { scene, photo, file } = pictures;

describe.each(["verilator", "builtin"])("on %s", (engine) => {
  test("a 640x400 layer on 1600x1200 shows whole, cropped, widened, raised and reduced", async () => {
    // Each pixel's colour is its address.
    const source = file(rgbPng(640, [...Array(640 * 400).keys()]));
    const [whole, cropped] = [
      [0, 0, 640, 400],
      [10, 5, 630, 395],
    ];
    const sizes = [
      [640, 400],
      [630, 395],
      [960, 400],
      [640, 600],
      [640, 286],
    ];
    const worked = await scene({
      mode: "1600x1200@60",
      frames: sizes.length,
      clocks: { memory: 170 },
      layers: [
        { source: photo(1600, 1200) },
        { source },
        { source: photo(800, 600, 2), rect: [790, 590, 800, 600] },
      ],
      changes: sizes.map((size, frame) => ({
        frame,
        layer: 1,
        raise: true,
        crop: frame === 1 ? cropped : whole,
        rect: [200, 100, ...size],
      })),
    });
    const corners = [];
    const verdict = await cosimulate(
      worked,
      { engine, hardware: COMPOSITOR_DEFAULTS },
      ({ index, actual }) => {
        const at = (x, y) => colourAt(actual.data, 3 * (1600 * (100 + y) + 200 + x));
        corners.push([at(0, 0), at(sizes[index][0] - 1, sizes[index][1] - 1)]);
      },
    );
    expect(verdict).toMatchObject({ mismatches: [], underflows: 0 });
    const last = 640 * 400 - 1;
    expect(corners).toEqual([
      [0, last],
      [640 * 5 + 10, last],
      [0, last],
      [0, last],
      [0, last - 640],
    ]);
  });

  test("random scenes match the model", async () => {
    const hardware = engine === "verilator" ? EIGHT_LAYERS : undefined;
    for (let seed = 100; seed < 110; seed++)
      await expectExact(await scene(randomCompositor(pictures, seed, 80, hardware)), { engine, hardware });
  });
});

describe("on verilator", () => {
  testWindows("verilator", pictures);
  testCapture("verilator", pictures);
});

test.each(["compositor", "compositor-round"])("examples/%s.json matches the model", async (name) =>
  expectExact(await loadScene(`examples/${name}.json`)),
);

test("the example of a user's own display matches the model, from its pins", async () =>
  expectExact(await loadScene("examples/own-display.json"), { design: own }));

test.each([
  ["the default build", () => compositor({ words: 1024, selectWords: 1024 })],
  [
    "a frame buffer",
    () => compositor({ layers: 1, filter: "none", alpha: false, select: "rectangles", words: 1024 }),
  ],
  ["one memory and runs", () => compositor({ ...EIGHT_LAYERS, filter: "none", sharedMemory: true })],
  ["the user's own display", () => own.top],
])("%s passes Verilator, Icarus and Yosys", async (_, build) => expect(await lint(build())).toEqual([]));
