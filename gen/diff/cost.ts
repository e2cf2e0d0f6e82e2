// What one version of a module takes of an iCE40 HX8K.
import { join } from "node:path";
import { InputError } from "../../hdl/core/errors.js";
import { type Area, measure } from "../synthesis/index.js";
import { findTool } from "../tools.js";
import type { Version } from "./version.js";

export interface Cost extends Partial<Area> {
  readonly mhz?: number;
  /** Why a figure is missing. */
  readonly note?: string;
}

const HX8K = { cells: 7680, rams: 32 };
const MOST_LUTS_FOR_THREE_SEEDS = 1000;

export async function costOf(version: Version, top: string): Promise<Cost> {
  const sources = { top, files: version.sourcesFor([top]).map((file) => join(version.folder, file)) };
  let area: Area | undefined;
  try {
    const { luts, flipFlops, rams } = await measure(sources, []);
    area = { luts, flipFlops, rams };
    if (Math.max(luts, flipFlops) > HX8K.cells || rams > HX8K.rams)
      return { ...area, note: "too large for an HX8K" };
    if (!findTool("nextpnr-ice40")) return { ...area, note: "MHz needs nextpnr-ice40" };
    const { speed } = await measure(sources, luts > MOST_LUTS_FOR_THREE_SEEDS ? [1] : undefined);
    return speed ? { ...area, mhz: Number(speed.mhz.toFixed(1)) } : { ...area, note: "no path to time" };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { ...area, note: error.message.split("\n")[0] };
  }
}
