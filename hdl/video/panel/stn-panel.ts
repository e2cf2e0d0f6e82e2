import { DesignError } from "../../core/index.js";
import { onlyIf } from "../../lib/optional.js";
import { WORD_DOTS } from "./frame-rate.js";

/** What differs from one STN panel's data sheet to the next. */
export interface StnWiring {
  /** 2: the upper and lower halves are scanned together. */
  readonly scans: 1 | 2;
  /** Data lines for each half. */
  readonly bits: 4 | 8;
  /** The leftmost dot is on bit 0, not on the highest. */
  readonly reversed: boolean;
  /** A bright dot is 0. */
  readonly inverted: boolean;
  /** The clocks for which LP is high. */
  readonly loadClocks: number;
  /** Lines after the last row. */
  readonly blankLines: number;
  /** FLM marks the LP before row 0's data, not the one after. */
  readonly earlyMarker: boolean;
  /** M changes every so many lines as well as from frame to frame; with 0, only from frame to frame. */
  readonly biasLines: number;
}

export interface StnPanel extends StnWiring {
  readonly width: number;
  readonly height: number;
  /** Each pixel is three dots: red, green, blue. */
  readonly color: boolean;
}

export const STN_WIRING: StnWiring = {
  scans: 2,
  bits: 4,
  reversed: false,
  inverted: false,
  loadClocks: 1,
  blankLines: 0,
  earlyMarker: false,
  biasLines: 0,
};

/** `ud` is the upper half's data, or the whole panel's, and `ld` the lower half's. */
export const stnPins = ({ scans, bits }: Pick<StnWiring, "scans" | "bits">) =>
  ({ cp: 1, lp: 1, flm: 1, m: 1, dispon: 1, ud: bits, ...onlyIf(scans === 2, { ld: bits }) }) as const;

/** Why no panel can be like this, if so. */
export function stnProblem({ width, height, scans, bits }: StnPanel): string | undefined {
  if (width % bits) return `a panel with ${bits} data lines needs a width that is a multiple of ${bits}`;
  if (height % scans) return "a dual-scan panel needs an even height";
  return height < 2 * scans ? "a panel needs two rows or more in each scan" : undefined;
}

export function stnGeometry(panel: StnPanel) {
  const problem = stnProblem(panel);
  if (problem) throw new DesignError(problem, `Change the size from ${panel.width}x${panel.height}.`);
  const dots = panel.width * (panel.color ? 3 : 1);
  const [shifts, rows] = [dots / panel.bits, panel.height / panel.scans];
  return {
    /** Memory words in a row. */
    rowWords: dots / WORD_DOTS,
    /** CP pulses in a line, and the lines that carry rows. */
    shifts,
    rows,
    lines: rows + panel.blankLines,
    /** Two clocks for each CP, and LP with the clocks that keep it clear of them. */
    lineClocks: 2 * shifts + panel.loadClocks + 3,
  };
}

/** For module names. */
export function stnName(panel: StnPanel): string {
  const unusual = (Object.keys(STN_WIRING) as (keyof StnWiring)[])
    .filter((key) => panel[key] !== STN_WIRING[key])
    .map((key) => `_${key.replace(/[A-Z].*/, "")}${panel[key] === true ? "" : panel[key]}`);
  return `${panel.width}x${panel.height}${panel.color ? "_color" : ""}${unusual.join("")}`;
}
