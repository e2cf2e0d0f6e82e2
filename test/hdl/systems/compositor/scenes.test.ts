import { expect, test } from "vitest";
import { designOf } from "../../../../gen/catalog/index.js";
import { toVerilog } from "../../../../gen/verilog/index.js";
import { compositorMap } from "../../../../hdl/systems/compositor/index.js";
import { compositorDriver } from "../../../../sim/drivers/compositor/index.js";
import { Monitor } from "../../../../sim/harness/monitor.js";
import { Random } from "../../../../sim/testbench/index.js";
import { expectExact, modelFrame, running, smallMode } from "../../../sim/harness/fixtures.js";
import { testCapture } from "./capture.js";
import { randomCompositor, which, windows } from "./fixtures.js";
import { testWindows } from "./windows.js";

const pictures = windows();
const { scene, photo, glass, film } = pictures;

test.each([...Array(8).keys()])("random scene %i matches the model", async (seed) =>
  expectExact(await scene(randomCompositor(pictures, seed))),
);

testWindows("builtin", pictures);
testCapture("builtin", pictures);

test("an empty scene shows the background", async () => expectExact(await scene({ background: "#fa0" })));

test.each([
  ["opaque layers", {}],
  ["layers that blend and change places", { alpha: 99 }],
])("text lies over %s, and may hang off the screen", async (_, keys) => {
  const layers = [{ source: photo(40, 20) }, { source: photo(9, 9, 2), ...keys }];
  const changes = [{ frame: 1, layer: 0, raise: true }];
  const text = { lines: ["Aé─xyz", "g"], at: [3, 1], foreground: 6, background: "alpha" in keys ? 0 : 9 };
  await expectExact(await scene({ frames: 2, layers, changes, text }));
});

test.each([
  [{ text: { lines: ["a", "\v"] } }, /text\.lines\[1\]: the font has no glyph for U\+000B/],
  [{ text: { lines: ["a"] }, selectBy: "runs" }, /text: a map or runs show one layer/],
  [{ text: { lines: ["a"] }, hardware: { layers: 8 } }, /text: takes the place of one of the 8/],
])("%j is refused", (keys, message) => expect(scene(keys)).rejects.toThrow(message));

test.each(["each", "shared"])("clips from the host show frame by frame, with %s memory", async (memory) => {
  const layers = [
    { source: film(12, 9, 4), rect: [2, 2, 30, 15] },
    { source: film(7, 5, 2), format: "rgb565" },
  ];
  await expectExact(await scene({ frames: 5, layers, hardware: { memory } }));
});

test("a plain frame buffer has no scaler, blender, selector or video input", async () => {
  const modulesFor = async (keys) => {
    const options = compositorDriver.optionsFor(await scene(keys));
    return [...toVerilog(designOf("compositor", options).top).keys()].join(" ");
  };
  const plain = { layers: [{ source: photo(40, 20), format: "rgb565" }] };
  const rich = {
    layers: [{ source: photo(4, 2), rect: [0, 0, 9, 9], alpha: 9, capture: {} }],
    selectBy: "runs",
  };
  const [few, many] = [await modulesFor(plain), await modulesFor(rich)];
  for (const part of ["scale", "stepper", "blend", "run_decoder", "capture"])
    expect([part, few.includes(part), many.includes(part)]).toEqual([part, false, true]);
  await expectExact(await scene(plain));
});

test.each([true, false])("settings written at any moment change together (readback %s)", async (readback) => {
  const [under, over] = [photo(16, 10), glass(9, 9)];
  // The last pixel of the screen is covered, and blanking is short, so a commit that came early would show.
  const showing = (rect, alpha) =>
    scene({
      mode: "10 40 41 42 43 20 21 22 40",
      clocks: { memory: 31 },
      layers: [
        { source: under, rect: [0, 0, 40, 20], alpha },
        { source: over, format: "argb8888", rect, alpha: 255 - alpha },
      ],
    });
  const scenes = [await showing([20, 5, 20, 15], 200), await showing([-3, -1, 43, 21], 90)];
  const frames = await Promise.all(scenes.map(modelFrame));
  const work = async ({ rig, load, nextFrame }) => {
    for (let step = 1; step <= 8; step++) {
      const captures = Array.from({ length: 5 }, () => rig.monitor.capture());
      await rig.run(step * 211);
      await load(scenes[step % 2]);
      await rig.run(2 * 43 * 40);
      await nextFrame();
      const seen = captures.map(({ frame }) => which(frame, frames)).join("");
      expect(seen).toMatch(new RegExp(`^${(step - 1) % 2}*${step % 2}+$`));
    }
  };
  await running(scenes[0], work, { hardware: { readback } });
});

