import { expect, test } from "vitest";
import { viewports as system } from "../../../../hdl/systems/viewports/index.js";
import { parseMode } from "../../../../hdl/video/modes/index.js";
import { commit } from "../../../../sim/drivers/display.js";
import { expectExact, smallMode } from "../../../sim/harness/fixtures.js";
import { atLeastClock, desk, inksOf, randomViewports, thicket, wordsWritten } from "./fixtures.js";
import { mustShow } from "./must-show.js";

const pictures = desk();
const { speckles, scene } = pictures;
const TWO = { viewports: 2, planes: 8, planesEach: 3 };

mustShow("builtin", [0, 1], 60);

test("an empty scene shows the background", async () => expectExact(await scene({ hardware: TWO })));

test.each([
  [{ viewports: 1, planes: 1, planesEach: 1 }, {}],
  [{ viewports: 3, planes: 2, planesEach: 2 }, { readback: false }],
  [{ viewports: 5, planes: 3, planesEach: 2 }, { lookahead: 32 }],
  [
    { viewports: 2, planes: 5, planesEach: 8 },
    { bufferWidth: 128, bufferHeight: 64 },
  ],
])("a build of %j %j matches the model", async (built, hardware) =>
  expectExact(await scene(randomViewports(pictures, 10 + built.viewports, 60, built)), { hardware }),
);

test.each([
  [8, 40, 256],
  [8, 300, 32],
  [1, 300, 64],
])(
  "the least memory clock carries a thicket of %i planes, %i wide, with %i clocks to answer",
  async (planes, width, lookahead) => {
    const keys = { mode: smallMode(width, 6), planes: speckles(width, 6), viewports: thicket(8, width - 16) };
    const dense = await scene({ ...keys, hardware: { viewports: 8, planes } });
    await expectExact(atLeastClock(dense, { lookahead }), { hardware: { lookahead } });
  },
);

test("a screen and a frame buffer can be as large as the build", async () => {
  const viewports = [
    { ...inksOf(0), planes: [0, 1, 2], scroll: [31, 31] },
    { ...inksOf(1), rect: [30, 29, 2, 3] },
  ];
  const full = await scene({ mode: smallMode(32, 32), planes: speckles(32, 32), viewports, hardware: TWO });
  const sizes = { maxSize: 32, bufferWidth: 32, bufferHeight: 32 };
  await expectExact(full, { hardware: { ...sizes, mode: full.mode, fixedMode: true } });
});

test.each(["+hsync +vsync", "-hsync -vsync"])("it follows another generator's %s", async (flags) => {
  const keys = randomViewports(pictures, 5, 60, { ...TWO, viewports: 4 });
  const shown = await scene({ ...keys, mode: smallMode(47, 23, flags) });
  await wordsWritten(shown, "builtin", { externalTiming: true }, async ({ rig, regs: { display } }) => {
    display.watch.write({ line: 9 });
    await commit(display, rig);
    display.events.write({ blank: 1, line: 1 });
    const start = rig.cycles;
    while (!(await display.events.read()).line) expect(rig.cycles - start).toBeLessThan(66 * 32);
    // Vertical blank begins with vsync, 7 lines before the picture.
    expect((rig.cycles - start) / 66).toSatisfy((lines) => Math.abs(lines - (7 + 9)) < 2);

    display.control.write({ enable: 0 });
    await commit(display, rig);
    const capture = rig.monitor.capture();
    await rig.runUntil("a frame", () => capture.frame);
    expect(new Set(capture.frame.data)).toEqual(new Set([0]));
  });
});

test("Icarus sees no X on the pins", async () => {
  const viewports = [{ rect: [1, 0, 9, 4], planes: [1, 6], ...inksOf(0, 2) }];
  const small = await scene({ mode: smallMode(8, 4), planes: speckles(8, 4), viewports, hardware: TWO });
  await expectExact(small, {
    engine: "icarus",
    hardware: { bufferWidth: 32, bufferHeight: 16, lookahead: 32 },
  });
});

test.each([
  [{ clocks: { memory: 2 } }, {}, /memory is too slow: 2 viewports .* use a memory clock of [\d.]+ MHz/],
  [{}, { viewports: 1 }, /viewports: this hardware has 1, not 2/],
  [{}, { planes: 4 }, /viewports\[1\]\.planes: this hardware has no plane above 3/],
  [{}, { planesEach: 1 }, /viewports\[1\]\.planes: this hardware has 1 for each viewport/],
  [{}, { bufferHeight: 16 }, /buffer: this hardware has room for 1024x16, not 40x20/],
])("%j on %j is refused with the reason", async (keys, hardware, message) => {
  const refused = await scene({ viewports: [{}, { planes: [0, 7] }], ...keys });
  await expect(expectExact(refused, { hardware })).rejects.toThrow(message);
});

test("a mode that the coordinates cannot reach is refused", () =>
  expect(() => system({ mode: parseMode("720p60") })).toThrow(/1280x720 does not fit a maxSize of 1024/));
