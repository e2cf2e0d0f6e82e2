// What the clients of one memory ask of it. docs/compositor.md gives the sums.
import { BURST_WORDS } from "../../../hdl/memory/port.js";
import type { LayerOptions } from "../../../hdl/video/layer-registers.js";
import { type Mode, total } from "../../../hdl/video/mode.js";
import { FRACTION_BITS } from "../../../hdl/video/scaler/axis.js";
import { blockRamRowClocks, type LayerDemand, type SteadyDemand } from "../bandwidth.js";
import type { LayerPlan } from "../layer.js";

export interface Reader {
  readonly plan: LayerPlan;
  readonly built: LayerOptions;
  /** That a pixel takes in memory. */
  readonly bits: number;
}

/** A write burst can come between every two read bursts. */
export const WRITES_SHARE = { none: 1, capture: 1.8, host: 2.3 } as const;

const rowClocks = ({ plan, built, bits }: Reader): number =>
  blockRamRowClocks(Math.ceil((plan.x.count * bits) / built.memory.width) + 1);

/** The most that it reads for one line of the screen. */
function lineClocks(reader: Reader): number {
  const { filter, y } = reader.plan;
  return rowClocks(reader) * (filter === "linear" && y.step > 2 ** FRACTION_BITS ? 2 : 1);
}

const sum = (numbers: readonly number[]): number => numbers.reduce((all, number) => all + number, 0);

/** Readers take turns by the burst, so each of the others can at worst halve one's pace. */
export function readDemands(readers: readonly Reader[], writesShare: number, lag: number): LayerDemand[] {
  return readers.map((reader) => {
    const own = rowClocks(reader);
    const others = readers.filter((other) => other !== reader);
    const waits = others.map((other) => Math.min(own + BURST_WORDS, 2 * lineClocks(other)));
    return { ...reader, lag, rowClocks: Math.ceil((own + sum(waits)) * writesShare) };
  });
}

/** A video input's line. */
export interface Inflow {
  readonly where: string;
  readonly pixels: number;
  readonly storedPixels: number;
  readonly storedWords: number;
  readonly linesPerSecond: number;
}

/** The store writes 8 words at a time, and pauses after each burst and each line. */
const STORE = { words: 8, pause: 7, line: 16 };

/** A video input cannot wait, so each line must be stored in the time that the readers leave. */
export function captureDemand(inflow: Inflow, readers: readonly Reader[], mode: Mode): SteadyDemand {
  const { where, pixels, storedPixels, storedWords, linesPerSecond } = inflow;
  const bursts = Math.ceil(storedWords / STORE.words) + 1;
  const writes = pixels + storedPixels + bursts * STORE.pause + STORE.line;
  const reads = sum(readers.map(lineClocks));
  const [inputKHz, screenKHz] = [linesPerSecond / 1e3, (1e3 * mode.clockMHz) / total(mode.h)];
  const leastMHz = Math.ceil((writes * inputKHz + reads * screenKHz) / 1e3);
  return {
    leastMHz,
    why:
      `${where}: memory is too slow: an input line takes ${writes} memory clocks at ${inputKHz.toFixed(1)} kHz, and a line of ` +
      `the screen ${reads} at ${screenKHz.toFixed(1)} kHz; use a smaller source, a lower rate or a memory clock of ${leastMHz} MHz`,
  };
}
