import { expect, test } from "vitest";
import { DRAWING_DEFAULTS } from "../../../../hdl/systems/drawing/options.js";
import { draw } from "../../../../sim/drawing/builder.js";
import { drawingDriver } from "../../../../sim/drivers/drawing/index.js";
import { runDrawing } from "../../../../sim/models/drawing/screen.js";
import { Random } from "../../../../sim/testbench/index.js";
import { expectExact, running, smallMode } from "../../../sim/harness/fixtures.js";
import { canvasWords, DEPTHS, paintCases, randomCase } from "../../../sim/models/drawing/fixtures.js";
import { drawingScene, hostOf, randomScreen, text } from "./fixtures.js";
import { expectModeWorks } from "./operating-modes.js";

const canvas = (bits, words, keys = {}) =>
  drawingScene({ memory: "fast", bits, mode: smallMode(48, 32), words, ...keys });

test.each([
  [9, 16],
  [67, 7],
])(
  "split screens, the window, scroll, zoom and the cursor at every depth, on %ix%i",
  async (width, height) => {
    const clocks = { memory: 31 };
    await running({ ...(await randomScreen(0, width, height)), clocks }, async ({ load, expectShown }) => {
      for (let seed = width; seed < width + 25; seed++) {
        const scene = await randomScreen(seed, width, height);
        await load(scene);
        await expectShown(scene);
      }
    });
  },
);

test("random lists at every depth are exact on the screen, in memory and in what they read", async () =>
  running(await canvas(16, []), async ({ rig, hardware, load, expectShown }) => {
    const { run } = hostOf(rig, hardware);
    for (const bits of DEPTHS) {
      const words = randomCase(20 + bits, bits).words.slice(canvasWords(bits).length);
      const scene = await canvas(bits, words);
      const model = runDrawing(scene);
      await load({ ...scene, words: [] });
      expect(await run(words)).toMatchObject({ readBack: model.readBack, detected: model.areaDetected });
      await rig.run(67 * 41);
      await expectShown(scene);
      expect((await run(text("WPR RWPH 0|WPR RWPL 0|DRD 4095 0"))).readBack).toEqual([...model.memory]);
    }
  }));

test("the driver finishes a paint that overflows the stack", async () =>
  expectExact(await canvas(4, paintCases(4).at(-1).words), { hardware: { seeds: 4 } }));

test("the default build, with its emulated chips, is right from the first frame", async () =>
  expectExact(
    await drawingScene({ mode: smallMode(48, 32), memoryMode: 14, words: paintCases(4)[0].words }, 512),
  ));

test.each([5, 7, 15])("operating mode %i runs at its top rate on the pin-level DRAM", (mode) =>
  expectModeWorks(mode, 5),
);

test.each(["display", "drawing"])(
  "nonsense never moves a sync with %s first, and an abort recovers",
  async (priority) => {
    const scene = await canvas(8, text("ALINE 40 20|CRCL 9"), { priority });
    await running(scene, async ({ rig, hardware, load, expectShown }) => {
      const { regs, map } = hostOf(rig, hardware);
      const random = new Random(3);
      const send = (words) => rig.writeWords(map.regions.fifo.base, Uint32Array.from(words), 0);
      // The monitor checks every sync edge of every frame.
      for (let round = 0; round < 12; round++) {
        await send([
          ...(round ? [] : draw.clr(0, 32767, 32767)),
          ...Array.from({ length: 600 }, () => random.below(0x10000)),
        ]);
        await rig.run(4000);
        regs.processor.control.write({ abort: true });
        expect((await rig.read(0x44)) & 0xfffff).toBe(0x23);
      }
      expect(rig.monitor.frames).toBeGreaterThan(15);
      expect((await regs.display.counts.read()).underflows > 0).toBe(priority === "drawing");
      await load(scene);
      await expectShown(scene);
    });
  },
);

test("the status follows the FIFOs, and an event raises the interrupt", async () =>
  running(await canvas(8, []), async ({ rig, hardware }) => {
    const { regs, map } = hostOf(rig, hardware);
    const { status, events, interrupts, control } = regs.processor;
    const after = async (words) => {
      await rig.writeWords(map.regions.fifo.base, Uint32Array.from(words), 0);
      await rig.run(1000);
      return status.read();
    };
    events.write({ result: true, ended: true });
    interrupts.write({ error: true });
    expect(await after([0x8000, 1])).toMatchObject({ wfe: 1, ced: 0, rfr: 0 });
    expect(await after([2, ...draw.rptn(0, 300)])).toMatchObject({ ced: 0, rfr: 1, rff: 1 });
    expect(await after(Array(600).fill(0))).toMatchObject({ wfe: 0, wfr: 0, queued: 512, cer: 0 });
    expect(await rig.read(map.regions.fifo.base)).toBe(0x1ffff);
    expect([await events.read(), rig.simulation.get("irq")]).toEqual([
      { result: 1, ended: 0, area: 0, error: 0 },
      0n,
    ]);
    control.write({ abort: true });
    expect(await rig.read(map.regions.fifo.base)).toBe(0);
    expect(await after([0, ...text("AMOVE -1 0|DOT area=report-outside")])).toMatchObject({
      ced: 1,
      cer: 1,
      ard: 1,
    });
    expect(rig.simulation.get("irq")).toBe(1n);
  }));

test.each([
  [{ clocks: { memory: 80 } }, {}, "clocks.memory: the DRAM's timing allows 66 MHz"],
  [{ clocks: { memory: 30 } }, {}, "a line of up to 161 words takes 1312 memory clocks"],
  [{ memory: "fast" }, {}, "memory: this hardware has DRAM"],
  [{}, { memory: "fast", words: 65536 }, "160 words * 480 rows = 76800 words do not fit"],
])("%j is refused on %j", async (keys, built, message) => {
  const scene = await drawingScene(keys, 2 ** 20);
  expect(() => drawingDriver.player(scene, { ...DRAWING_DEFAULTS, ...built })).toThrow(message);
});
