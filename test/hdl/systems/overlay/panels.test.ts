import { expect, test } from "vitest";
import { overlayMap } from "../../../../hdl/systems/overlay/map.js";
import { accessor } from "../../../../sim/drivers/accessor.js";
import { commit } from "../../../../sim/drivers/display.js";
import { panelFor } from "../../../../sim/drivers/panel.js";
import { markedRows } from "../../../../sim/drivers/pixels.js";
import { play } from "../../../../sim/harness/play.js";
import { expectExact, running, smallMode, studio } from "../../../sim/harness/fixtures.js";
import { rgbPng, take } from "../../../sim/media/fixtures.js";
import { expectSteadyGreys, greyBars, panelFrames } from "./panel-checks.js";

const pictures = studio();
const { file, photo, indexed, scene } = pictures;
const overlay = (width, height, keys) =>
  scene({ system: "overlay", mode: smallMode(width, height), ...keys });
const [LINE, FRAME] = [67, 67 * 39];
/** About 70/60 of the screen's rate, as on the full-size panel. */
const stn = (wiring = {}) => ({ type: "stn", rate: 4500, ...wiring });
const desktop = { source: indexed(48, 30) };

test("a TFT of 3 bits a channel shows a smooth ramp when averaged", async () => {
  const ramp = Array.from({ length: 256 }, (_, value) => 0x010101 * value);
  const graphics = { source: file(rgbPng(1, ramp)), rect: [0, 0, 4, 1024] };
  const shown = await overlay(4, 1024, { frames: 4, graphics, panel: { type: "tft", bits: 3 } });
  const [means, levels] = [new Array(256).fill(0), new Set()];
  await play(shown, { engine: "builtin" }, ({ data }) =>
    data.forEach((value, at) => {
      means[Math.floor(at / 48)] += value / 192;
      levels.add(value);
    }),
  );
  expect(levels.size).toBe(8);
  expect(means.filter((mean, value) => Math.abs(mean - value) > 1.5)).toEqual([]);
  expect(means.filter((mean, value) => mean < means[value - 1] - 1e-9)).toEqual([]);
  expect(new Set(means.map((mean) => mean.toFixed(3))).size).toBe(7 * 32 + 1);
});

test.each([
  [1, "+hsync +vsync"],
  [6, ""],
])("a TFT of %i bits matches the model with syncs %j", async (bits, flags) => {
  const keys = { frames: 5, graphics: desktop, video: { source: photo(9, 9) }, panel: { type: "tft", bits } };
  await expectExact(await overlay(0, 0, { ...keys, mode: smallMode(21, 13, flags) }));
});

test.each([
  { color: true, bits: 8, reversed: true, biasLines: 4, loadClocks: 3 },
  { color: true, scans: 1, inverted: true, earlyMarker: true, blankLines: 2 },
  { bits: 8, earlyMarker: true, biasLines: 1, rate: 1500 },
])("an STN panel with %j matches the model", async (wiring) =>
  expectExact(await overlay(48, 30, { graphics: desktop, panel: stn(wiring) })),
);

test("an STN panel shows 16 greys in order, and none flickers as a whole", async () =>
  running(await overlay(48, 30, { ...greyBars(pictures, 48, 30), panel: stn() }), async ({ rig }) =>
    expectSteadyGreys(await panelFrames(rig, 15), 48),
  ));

/** Black and white, so that one frame of the panel is the whole picture. */
const checks = (seed) => {
  const colours = Array.from({ length: 48 * 30 }, (_, at) => (((at * at * seed) >> 3) % 3 ? 0 : 0xffffff));
  return { colours, keys: { graphics: { source: file(rgbPng(48, colours)) }, panel: stn() } };
};
const expectDots = (dots, { colours }) => expect(dots.join("")).toBe(colours.map((c) => c & 1).join(""));
const live = async (keys, work, hardware?) =>
  running(
    await overlay(48, 30, { clocks: { memory: 21 }, ...keys }),
    (tools) => work({ ...tools, regs: accessor(overlayMap(tools.hardware).registers, tools.rig) }),
    { hardware },
  );

