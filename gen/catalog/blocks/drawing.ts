import { circle } from "../../../hdl/systems/drawing/circle.js";
import { line } from "../../../hdl/systems/drawing/line.js";
import { between, entry, type Entry } from "../entry.js";

const bits = between(4, 32);

export const DRAWING_BLOCKS: Readonly<Record<string, Entry>> = {
  line: entry("the pixels of a line, one a clock", { bits: 12 }, { bits }, (options) => ({
    top: line(options),
  })),
  circle: entry("the pixels of a circle in order, one a clock", { bits: 12 }, { bits }, (options) => ({
    top: circle(options.bits),
  })),
};
