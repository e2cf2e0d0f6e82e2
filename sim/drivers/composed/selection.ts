// The select map and the run lengths, as the words that go into the selector's memory.
import { SELECT_BITS } from "../../../hdl/video/compose/select.js";
import { type Size, wholeOf } from "../../media/picture.js";
import type { Stack } from "../../scene/changes.js";
import { screenOf } from "../../scene/common.js";
import type { Layer } from "../../scene/systems/compositor-layer.js";
import type { CompositorScene } from "../../scene/systems/compositor.js";
import { type LayerPlan, onScreen, planLayer } from "../layer.js";
import { indexRowWords, packIndices } from "../pixels.js";
import { type Footprint, footprint } from "./pictures.js";

const NO_LAYER = 2 ** SELECT_BITS - 1;
const RUN_BITS = 16;

/** The selection follows the rectangles, so it is written anew when they move. */
export const selectionMoves = ({ select, changes, frames }: CompositorScene): boolean =>
  !select && changes.some(({ frame, raise, set }) => frame < frames && (raise || !!set.rect));

/** The layer number at each pixel. */
export function selectionOf(scene: CompositorScene, { entries, order }: Stack<Layer>): Uint8Array {
  if (scene.select) return scene.select.values.map((value) => (value < entries.length ? value : NO_LAYER));
  const screen = screenOf(scene);
  const numbers = new Uint8Array(screen.width * screen.height).fill(NO_LAYER);
  for (const number of order) {
    const shown = onScreen(entries[number].rect, scene.mode);
    for (let row = 0; shown && row < shown.height; row++) {
      const start = (shown.y + row) * screen.width + shown.x;
      numbers.fill(number, start, start + shown.width);
    }
  }
  return numbers;
}

function runsOf(line: Uint8Array): number[] {
  const runs: number[] = [];
  for (let start = 0, end = 1; end <= line.length; end++) {
    if (line[end] === line[start]) continue;
    runs.push(((end - start - 1) << SELECT_BITS) | line[start]);
    start = end;
  }
  return runs;
}

const runsByLine = (numbers: Uint8Array, { width, height }: Size): number[][] =>
  Array.from({ length: height }, (_, y) => runsOf(numbers.subarray(y * width, (y + 1) * width)));

export function packSelection(scene: CompositorScene, numbers: Uint8Array): Uint32Array {
  const screen = screenOf(scene);
  if (scene.selectBy === "map") return packIndices({ ...screen, indices: numbers }, SELECT_BITS);
  const runs = runsByLine(numbers, screen).flat();
  return new Uint32Array(Uint16Array.from(runs.length % 2 ? [...runs, 0] : runs).buffer);
}

export interface SelectionPlan {
  readonly footprint: Footprint;
  /** What the selector is told to read. */
  readonly plan: LayerPlan;
  /** What it reads for the busiest line, as if for all. */
  readonly busiest: LayerPlan;
  readonly entryBits: number;
}

/** Runs are one list, read as rows of the screen's width: a line never has more runs than that. */
export function planSelection(scene: CompositorScene, wordBits: number): SelectionPlan {
  const screen = screenOf(scene);
  const buffers = selectionMoves(scene) ? 2 : 1;
  const reading = (size: Size): LayerPlan =>
    planLayer(`${scene.file}: selectBy`, size, wholeOf(size), "nearest", {
      ...scene.mode,
      h: { ...scene.mode.h, active: size.width },
    })!;
  if (scene.selectBy === "map") {
    const stride = (indexRowWords(screen.width, SELECT_BITS) * 32) / wordBits;
    const plan = reading(screen);
    return {
      footprint: footprint(stride, screen.height, buffers, wordBits),
      plan,
      busiest: plan,
      entryBits: SELECT_BITS,
    };
  }
  const counts = scene.select
    ? runsByLine(selectionOf(scene, { entries: scene.layers, order: [] }), screen).map(({ length }) => length)
    : new Array<number>(screen.height).fill(Math.min(2 * scene.layers.length + 1, screen.width));
  const width = screen.width + (screen.width % 2);
  const height = Math.ceil(counts.reduce((sum, count) => sum + count) / width);
  return {
    footprint: footprint((width * RUN_BITS) / wordBits, height, buffers, wordBits),
    plan: reading({ width, height }),
    busiest: reading({ ...screen, width: Math.max(...counts) }),
    entryBits: RUN_BITS,
  };
}
