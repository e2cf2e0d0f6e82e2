import { expect, test } from "vitest";
import { Monitor } from "../../../sim/harness/monitor.js";
import { colourAt } from "../../../sim/media/picture.js";
import { simulate } from "../../../sim/testbench/index.js";
import {
  CLOCKS,
  display,
  type DisplayBench,
  expectedFrame,
  hostOf,
  load,
  nextFrames,
  registersOf,
  sceneOf,
  watch,
  WORD_BITS,
} from "./display.js";
import { MEMORIES } from "./memories.js";

const MAGENTA = 0xff00ff;
const [LINE, FRAME] = [32, 32 * 13];

test.each([
  ["slow port", "rgb565"],
  ["slow port", "rgb888"],
  ["AXI4", "rgb565"],
  ["Wishbone", "rgb888"],
] as const)("a display starved by its %s shows magenta, says so and recovers (%s)", async (name, format) => {
  const scene = await sceneOf(format, 4);
  const expected = await expectedFrame(scene);
  const run = async (bench: DisplayBench) => {
    const memory = MEMORIES[name].model(bench, WORD_BITS[format], "memory");
    const [host, monitor] = [hostOf(bench), new Monitor(scene.mode)];
    const { events, counts } = registersOf(host, format).display;
    const status = async () => [(await events.read()).underflow, (await counts.read()).underflows];
    const usual = memory.stall;
    const starve = async (after: number, clocks: number) => {
      await bench.tick(after, "pixel");
      memory.stall = 1;
      await bench.tick(clocks, "pixel");
      memory.stall = usual;
    };
    watch(bench, monitor);
    // The memory starts late; the host is held up, and nothing is lost.
    await Promise.all([starve(0, FRAME), load(host, scene)]);
    expect(await nextFrames(bench, monitor)).toEqual([expected]);
    expect(await status()).toEqual([0, 0]);

    // Counted from vsync: from before the picture, from within it, and on into the next frame's fetching.
    const spells = [
      [0, 10 * LINE],
      [4 * LINE + 7, 7 * LINE],
      [3 * LINE + 19, 10 * LINE - 19],
    ];
    for (const [index, [after, clocks]] of spells.entries()) {
      await nextFrames(bench, monitor);
      const [[starved]] = await Promise.all([nextFrames(bench, monitor), starve(after, clocks)]);
      const wrong = Array.from({ length: 20 * 8 }, (_, pixel) => colourAt(starved.data, 3 * pixel)).filter(
        (colour, pixel) => colour !== colourAt(expected.data, 3 * pixel),
      );
      expect(new Set(wrong)).toEqual(new Set([MAGENTA]));
      expect(await nextFrames(bench, monitor)).toEqual([expected]);
      expect(await status()).toEqual([1, index + 1]);
      events.write({ underflow: true });
      expect(await status()).toEqual([0, index + 1]);
    }
  };
  await simulate(display(MEMORIES[name], format), run, {
    clocks: { ...CLOCKS, pixel: 81 },
    maxClocks: 100_000,
  });
});
