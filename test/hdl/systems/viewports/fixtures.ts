import { expect } from "vitest";
import { connect, later, module, output } from "../../../../hdl/core/index.js";
import { moves } from "../../../../hdl/lib/stream.js";
import { attachBlockRam } from "../../../../hdl/memory/block-ram.js";
import { viewportsCore } from "../../../../hdl/systems/viewports/core.js";
import { viewportsMap } from "../../../../hdl/systems/viewports/map.js";
import { attachHost, displayPorts } from "../../../../hdl/video/display.js";
import { fixedTiming } from "../../../../hdl/video/timing.js";
import { accessor } from "../../../../sim/drivers/accessor.js";
import { driverOf } from "../../../../sim/drivers/index.js";
import { viewportsDemands } from "../../../../sim/drivers/viewports/demands.js";
import { compareFrames } from "../../../../sim/harness/compare.js";
import { Rig } from "../../../../sim/harness/rig.js";
import { Random } from "../../../../sim/testbench/index.js";
import { smallMode, studio } from "../../../sim/harness/fixtures.js";
import { noise, png, take } from "../../../sim/media/fixtures.js";

/** Scenes on a 40x20 screen unless they say otherwise, and planes full of noise. */
export function desk() {
  const { file, scene } = studio();
  return {
    speckles: (width = 40, height = 20, seed = 1) =>
      file(png(width, height, 8, 0, noise(width * height, seed))),
    scene: (keys) => scene({ system: "viewports", mode: smallMode(40, 20), background: "#123456", ...keys }),
  };
}

/** Colours that no other viewport has. */
export const inksOf = (number, planes = 3) => ({
  colors: Array.from(
    { length: 2 ** planes },
    (_, d) => `#${Buffer.from([number + 32, d, 255 - d]).toString("hex")}`,
  ),
  edge: `#${Buffer.from([number + 32, 255, 255]).toString("hex")}`,
});

/** A scene that fits `hardware`, in which things move, resize, scroll, swap planes and rise. */
export function randomViewports(
  { speckles },
  seed,
  most = 60,
  hardware = { viewports: 16, planes: 8, planesEach: 3 },
) {
  const random = new Random(seed);
  const between = (low, high) => low + random.below(Math.floor(high) - low + 1);
  const oneOf = (...choices) => choices[random.below(choices.length)];
  const some = (low, high, make) => Array.from({ length: between(low, high) }, (_, n) => make(n));
  const length = (top) => (random.chance(0.3) ? between(1, 3) : between(4, top));
  const [width, height] = [between(20, most), between(12, most / 2)];
  const buffer = oneOf([width, height], [width, height], [length(2 * most), length(most)]);
  const rect = () => [between(-9, width), between(-6, height), length(width + 9), length(height + 6)];
  const scroll = () => [between(-300, 300), between(-300, 300)];
  const planes = (low, high) => some(low, high, () => random.below(hardware.planes));
  const viewports = some(oneOf(1, hardware.viewports), hardware.viewports, (number) => {
    const own = planes(1, hardware.planesEach);
    const { colors, edge } = inksOf(number, own.length);
    return {
      rect: rect(),
      planes: own,
      colors,
      edge: oneOf(edge, undefined),
      scroll: oneOf([0, 0], scroll()),
    };
  });
  const write = (n) => {
    const at = buffer.map((side) => random.below(side));
    const size = buffer.map((side, axis) => between(1, side - at[axis]));
    return {
      source: speckles(...size, seed + n + 1),
      at,
      mask: oneOf(255, random.below(256), random.below(256)),
    };
  };
  const change = () => {
    const viewport = random.below(viewports.length);
    const count = viewports[viewport].planes.length;
    const what = oneOf(
      { rect: rect() },
      { scroll: scroll() },
      { planes: planes(count, count) },
      { raise: true },
    );
    return { frame: between(1, 2), over: between(1, 2), viewport, ...what };
  };
  return {
    mode: smallMode(width, height, `${oneOf("+", "-")}hsync ${oneOf("+", "-")}vsync`),
    frames: 3,
    buffer,
    planes: speckles(...buffer, seed),
    writes: some(0, 3, write),
    viewports,
    changes: some(1, 8, change),
    hardware,
    clocks: oneOf({}, { host: between(5, 90) }),
  };
}

