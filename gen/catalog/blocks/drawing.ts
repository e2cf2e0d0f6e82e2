import { circle } from "../../../hdl/systems/drawing/circle.js";
import { line } from "../../../hdl/systems/drawing/line.js";
import { drawingProcessor } from "../../../hdl/systems/drawing/processor.js";
import { between, entry, type Entry, flag, powerOfTwo } from "../entry.js";

const bits = between(4, 32);

export const DRAWING_BLOCKS: Readonly<Record<string, Entry>> = {
  line: entry("the pixels of a line, one a clock", { bits: 12 }, { bits }, (options) => ({
    top: line(options),
  })),
  circle: entry("the pixels of a circle in order, one a clock", { bits: 12 }, { bits }, (options) => ({
    top: circle(options.bits),
  })),
  "drawing-processor": entry(
    "the 38 commands of the HD63484, on a memory port",
    { addressWidth: 20, masked: false, seeds: 64, fastCircles: true },
    { addressWidth: between(5, 20), masked: flag, seeds: powerOfTwo(4, 4096), fastCircles: flag },
    (options) => ({ top: drawingProcessor(options) }),
  ),
};
