import { InputError } from "../../hdl/core/errors.js";
import { hasStarts, type LayerOptions, type LayerRegisters } from "../../hdl/video/layer-registers.js";
import type { Mode } from "../../hdl/video/mode.js";
import {
  type AxisPlan,
  type Filter,
  FRACTION_BITS,
  planAxis,
  WEIGHT_BITS,
} from "../../hdl/video/scaler/axis.js";
import type { Rect, Size } from "../media/picture.js";
import type { Accessor } from "./accessor.js";

const ONE = 2 ** FRACTION_BITS;

/** The part of a rectangle that is on the screen, if any is. */
export function onScreen(rect: Rect, { h, v }: Mode): Rect | undefined {
  const [x, y] = [Math.max(rect.x, 0), Math.max(rect.y, 0)];
  const width = Math.min(rect.x + rect.width, h.active) - x;
  const height = Math.min(rect.y + rect.height, v.active) - y;
  return width > 0 && height > 0 ? { x, y, width, height } : undefined;
}

/** What a layer must be told to show a picture. */
export interface LayerPlan {
  /** For messages: the scene's file and key. */
  readonly where: string;
  readonly shown: Rect;
  readonly filter: Filter;
  readonly x: AxisPlan;
  readonly y: AxisPlan;
}

/** Nothing, if no part of the picture is on the screen. */
export function planLayer(
  where: string,
  source: Size,
  rect: Rect,
  wanted: Filter,
  mode: Mode,
): LayerPlan | undefined {
  const shown = onScreen(rect, mode);
  // At its own size a picture is the same through either filter, and nearest reads one row fewer.
  const filter = source.width === rect.width && source.height === rect.height ? "nearest" : wanted;
  if (!shown) return undefined;
  const x = planAxis(filter, source.width, rect.width, shown.x - rect.x, shown.width);
  const y = planAxis(filter, source.height, rect.height, shown.y - rect.y, shown.height);
  return { where, shown, filter, x, y };
}

/** `step` and `start` in the hardware's coarser units. */
function coarsen({ step, start }: AxisPlan, { fractionBits }: LayerOptions): { step: number; start: number } {
  const unit = 2 ** (FRACTION_BITS - fractionBits);
  return { step: Math.ceil(step / unit), start: Math.floor(start / unit) };
}

/** Refuses a picture that this build of the layer would not show exactly. */
export function checkLayer({ where, shown, filter, x, y }: LayerPlan, built: LayerOptions): void {
  const refuse = (problem: string): never => {
    throw new InputError(`${where}: ${problem}; change the scene, or build the hardware for it`);
  };
  const reach = 2 ** (built.sizeBits - 1);
  if (filter === "linear" && built.filter !== "linear") refuse("this hardware has no linear filter");
  if (built.filter !== "none" && x.count > built.lineWidth)
    refuse(`${x.count} pixels do not fit in a line buffer of ${built.lineWidth}`);
  if ((built.panning === false && x.first > 0) || (!hasStarts(built) && x.start + y.start > 0))
    refuse("this hardware cannot hang a picture off the left or the top of the screen");
  for (const [axis, size] of [
    [x, shown.width],
    [y, shown.height],
  ] as const) {
    if (axis.first + axis.count > reach)
      refuse(`this hardware takes pictures up to ${reach} pixels each way`);
    if (built.filter === "none" && size > 1 && axis.step !== ONE) refuse("this hardware has no scaler");
    const { step, start } = coarsen(axis, built);
    const kept = filter === "linear" ? WEIGHT_BITS : 0;
    for (let pixel = 0; pixel < size; pixel++) {
      const exact = Math.floor((axis.start + pixel * axis.step) / 2 ** (FRACTION_BITS - kept));
      if (exact !== Math.floor((start + pixel * step) / 2 ** (built.fractionBits - kept))) {
        refuse(`this ratio needs more than the scaler's ${built.fractionBits} fraction bits`);
      }
    }
  }
}

/** Where a picture lies in memory, in words. `depth` is for palette indices, which have `2^depth` bits. */
export interface Storage {
  readonly address: number;
  readonly stride: number;
  readonly depth?: number;
}

/** With no plan, switches the layer off. */
export function writeLayer(
  regs: Accessor<LayerRegisters>,
  built: LayerOptions,
  plan: LayerPlan | undefined,
  storage: Storage,
): void {
  regs.control.write({ enable: !!plan, smooth: plan?.filter === "linear", depth: storage.depth });
  if (!plan) return;
  // Panning down costs the hardware a clock a row, and moving the address nothing.
  regs.address.write({ word: storage.address + plan.y.first * storage.stride });
  regs.stride.write({ words: storage.stride });
  if (built.panning !== false) regs.pan.write({ x: plan.x.first, y: 0 });
  regs.position.write({ x: plan.shown.x, y: plan.shown.y });
  regs.size.write({ width: plan.shown.width, height: plan.shown.height });
  if (built.filter === "none") return;

  const one = 2 ** built.fractionBits;
  const axes = { x: coarsen(plan.x, built), y: coarsen(plan.y, built) };
  regs.source.write({ width: plan.x.count, height: plan.y.count });
  regs.step.write({ x: Math.floor(axes.x.step / one), y: Math.floor(axes.y.step / one) });
  for (const name of ["x", "y"] as const) {
    const { step, start } = axes[name];
    regs[`${name}_step`].write({ fraction: step % one });
    if (hasStarts(built))
      regs[`${name}_start`].write({ fraction: start % one, whole: Math.floor(start / one) });
  }
}