test("the video buffer converts the timing, and either use is back within two frames of a switch", async () => {
  const picture = checks(5);
  const { graphics } = picture.keys;
  const video = { source: photo(24, 15), input: "decoder", rect: [3, 2, 40, 25] };
  const [withVideo, without] = await Promise.all(
    [{ graphics, video }, { graphics }].map((keys) => overlay(48, 30, keys)),
  );
  const rows = [...markedRows((await take(withVideo.video.source.frames(), 1))[0], "rgb")];
  await live(picture.keys, async ({ rig, regs, hardware, load, nextFrame, expectShown }) => {
    const firstWord = () => rig.read(overlayMap(hardware).regions.video_window.base);
    await load(withVideo);
    await expectShown(withVideo);
    const videoWord = await firstWord();
    // The decoder runs on throughout, a little faster than the screen and out of step with it.
    for (let frame = 0; frame < 40; frame++) rows.forEach((row) => rig.queuePixels("decoder", row, 3, 80));
    const switchTo = async (enable) => {
      regs.stn.control.write({ enable });
      await commit(regs.display, rig);
    };
    for (const wait of [0, 777, 1900]) {
      await rig.run(wait);
      await switchTo(true);
      const began = rig.cycles;
      await rig.runUntil("DISPON", () => rig.simulation.get("stn_dispon") === 1n);
      expect(rig.cycles - began).toBeLessThan(2 * FRAME);
      expectDots((await panelFrames(rig, 1))[0], picture);
      await expectShown(without);
      const dots = picture.colours.slice(0, 4).reduceRight((word, colour) => 16 * word + (colour & 15), 0);
      expect([(await firstWord()) & 0xffff, (await regs.stn.state.read()).showing]).toEqual([dots, 1]);

      await switchTo(false);
      const [, , third] = [rig.monitor.capture(), rig.monitor.capture(), nextFrame()];
      await expectShown(withVideo, await third);
      expect([await firstWord(), rig.simulation.get("stn_dispon")]).toEqual([videoWord, 0n]);
    }
    expect(await regs.stn.state.read()).toMatchObject({ late: 0, late_count: 0, converting: 0 });
  });
});

test("a new picture reaches the panel, and a reset of any clock does no lasting harm", async () => {
  const [first, second] = [checks(5), checks(7)];
  const next = await overlay(48, 30, second.keys);
  await live(first.keys, async ({ rig, load }) => {
    expectDots((await panelFrames(rig, 1))[0], first);
    for (const domain of ["host", "pixel", "panel", "memory"]) {
      // A reset breaks the timing of its own pins, and only that.
      if (domain !== "host" && domain !== "panel") rig.monitor = { sample: () => undefined };
      if (domain === "panel") rig.panel = { sample: () => undefined };
      await rig.run(11 * LINE + 20);
      for (const level of [1n, 0n]) {
        rig.simulation.set(`${domain}_rst`, level);
        await rig.run(30);
      }
      if (domain === "panel") rig.panel = panelFor(next, next.panel);
      await load(next);
      await rig.run(2 * FRAME);
      expectDots((await panelFrames(rig, 1))[0], second);
    }
  });
});

test.each([
  [{ panel: stn(), video: { source: photo(2, 2) } }, /video: an STN panel takes the video buffer/],
  [
    { panel: stn({ bits: 8 }), mode: smallMode(44, 30) },
    /panel: .* multiple of 8; change the mode from 44x30/,
  ],
  [{ panel: stn(), mode: smallMode(48, 31) }, /needs an even height/],
  [{ panel: stn(), text: { blinkFrames: 3 } }, /text\.blinkFrames: .* cannot show blinking/],
  [{ panel: { type: "crt" } }, /panel.*"tft".*"stn"/],
  [{ panel: stn({ color: true }), hardware: { videoWords: 1000 } }, /panel: .* word 1080 of 1000/],
  [
    { panel: stn({ rate: 40_000 }), clocks: { memory: 14 } },
    /panel: memory is too slow: .* memory clock of \d+ MHz/,
  ],
])("%j is refused", (keys, message) =>
  expect(overlay(48, 30, keys).then(expectExact)).rejects.toThrow(message),
);