test.each(["decoder", "pixel", "memory"])(
  "a reset of the %s clock in mid-frame does no lasting harm",
  async (domain) => {
    const layers = [
      { source: photo(21, 9), rect: [0, 0, 40, 20], capture: {} },
      { source: glass(9, 9), format: "argb8888" },
    ];
    const shown = await scene({ layers, selectBy: "runs", hardware: { memory: "shared" } });
    await running(shown, async ({ rig, load, expectShown }) => {
      for (const delay of [400, 913, 1500]) {
        await rig.run(delay);
        rig.simulation.set(`${domain}_rst`, 1n);
        rig.simulation.run(`${domain}_clk`, 2);
        rig.simulation.set(`${domain}_rst`, 0n);
        if (domain !== "decoder") {
          rig.simulation.run("pixel_clk", domain === "memory" ? 4000 : 4);
          rig.simulation.take(0);
          rig.monitor = new Monitor(shown.mode);
        }
        if (domain === "memory") await load(shown);
        await rig.run(4000);
        await expectShown(shown);
      }
    });
  },
);

test.each(["rgb565", "rgb888"])(
  "the host reads back what it wrote beside a picture in %s",
  async (format) => {
    const shown = await scene({ layers: [{ source: photo(40, 20), format }] });
    await running(shown, async ({ rig, hardware, expectShown }) => {
      const free = compositorMap(hardware).regions.layer0_window.base + 0x2000;
      const random = new Random(1);
      const held = new Uint32Array(128);
      // Runs of any length start anywhere, so they end inside bursts, cross them and overlap one another.
      for (let round = 0; round < 60; round++) {
        const [first, at] = [random.below(88), random.below(128)];
        const words = Uint32Array.from({ length: 1 + random.below(40) }, () => Number(random.bits(32)));
        held.set(words, first);
        await rig.writeWords(free + 4 * first, words);
        for (const word of [first + words.length - 1, at])
          expect(await rig.read(free + 4 * word)).toBe(held[word]);
      }
      await expectShown(shown);
    });
  },
);

test("Icarus sees no X on the pins", async () => {
  const layers = [
    { source: photo(3, 2), rect: [1, 1, 6, 3], filter: "linear", capture: {} },
    { source: glass(3, 3), format: "argb8888", alpha: 200 },
  ];
  const keys = { mode: smallMode(8, 4), layers, selectBy: "runs", hardware: { layers: 3 } };
  await expectExact(await scene(keys), { engine: "icarus", hardware: { words: 64, selectWords: 64 } });
});

test.each([
  [{}, { words: 512 }, /layers\[0\]: .* memory of 512 words, and 30 words x 20 rows = 600/],
  [{ alpha: 9 }, { alpha: false }, /layers\[0\]\.alpha: this hardware has no alpha/],
  [{ capture: {} }, { capture: "none" }, /layers\[0\]\.capture: this hardware has no video input/],
  [{ format: "rgb565" }, { format: "rgb888" }, /layers\[0\]\.format: this hardware has rgb888/],
  [{ rect: [0, 0, 9, 9] }, { filter: "none" }, /layers\[0\]: this hardware/],
])("a layer with %j is refused by a build with %j", async (keys, hardware, message) =>
  expect(
    expectExact(await scene({ layers: [{ source: photo(30, 20), ...keys }] }), { hardware }),
  ).rejects.toThrow(message),
);
