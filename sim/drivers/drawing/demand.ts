import { type DrawingOptions, hasDram } from "../../../hdl/systems/drawing/options.js";
import { READ_AHEAD } from "../../../hdl/systems/drawing/reader.js";
import { planningClocks } from "../../../hdl/systems/drawing/spans.js";
import { BURST_WORDS } from "../../../hdl/memory/port.js";
import { CYCLES, REFRESH_MICROSECONDS } from "../../../hdl/memory/static-column.js";
import { sizeBitsOf } from "../../../hdl/systems/options.js";
import { total } from "../../../hdl/video/mode.js";
import type { DrawingDram, DrawingScene, DrawingView } from "../../scene/systems/drawing.js";
import type { SteadyDemand } from "../bandwidth.js";
import { onScreen } from "../layer.js";

/** From vertical blank to the first word at the shifter, the words themselves aside. */
const RESTART = { memoryClocks: 80, pixelClocks: 24 };
/** Words that are sure to be waiting as a line begins, if the line before took no longer than it lasts. */
const HEAD_START = READ_AHEAD - 6 * BURST_WORDS;

/** The clocks that a word takes, and the most that a stretch's odd ends add. */
function costs(dram: DrawingDram | undefined): { word: number; ends: number } {
  if (!dram) return { word: 1, ends: 4 };
  const { accesses, clocks } = dram.access === "two_cycle" ? CYCLES.long : CYCLES.usual;
  return { word: (4 / dram.chips) * (clocks + CYCLES.opening / accesses), ends: 2 * CYCLES.opening };
}

/** The memory clock that the screen's dearest line needs. */
export function displayDemand(scene: DrawingScene, options: DrawingOptions): SteadyDemand {
  const { mode, bits, file } = scene;
  const dram = hasDram(options) ? scene.dram : undefined;
  const cost = costs(dram);
  const window = scene.window && onScreen(scene.window.rect, mode);
  const line = (band: DrawingView, spans: number, hidden: number) => {
    const pixels = (band.blank ? 0 : (mode.h.active - hidden) / band.zoom[0]) + hidden;
    const words = Math.ceil((pixels * bits) / 16) + spans;
    const planning = spans * planningClocks(sizeBitsOf(options), band.zoom[0] > 1) + 2;
    const reading = words * cost.word + spans * cost.ends;
    // DRAM is slow enough to hide the planning.
    return { words, clocks: Math.ceil(dram ? Math.max(reading, planning) : reading + planning) };
  };
  const { words, clocks } = [scene.upper, scene.base, scene.lower]
    .flatMap((band) => (band ? [line(band, 1, 0), ...(window ? [line(band, 3, window.width)] : [])] : []))
    .reduce((dearest, other) => (other.clocks > dearest.clocks ? other : dearest));
  const blanking = (total(mode.v) - mode.v.active) * total(mode.h) + mode.h.sync + mode.h.back;
  const perPixelClock = Math.max(
    clocks / total(mode.h),
    (clocks * (1 - HEAD_START / words)) / mode.h.active,
    (clocks + RESTART.memoryClocks) / Math.max(1, blanking - RESTART.pixelClocks),
  );
  const refreshMHz = dram ? (CYCLES.opening + CYCLES.usual.clocks) / REFRESH_MICROSECONDS : 0;
  const leastMHz = Math.ceil(10 * (perPixelClock * mode.clockMHz + refreshMHz)) / 10;
  return {
    leastMHz,
    why:
      `${file}: mode: memory is too slow: a line of up to ${words} words takes ${clocks} memory clocks and lasts ` +
      `${total(mode.h)} periods of ${mode.clockMHz} MHz, which needs a memory clock of ${leastMHz} MHz; ` +
      "use fewer bits a pixel, or a mode that is slower or has more blanking",
  };
}
