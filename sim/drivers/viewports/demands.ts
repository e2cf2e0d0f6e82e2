// The least memory clock at which no word is late, wherever the scene's viewports are. docs/viewports.md has the sums.
import { InputError } from "../../../hdl/core/errors.js";
import { BUS_BYTES } from "../../../hdl/lib/bus.js";
import { placeRegisters } from "../../../hdl/lib/register-map.js";
import { longestRun } from "../../../hdl/memory/gather.js";
import { BURST_WORDS } from "../../../hdl/memory/port.js";
import { locatorLatency } from "../../../hdl/systems/viewports/locator.js";
import { viewportsMap } from "../../../hdl/systems/viewports/map.js";
import { sizesOf, type ViewportsOptions } from "../../../hdl/systems/viewports/options.js";
import { total } from "../../../hdl/video/mode.js";
import type { ViewportsScene } from "../../scene/systems/viewports.js";
import type { SteadyDemand } from "../bandwidth.js";

/** In memory clocks: the shortest burst, what each new stretch and each wrap add, and a word's way there and back. */
const COST = { request: 2, stretch: 5, wrap: 3, trip: 32 };
/** The clocks, of either kind, that crossing both ways takes. */
const CROSSING = 8;

export const viewportsDemands = (scene: ViewportsScene, options: ViewportsOptions): SteadyDemand[] => [
  reading(scene, options),
  committing(scene, options),
];

function demand(
  { file, mode }: ViewportsScene,
  sum: string,
  memoryClocks: number,
  pixelClocks: number,
): SteadyDemand {
  const leastMHz = Math.ceil((100 * mode.clockMHz * memoryClocks) / pixelClocks) / 100;
  const share = `${Math.ceil(memoryClocks)} memory clocks within ${Math.floor(pixelClocks)} pixel clocks at ${mode.clockMHz} MHz`;
  return {
    leastMHz,
    why: `${file}: memory is too slow: ${sum} ${share}; use a memory clock of ${leastMHz} MHz`,
  };
}

function reading(scene: ViewportsScene, options: ViewportsOptions): SteadyDemand {
  const { h } = scene.mode;
  const count = scene.viewports.length;
  const perWord = 2 ** sizesOf(options).laneBits;
  const run = longestRun(options.lookahead);
  const perPixel = 1 / perWord + 1 / Math.min(run, BURST_WORDS * perWord) + COST.wrap / scene.planes.width;
  const perLine = COST.stretch * Math.max(0, 2 * count - 1);
  const work = (pixels: number, lines: number): number =>
    Math.min(COST.request * pixels, perPixel * pixels + perLine * lines);
  const slack = options.lookahead - run - CROSSING;

  // A whole line must keep pace. Within a line, or across the end of one, the slack helps: there the worst is the longest
  // thicket of narrow viewports, or one of the two extremes.
  const cases = [[work(h.active, 1), total(h)]];
  for (const lines of [1, 2]) {
    const thicket = (perLine * lines) / Math.max(COST.request - perPixel, Number.EPSILON);
    for (const pixels of [0, Math.min(thicket, lines * h.active), lines * h.active])
      cases.push([work(pixels, lines) + COST.trip, pixels + (lines - 1) * (total(h) - h.active) + slack]);
  }
  const [clocks, time] = cases.reduce((worst, next) =>
    next[0] / next[1] > worst[0] / worst[1] ? next : worst,
  );
  return demand(scene, `${count} viewports at ${perWord} pixels a word can need`, clocks, time);
}

function committing(scene: ViewportsScene, options: ViewportsOptions): SteadyDemand {
  const { h, v } = scene.mode;
  const copied = options.readback
    ? 0
    : placeRegisters(viewportsMap(options).registers).at(-1)!.offset / BUS_BYTES + CROSSING;
  const needed = locatorLatency(options.viewports) + CROSSING + copied;
  const lines = (options.externalTiming ? 0 : v.front) + v.sync;
  // The background is taken as vsync ends at the output.
  const blank = lines * total(h) + Math.min(v.back * total(h) + h.sync + h.back, options.lookahead);
  if (blank <= needed) {
    throw new InputError(
      `${scene.file}: mode: settings take ${needed} pixel clocks to come into force, and vertical blank leaves ${blank}; use a mode with more blanking`,
    );
  }
  return demand(scene, "a commit takes", CROSSING + copied, blank - needed);
}
