// The video input. The quick suite runs these on the built-in engine, and the long one on Verilator.
import { expect, test } from "vitest";
import { compositorMap } from "../../../../hdl/systems/compositor/index.js";
import { COMPOSITOR_DEFAULTS } from "../../../../hdl/systems/compositor/options.js";
import { accessor } from "../../../../sim/drivers/accessor.js";
import { camera, cameraTiming } from "../../../../sim/drivers/composed/camera.js";
import { commit } from "../../../../sim/drivers/display.js";
import { CAMERA_BITS } from "../../../../sim/drivers/host.js";
import { expectExact, modelFrame, running } from "../../../sim/harness/fixtures.js";
import { take } from "../../../sim/media/fixtures.js";
import { which } from "./fixtures.js";

/** 125 clocks by 80 lines, 60 times a second. */
const MODE = "0.6 100 105 115 125 72 74 76 80";
const FRAME = 125 * 80;
const INPUT = { width: 45, height: 30 };
const CAMERA_FEED = 1;
const PICTURES = 5;

export function testCapture(engine, { scene, photo, film }) {
  // On Verilator the committed build, which is compiled anyway; otherwise the least that will do.
  const options = { engine, hardware: engine === "verilator" ? COMPOSITOR_DEFAULTS : undefined };
  const still = { source: photo(6, 4, 99) };
  const showing = (source, rate, keys = {}) =>
    scene({
      mode: MODE,
      clocks: { memory: 1 },
      layers: [
        still,
        still,
        { source, crop: [2, 1, 40, 28], capture: { size: [33, 24], rate }, rect: [3, 9, 90, 36] },
      ],
      ...keys,
    });

  /** The camera goes round a few pictures. `seen` gives the number of the one in each frame, or -1 for a mixture. */
  async function filming(rate, work) {
    const sources = Array.from({ length: PICTURES }, (_, at) => photo(INPUT.width, INPUT.height, at + 1));
    const scenes = await Promise.all(sources.map((source) => showing(source, rate)));
    const frames = await Promise.all(scenes.map(modelFrame));
    const pictures = await Promise.all(
      scenes.map(async ({ layers }) => (await take(layers[2].capture.input.frames(), 1))[0]),
    );
    const lens = camera(cameraTiming("", INPUT, rate), async (frame) => pictures[frame % PICTURES]);
    const withRig = async ({ rig, hardware }) => {
      const { layer2, display } = accessor(compositorMap(hardware).registers, rig);
      const seen = async (count) => {
        const captures = Array.from({ length: count }, () => rig.monitor.capture());
        await rig.run((count + 1) * FRAME);
        return captures.map(({ frame }) => which(frame, frames));
      };
      rig.plugIn("decoder", lens);
      await rig.run(2 * FRAME);
      await work({ rig, lens, seen, display, regs: layer2.capture, map: compositorMap(hardware) });
      expect(await display.counts.read()).toMatchObject({ underflows: 0 });
    };
    await running(scenes[0], withRig, options);
  }

  /** The input frames that pass from each frame of the screen to the next. */
  const stepsOf = (seen) => seen.slice(1).map((number, at) => (number - seen[at] + PICTURES) % PICTURES);

  test.each([
    [50, [0, 0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1]],
    [75, [1, 1, 1, 1, 1, 1, 1, 1, 1, 2, 2, 2]],
  ])("capture at %i Hz is measured, and never torn on a 60 Hz screen", (rate, steps) =>
    filming(rate, async ({ rig, seen, regs, display }) => {
      const numbers = await seen(13);
      expect(numbers).not.toContain(-1);
      expect(stepsOf(numbers).sort()).toEqual(steps);
      expect(await regs.input.read()).toEqual(INPUT);
      expect(Math.abs((await regs.period.read()).clocks - 1e6 / rate)).toBeLessThan(20);
      // The same test can fail: with the three buffers made one, frames tear.
      regs.spacing.write({ words: 0 });
      await commit(display, rig);
      expect(await seen(6)).toContain(-1);
    }),
  );

  test.each([50, 75])("a clip captured at %i Hz matches the model", async (rate) =>
    expectExact(await showing(film(INPUT.width, INPUT.height, 9), rate, { frames: 6 }), options),
  );

  const OUTAGES = {
    "its samples stop": (rig, _, clocks) => {
      rig.simulation.push(CAMERA_FEED, Uint32Array.of(0, 0, 0, 1, clocks));
      return new Uint32Array(0);
    },
    "its pins go low": (_, __, clocks) => new Uint32Array(clocks),
    "its pins freeze": (_, last, clocks) => new Uint32Array(clocks).fill(last),
  };

  test.each(Object.keys(OUTAGES).map((outage, at) => [outage, at % 2 ? 75 : 50]))(
    "the last whole frame holds when, in mid-line, %s; and capture at %i Hz comes back",
    (outage, rate) =>
      filming(rate, async ({ rig, lens, seen, regs }) => {
        const isPixel = (sample) => (sample >> CAMERA_BITS.de) & 1;
        async function* interrupted() {
          let line = await lens.next();
          for (let rows = 0; !line.some(isPixel) || ++rows < 7; line = await lens.next()) yield line;
          const cut = line.findIndex(isPixel) + 17;
          yield line.subarray(0, cut);
          yield OUTAGES[outage](rig, line[cut - 1], Math.round((7.5 * lens.frameClocks * rate) / 60));
          // It returns in the middle of some other line.
          await lens.next();
          yield (await lens.next()).subarray(cut + 5);
          for (;;) yield await lens.next();
        }
        const lines = interrupted();
        regs.state.write({ lost: 1, broken: 1 });
        expect(await regs.state.read()).toMatchObject({ present: 1, lost: 0 });
        rig.plugIn("decoder", { ...lens, next: async () => (await lines.next()).value });
        const during = await seen(5);
        expect(await regs.state.read()).toMatchObject({ present: 0, lost: 1 });
        expect(stepsOf(during).slice(1)).toEqual([0, 0, 0]);
        const after = await seen(8);
        expect([...during, ...after]).not.toContain(-1);
        expect(new Set(after.slice(-4)).size).toBeGreaterThanOrEqual(3);
        expect([await regs.state.read(), await regs.input.read()]).toMatchObject([{ present: 1 }, INPUT]);
      }),
  );

  test("the host reads and writes a layer's memory while it is captured into and shown", () =>
    filming(75, async ({ rig, seen, map }) => {
      const free = map.regions.layer2_window.base + 0x8000;
      const words = Uint32Array.from({ length: 3000 }, (_, at) => Math.imul(at + 1, 0x9e3779b1));
      await rig.writeWords(free, words);
      expect(await seen(3)).not.toContain(-1);
      for (let at = 0; at < words.length; at += 97) expect(await rig.read(free + 4 * at)).toBe(words[at]);
    }));
}
