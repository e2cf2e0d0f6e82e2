import { resolve } from "node:path";
import { describe, expect, test } from "vitest";
import { overlayMap } from "../../../../hdl/systems/overlay/map.js";
import { accessor } from "../../../../sim/drivers/accessor.js";
import { markedRows } from "../../../../sim/drivers/pixels.js";
import { loadScene } from "../../../../sim/scene/index.js";
import { expectExact, running, smallMode, studio } from "../../../sim/harness/fixtures.js";
import { take } from "../../../sim/media/fixtures.js";
import { randomOverlay } from "./random.js";

const pictures = studio();
const { photo, scene } = pictures;
const desktop = resolve("examples/pictures/desktop.png");

describe.each(["verilator", "builtin"])("on %s", (engine) => {
  test("the photograph matches the model", async () => {
    const video = { source: resolve("../shared/data/photos/chelsea.png"), rect: [40, 56, 480, 320] };
    const keys = { graphics: { source: desktop }, key: { index: 5 }, show: ["key+window"] };
    await expectExact(await scene({ system: "overlay", ...keys, video: { ...video, filter: "linear" } }), {
      engine,
    });
  });

  test("random scenes match the model", async () => {
    for (let seed = 100; seed < 132; seed++) {
      const keys = randomOverlay(pictures, seed, 200);
      // One build serves them all.
      if (engine === "verilator")
        Object.assign(keys, { paletteBits: 8, video: { ...keys.video, format: "rgb565" } });
      await expectExact(await scene(keys), { engine });
    }
  });
});

test("the example matches the model", async () => expectExact(await loadScene("examples/overlay.json")));

test("a scaled picture can be 1024x512 and more", async () => {
  const video = { source: photo(128, 64), rect: [3, 2, 1030, 520], filter: "linear" };
  await expectExact(await scene({ system: "overlay", mode: smallMode(1040, 524), video }));
});

test("360x240 at 60 frames a second goes in with no pixel lost while 640x480@60 is shown", async () => {
  const showing = (seed) =>
    scene({
      system: "overlay",
      clocks: { decoder: 6.75, memory: 33 },
      graphics: { source: desktop },
      video: { source: photo(360, 240, seed), input: "decoder", rect: [0, 0, 640, 480], filter: "linear" },
    });
  const scenes = await Promise.all([1, 2, 3].map(showing));
  await running(scenes[0], async ({ rig, hardware, expectShown }) => {
    const regs = accessor(overlayMap(hardware).registers, rig);
    const stalls = rig.stalls("decoder");
    const began = rig.cycles;
    // 429 clocks a line and 262 lines, as a television decoder at half width gives them.
    for (const { video } of scenes.slice(1)) {
      const rows = [...markedRows((await take(video.source.frames(), 1))[0], "rgb")];
      rows.forEach((row, y) => rig.queuePixels("decoder", row, 0, 69 + (y === 239 ? 22 * 429 : 0)));
    }
    await rig.runUntil("the decoder to finish", () => rig.simulation.queued(1) === 0);
    expect((rig.cycles - began) / 25.175e6).toBeLessThan(2 / 60);
    expect(rig.stalls("decoder")).toBe(stalls);
    await rig.run(800 * 525);
    await expectShown(scenes[2]);
    expect(await regs.display.counts.read()).toMatchObject({ underflows: 0 });
  });
});
