import { expect, test } from "vitest";
import { designOf } from "../../../../gen/catalog/index.js";
import { loadScene } from "../../../../sim/scene/index.js";
import { lint } from "../../../gen/lint.js";
import { expectExact, running, smallMode, studio } from "../../../sim/harness/fixtures.js";
import { bytesOf } from "./byte-file.js";
import { expectSteadyGreys, greyBars, panelFrames } from "./panel-checks.js";

const pictures = studio();
const { photo, indexed, scene } = pictures;
const overlay = (keys) => scene({ system: "overlay", ...keys });
const EVERYTHING = { textCells: 16, tftBits: 5, stn: "color", stnBits: 8, stnBiasLines: 3, byteFile: true };

test.each(["text", "stn", "registers"])("examples/overlay-%s.json matches the model", async (name) =>
  expectExact(await loadScene(`examples/overlay-${name}.json`)),
);

test("a 640x480 dual-scan panel runs at 70 Hz with 16 steady greys", async () =>
  running(await overlay({ ...greyBars(pictures, 640, 480), panel: { type: "stn" } }), async ({ rig }) => {
    await panelFrames(rig, 1);
    const began = rig.cycles;
    expectSteadyGreys(await panelFrames(rig, 15), 640);
    expect((15 * 25.175e6) / (rig.cycles - began)).toBeCloseTo(70, 0);
  }));

test("a 640x480 colour panel fits in the video buffer, at the memory clock that the driver works out", async () =>
  expectExact(
    await overlay({ graphics: { source: indexed(640, 480) }, panel: { type: "stn", color: true, bits: 8 } }),
  ));

test("a build with everything passes Verilator, Icarus and Yosys", async () =>
  expect(await lint(designOf("overlay", EVERYTHING).top)).toEqual([]));

const small = { mode: smallMode(16, 6), graphics: { source: indexed(16, 6, 16) } };
const text = { lines: ["Ag"], at: [5, 0], cursor: { at: [0, 0], lines: [0, 1] } };
const registers = bytesOf({ mode: 0xbf, total: [3, 2], scale: [0x70, 0x70] });
const THROUGH_FILE = {
  ...small,
  text,
  registers,
  video: { source: photo(3, 2) },
  panel: { type: "tft", bits: 5 },
};
const ON_STN = { ...small, text, panel: { type: "stn", color: true, bits: 8, biasLines: 3, rate: 20_000 } };

test.each(["icarus", "verilator"])("%s runs that build's Verilog, with no X on the pins", async (engine) => {
  const hardware = { ...EVERYTHING, videoWords: 128, graphicsWords: 64 };
  for (const keys of [THROUGH_FILE, ON_STN]) await expectExact(await overlay(keys), { engine, hardware });
});

test("an STN panel shares one 32-bit memory with the graphics", async () => {
  const hardware = {
    sharedMemory: true,
    videoFormat: "rgb888",
    intake: false,
    readback: false,
    fixedMode: true,
  };
  await expectExact(await overlay(ON_STN), { hardware });
});