/** Sixteen viewports on a 64x32 screen, of which each overlaps another and each shows. */
export const SIXTEEN = [
  [4, 3, 56, 26],
  [-7, 8, 16, 9],
  [55, 10, 20, 8],
  [20, -5, 14, 11],
  [26, 25, 18, 30],
  [-3, -3, 10, 9],
  [57, 26, 9, 9],
  [12, 6, 24, 14],
  [28, 12, 22, 15],
  [30, -2, 1, 40],
  [31, 9, 2, 14],
  [-4, 15, 80, 1],
  [8, 17, 46, 2],
  [33, 16, 1, 1],
  [-1, 4, 2, 12],
  [63, 12, 2, 17],
].map((rect, number) => ({
  rect,
  planes: [number % 8, (number + 3) % 8, (number + 5) % 8],
  scroll: [5 * number, -3 * number],
  ...inksOf(number),
}));

/** The hardest on memory: over one whole screen, columns a pixel wide that each read from somewhere else. */
export const thicket = (count, left, pitch = 2) =>
  Array.from({ length: count }, (_, number) => ({
    rect: number ? [left + pitch * number - 1, 0, 1, 4096] : undefined,
    planes: [0],
    scroll: [7 * number + 1, number],
    colors: inksOf(number, 1).colors,
  }));

/** The scene with the slowest memory clock that its driver accepts. */
export function atLeastClock(scene, hardware = {}) {
  const demands = viewportsDemands(scene, { ...driverOf(scene).optionsFor(scene), ...hardware });
  return { ...scene, clocks: { memory: Math.max(...demands.map(({ leastMHz }) => leastMHz)) } };
}

/** The system with a count of the words written to its memory, and where it needs one a timing generator outside it. */
const instrumented = (options, mode) =>
  module("instrumented", { ...displayPorts(), words_written: output(32) }, (io, m) => {
    m.domain("host");
    const core = m.instance("core", viewportsCore(options), later);
    attachHost(m, io, core);
    connect(io.screen, core.screen);
    m.within("memory", () => {
      attachBlockRam(m, "frame_buffer", core.memory);
      const count = m.registered(io.words_written, { reset: 0 });
      m.when(moves(core.memory.write), () => count.set(count.add(1)));
    });
    if (!options.externalTiming) return;
    const { raster } = m.within("pixel", () => m.instance("outside", fixedTiming(mode), {}));
    connect(core.syncs, { hsync: raster.hsync, vsync: raster.vsync, de: raster.active });
  });

/** Plays a scene on `instrumented`, expects the model's frames, and returns the words written for each. */
export async function wordsWritten(scene, engine, hardware = {}, after?) {
  const driver = driverOf(scene);
  const options = { ...driver.optionsFor(scene), ...hardware };
  const player = driver.player(scene, options);
  const clocks = { host: 13, memory: 23 };
  const rig = await Rig.open(instrumented(options, scene.mode), { engine, mode: scene.mode, clocks });
  const written = [];
  try {
    for (const [index, expected] of (await take(driver.model(scene))).entries()) {
      const before = rig.simulation.get("words_written");
      await player.prepare(rig, index);
      const capture = rig.monitor.capture();
      await rig.runUntil("a frame", () => capture.frame);
      expect(compareFrames(index, expected, capture.frame)).toBeUndefined();
      written.push(Number(rig.simulation.get("words_written") - before));
    }
    await after?.({ rig, regs: accessor(viewportsMap(options).registers, rig) });
  } finally {
    await rig.close();
  }
  return written;
}
