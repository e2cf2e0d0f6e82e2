import { expect, test } from "vitest";
import { designOf } from "../../../../gen/catalog/index.js";
import { setUp } from "../../../../sim/harness/play.js";
import { loadScene } from "../../../../sim/scene/index.js";
import { lint } from "../../../gen/lint.js";
import { expectExact, modelFrame, smallMode } from "../../../sim/harness/fixtures.js";
import {
  canvasWords,
  DEPTHS,
  oddCases,
  paintCases,
  randomCase,
} from "../../../sim/models/drawing/fixtures.js";
import { drawingScene, randomScreen, solderChips, text } from "./fixtures.js";
import { withProcessor } from "./on-port.js";
import { expectModeWorks } from "./operating-modes.js";

test.each(["drawing", "drawing-panel"])("the example %s matches the model", async (name) =>
  expectExact(await loadScene(`examples/${name}.json`)),
);

test.each([...Array(16).keys()])("operating mode %i runs at its top rate on the pin-level DRAM", (mode) =>
  expectModeWorks(mode, 12),
);

test("every row is refreshed in time, with the screen running", async () => {
  const scene = await drawingScene(
    { memory: "256Kx4", mode: smallMode(48, 32), clocks: { memory: 22 }, words: text("AMOVE 24 16|CRCL 12") },
    512,
  );
  const { rig, player } = await setUp(scene, { engine: "builtin", hardware: { memory: "dram" } });
  solderChips(rig, scene.dram, 22);
  await player.prepare(rig, 0);
  await rig.run(100_000);
  const capture = rig.monitor.capture();
  await rig.runUntil("a frame", () => !!capture.frame);
  expect(capture.frame).toEqual(await modelFrame(scene));
  await rig.close();
});

test.each(DEPTHS)("every value of every field, paints and oddities at %i bits a pixel", (bits) =>
  withProcessor(
    async ({ expectExact }) => {
      for (const list of [randomCase(100 + bits, bits, 16), ...paintCases(bits), ...oddCases(bits)])
        await expectExact(list);
    },
    { stall: bits / 40, latency: 16 / bits, fastCircles: bits > 2 },
  ),
);

test.each([
  ["a paint with no edge, right round the plane", "PAINT"],
  ["the longest lines", "RLINE -32768 32767 opm=xor|RLINE 9 -32768 opm=xor"],
  [
    "the largest curves",
    "ELPS 8191 8190 8191 opm=xor|RARC -4096 -4096 0 -8190 c=clockwise opm=xor|ELPS 1 9 4000",
  ],
  [
    "the tallest blocks",
    "SCLR 0x1234 0 -32768 mm=xor|RPR RWPL|SCPY 0 0x50 0 32767 dsd=4 mm=xor|RPR RWPH|RPR RWPL|RFRCT 0 -32768 opm=xor",
  ],
])("%s", async (_, commands) => {
  const keys = { memory: "fast", bits: 1, mode: smallMode(48, 32), words: text(`${commands}|RPR RWPL`) };
  await expectExact(await drawingScene(keys, 8192));
});

test("the default build is right from power-on in a four-state simulator", async () =>
  expectExact(
    await drawingScene(
      { mode: smallMode(16, 8), words: text("CRCL 5|WPR CL0 0x2222|PAINT area=skip-outside") },
      64,
    ),
    { engine: "icarus" },
  ));

test.each(["verilator", "icarus"])("the Verilog draws and shows the same on %s", async (engine) => {
  const screen = await randomScreen(7, 40, 12);
  const words = [...screen.words, ...randomCase(3, screen.bits).words.slice(canvasWords(screen.bits).length)];
  // The list's paints are walled in only if the rows are as long as it expects.
  const { pitch, setup, frameBuffer } = await drawingScene({
    memory: "fast",
    bits: screen.bits,
    mode: smallMode(48, 32),
  });
  await expectExact({ ...screen, words, pitch, setup, frameBuffer, memoryWords: 4096 }, { engine });
});

test.each([{}, { memory: "dram" }, { memory: "fast", words: 32, maxSize: 16, seeds: 4, fixedMode: true }])(
  "%j passes Verilator, Icarus and Yosys",
  async (options) => {
    const { mode } = await drawingScene({ mode: smallMode(16, 16) });
    expect(await lint(designOf("drawing", { ...options, mode }).top)).toEqual([]);
  },
);
