import { describe, expect, test } from "vitest";
import { DviReceiver, plug } from "../../../sim/devices/index.js";
import { Monitor } from "../../../sim/harness/monitor.js";
import type { Frame } from "../../../sim/media/picture.js";
import { reduce } from "../../../sim/models/depth.js";
import { simulate } from "../../../sim/testbench/index.js";
import { lint } from "../../gen/lint.js";
import {
  display,
  type DisplayBench,
  expectedFrame,
  hostOf,
  load,
  nextFrames,
  sceneOf,
  watch,
  WORD_BITS,
} from "./display.js";
import { MEMORIES } from "./memories.js";

const atDepth = (frame: Frame, bits: number[]): Frame => ({
  ...frame,
  data: frame.data.map((value, at) => reduce(value, bits[at % 3])),
});

/** A frame as each of the outputs gives it: VGA, parallel RGB, DVI and the bytes of AXI4-Stream. */
async function fromEveryOutput(bench: DisplayBench, monitors: Monitor[], receiver: DviReceiver) {
  let bytes: number[] = [];
  receiver.samples.length = 0;
  const stops = [
    watch(bench, monitors[0], () => ({ ...bench.get("vga"), de: bench.get("rgb.de") })),
    watch(bench, monitors[1], () => bench.get("rgb")),
    bench.onEdge(() => {
      monitors[2].sample(Uint32Array.from(receiver.samples.splice(0)));
      const { tvalid, tdata, tuser } = bench.get("axis");
      if (tvalid && tuser) bytes = [];
      if (tvalid) bytes.push(tdata >> 16, (tdata >> 8) & 255, tdata & 255);
    }, "pixel"),
  ];
  const frames = await nextFrames(bench, ...monitors);
  for (const stop of stops) stop();
  return [...frames, Uint8Array.from(bytes)];
}

// SPRAM stands for block RAM too: they are one circuit.
describe.each(["SPRAM", "SRAM", "SDRAM", "AXI4", "Wishbone"] as const)("%s", (name) => {
  const memory = MEMORIES[name];
  test.each([
    ["rgb565", [1, 8]],
    ["rgb888", [2, 4]],
  ] as const)("lints, and shows %s and indices of %j bits on every output", async (format, depths) => {
    const design = display(memory, format, true);
    expect(await lint(design)).toEqual([]);
    const scenes = await Promise.all(depths.map((bits) => sceneOf(format, bits)));
    const expected = await Promise.all(scenes.map(expectedFrame));
    const run = async (bench: DisplayBench) => {
      memory.model(bench, WORD_BITS[format], "memory");
      const host = hostOf(bench);
      const receiver = plug(bench, "dvi", new DviReceiver(2), "serial");
      for (const [index, scene] of scenes.entries()) {
        await load(host, scene);
        const frame = expected[index];
        const monitors = [0, 1, 2].map(() => new Monitor(scene.mode));
        expect(await fromEveryOutput(bench, monitors, receiver)).toEqual([
          atDepth(frame, [3, 3, 3]),
          atDepth(frame, [5, 6, 5]),
          frame,
          frame.data,
        ]);
      }
    };
    const clocks = { memory: 20, serial: 20, pixel: 100 };
    await simulate(design, run, { clocks, inputs: { axis: { tready: 1 } }, maxClocks: 100_000 });
  });
});
