// Works out whether each line of a layer is finished before the beam wants it. docs/overlay.md gives the sums.
import { InputError } from "../../hdl/core/errors.js";
import type { LayerOptions } from "../../hdl/video/layer-registers.js";
import { type Mode, total } from "../../hdl/video/mode.js";
import { FRACTION_BITS } from "../../hdl/video/scaler/axis.js";
import type { LayerPlan } from "./layer.js";

export type Demand = LayerDemand | SteadyDemand;

/** A client whose need is a plain sum. */
export interface SteadyDemand {
  readonly leastMHz: number;
  /** The file, the key and the sum. */
  readonly why: string;
}

export interface LayerDemand {
  readonly plan: LayerPlan;
  readonly built: LayerOptions;
  /** The memory clocks that fetching one source row takes, other clients' share included. */
  readonly rowClocks: number;
  /** Pixel clocks by which the design puts a frame's start off. */
  readonly lag?: number;
}

/** From vertical blank to a frame's first finished pixel, its own rows aside. */
const RESTART = { pixelClocks: 24, memoryClocks: 110 };
const PASS_OVERHEAD = 6;
const SKIP_CLOCKS = 2;
/** Nothing faster is worth simulating. */
const MOST_MHZ = 1000;

/** The memory clocks that a block RAM takes to give a row of so many words, with the arbiter's share. */
export const blockRamRowClocks = (words: number): number => Math.ceil(words * 1.07) + 14;

/** The memory clocks of work for each line on the screen. */
function lineCosts({ plan, rowClocks }: LayerDemand): number[] {
  const { x, y, shown, filter } = plan;
  const [taking, making] = [
    Math.max(x.count + PASS_OVERHEAD, rowClocks),
    Math.max(x.count, shown.width) + PASS_OVERHEAD,
  ];
  let newest = -1;
  return Array.from({ length: shown.height }, (_, line) => {
    const passed = Math.min(Math.floor((y.start + line * y.step) / 2 ** FRACTION_BITS), y.count - 1) - newest;
    const taken = Math.min(passed, filter === "linear" ? 2 : 1);
    newest += passed;
    return taken ? (passed - taken) * SKIP_CLOCKS + (taken - 1) * taking + Math.max(taking, making) : making;
  });
}

/** The first line that would be late, or -1. Times are in pixel clocks from the start of vertical blank. */
function firstLate(demand: LayerDemand, costs: readonly number[], mode: Mode, memoryMHz: number): number {
  const { shown } = demand.plan;
  const { h, v } = mode;
  const pace = mode.clockMHz / memoryMHz;
  const wantedAt = (line: number): number =>
    (total(v) - v.active + shown.y + line) * total(h) + h.sync + h.back + shown.x;
  const linesQueued = Math.floor(demand.built.queuePixels / shown.width);
  // A line that the queue cannot hold whole must be finished while the beam takes it.
  const grace = linesQueued ? 0 : shown.width - demand.built.queuePixels;
  let finished = RESTART.pixelClocks + (demand.lag ?? 0) + RESTART.memoryClocks * pace;
  return costs.findIndex((cost, line) => {
    const behind = line - Math.max(linesQueued, 1);
    finished = Math.max(finished, behind < 0 ? 0 : wantedAt(behind) + grace) + cost * pace;
    return finished > wantedAt(line) + grace;
  });
}

/** Refuses a memory clock that cannot carry the layers, with the sum that shows why. */
export function checkBandwidth(demands: readonly Demand[], mode: Mode, memoryMHz: number): void {
  for (const demand of demands) {
    if ("why" in demand) {
      if (demand.leastMHz > memoryMHz) throw new InputError(demand.why);
      continue;
    }
    const costs = lineCosts(demand);
    const late = firstLate(demand, costs, mode, memoryMHz);
    if (late < 0) continue;
    const lineClocks = Math.floor((total(mode.h) * memoryMHz) / mode.clockMHz);
    const most = costs.reduce((a, b) => Math.max(a, b));
    const least = leastMHz(demand, mode);
    throw new InputError(
      `${demand.plan.where}: memory is too slow: a line takes up to ${most} memory clocks (rows of ${demand.plan.x.count} pixels, ` +
        `${demand.plan.shown.width} shown) and lasts ${total(mode.h)} x ${memoryMHz} / ${mode.clockMHz} MHz = ${lineClocks}, so line ${late} would be late; ` +
        (least > MOST_MHZ
          ? "use a smaller source or a mode with more blanking"
          : `use a smaller source or a memory clock of ${least} MHz`),
    );
  }
}

function leastMHz(demand: Demand, mode: Mode): number {
  if ("why" in demand) return demand.leastMHz;
  const costs = lineCosts(demand);
  let [tooSlow, enough] = [0, MOST_MHZ + 1];
  while (enough - tooSlow > 1) {
    const middle = Math.floor((tooSlow + enough) / 2);
    if (firstLate(demand, costs, mode, middle) < 0) enough = middle;
    else tooSlow = middle;
  }
  return enough;
}

/** The scene's own memory clock if it carries the layers; with none given, the least that does, from 1.3 pixel clocks up. */
export function chooseMemoryMHz(demands: readonly Demand[], mode: Mode, given?: number): number {
  const least = demands.reduce(
    (most, demand) => Math.max(most, Math.min(leastMHz(demand, mode), MOST_MHZ)),
    Math.ceil(1.3 * mode.clockMHz),
  );
  checkBandwidth(demands, mode, given ?? least);
  return given ?? least;
}
