// How windows are chosen and moved. The quick suite runs these on the built-in engine, and the long one on Verilator.
import { expect, test } from "vitest";
import { connect, later, module, output } from "../../../../hdl/core/index.js";
import { moves } from "../../../../hdl/lib/stream.js";
import { attachBlockRam } from "../../../../hdl/memory/block-ram.js";
import { compositorCore } from "../../../../hdl/systems/compositor/index.js";
import { COMPOSITOR_DEFAULTS } from "../../../../hdl/systems/compositor/options.js";
import { displayPorts } from "../../../../hdl/video/display.js";
import { compositorDriver } from "../../../../sim/drivers/compositor/index.js";
import { cosimulate } from "../../../../sim/harness/cosimulate.js";
import { Rig } from "../../../../sim/harness/rig.js";
import { colourAt } from "../../../../sim/media/picture.js";
import { expectExact, smallMode } from "../../../sim/harness/fixtures.js";
import { rgbPng, take } from "../../../sim/media/fixtures.js";
import { EIGHT_LAYERS, which } from "./fixtures.js";

const BUILD_FOR = { rectangles: COMPOSITOR_DEFAULTS, map: COMPOSITOR_DEFAULTS, runs: EIGHT_LAYERS };

/** A compositor with one memory, and a count of the words written to that. */
const countingWrites = (options) =>
  module("counting_writes", { ...displayPorts(), writes: output(32) }, (io, m) => {
    const core = m.instance("core", compositorCore(options), later);
    connect([core.host, io.irq, io.screen], [io.host, core.irq, core.screen]);
    m.within("memory", () => {
      attachBlockRam(m, "ram", core.memory);
      const writes = m.registered(io.writes, { reset: 0 });
      m.when(moves(core.memory.write), () => writes.set(writes.add(1)));
    });
  });

export function testWindows(engine, { scene, photo, glass, indexed, grey, file }) {
  async function framesOf(keys) {
    const frames = [];
    const options = { engine, hardware: engine === "verilator" ? BUILD_FOR[keys.selectBy] : undefined };
    const verdict = await cosimulate(await scene(keys), options, ({ actual }) => void frames.push(actual));
    expect(verdict).toMatchObject({ mismatches: [], underflows: 0 });
    return frames;
  }

  test("rectangles, a map and runs give the same frames", async () => {
    const layers = [
      { source: photo(30, 12, 1), rect: [-2, 1, 35, 17], filter: "linear" },
      { source: photo(9, 9, 2), rect: [20, -3, 27, 15] },
      { source: photo(7, 5, 3), rect: [21, 6, 1, 20] },
    ];
    const changes = [
      { frame: 1, layer: 0, raise: true },
      { frame: 2, layer: 2, rect: [30, 9, 10, 11] },
    ];
    const showing = (selectBy) => framesOf({ frames: 3, background: "#123", layers, changes, selectBy });
    const byRectangles = await showing("rectangles");
    expect(byRectangles.map((frame) => which(frame, byRectangles))).toEqual([0, 1, 2]);
    for (const selectBy of ["map", "runs"])
      expect((await showing(selectBy)).map((frame) => which(frame, byRectangles))).toEqual([0, 1, 2]);
  });

  test.each(["map", "runs"])("selection by %s shows a round window", async (selectBy) => {
    const colours = [0x0000ff, 0xffff00];
    const inCircle = (x, y) => Number(Math.hypot(x - 22, y - 9) < 8);
    const layers = colours.map((colour) => ({ source: file(rgbPng(1, [colour])), rect: [0, 0, 40, 20] }));
    const [{ data }] = await framesOf({ layers, select: grey(40, 20, inCircle), selectBy });
    const places = [...Array(40 * 20).keys()];
    expect(places.map((at) => colourAt(data, 3 * at))).toEqual(
      places.map((at) => colours[inCircle(at % 40, Math.floor(at / 40))]),
    );
  });

  test("moving, resizing, raising, fading and swapping write no picture memory", async () => {
    const moving = await scene({
      frames: 6,
      hardware: { memory: "shared" },
      layers: [{ source: photo(16, 10, 1) }, { source: photo(12, 8, 2), rect: [4, 4, 12, 8] }],
      changes: [
        { frame: 1, layer: 1, rect: [9, -2, 12, 8] },
        { frame: 2, layer: 1, rect: [9, -2, 29, 19] },
        { frame: 3, layer: 0, raise: true },
        { frame: 4, layer: 0, alpha: 100 },
        { frame: 5, layer: 1, source: photo(12, 8, 3) },
      ],
    });
    const options = compositorDriver.optionsFor(moving);
    const player = compositorDriver.player(moving, options);
    const expected = await take(compositorDriver.model(moving));
    const rig = await Rig.open(countingWrites(options), {
      engine,
      mode: moving.mode,
      clocks: { memory: 23 },
    });
    try {
      for (const index of expected.keys()) {
        await player.prepare(rig, index);
        const capture = rig.monitor.capture();
        await rig.runUntil("a frame", () => capture.frame);
        expect(which(capture.frame, expected)).toBe(index);
        expect(Number(rig.simulation.get("writes"))).toBe(16 * 10 + 2 * 12 * 8);
      }
    } finally {
      await Promise.all([player.close(), rig.close()]);
    }
  });

  test("eight scaled, blended layers give a pixel a clock, from a memory clock no faster than the screen's", async () => {
    const layers = EIGHT_LAYERS.format.map((format, at) => ({
      ...(format === "indexed"
        ? { source: indexed(60, 9, 200), format: "index8" }
        : { source: glass(50 + 5 * at, 5 + at, at), format, filter: "linear" }),
      rect: [0, 0, 100, 12],
      alpha: 200 - 15 * at,
    }));
    const shown = await scene({ mode: smallMode(100, 12), frames: 2, clocks: { memory: 10 }, layers });
    await expectExact(shown, { engine, hardware: EIGHT_LAYERS });
  });
}
