import { z } from "zod";
import { drawingCore } from "../../../hdl/systems/drawing/core.js";
import { drawing } from "../../../hdl/systems/drawing/index.js";
import { drawingMap } from "../../../hdl/systems/drawing/map.js";
import { DRAWING_DEFAULTS, type DrawingOptions } from "../../../hdl/systems/drawing/options.js";
import { entry, type Entry, flag, powerOfTwo, type Room } from "../entry.js";
import { oneMode, SYSTEM_CHECKS } from "./common.js";

/** With fewer LUTs than this, the circle's own generator does not fit. */
const ROOMY = 10_000;

/** One mode, and the board's memory in place of the DRAMs. */
const onBoard = ({ luts, memoryWords, mode }: Room): Partial<DrawingOptions> => ({
  ...oneMode(mode),
  memory: "fast",
  words: Math.min(2 ** Math.floor(Math.log2(memoryWords)), DRAWING_DEFAULTS.words),
  fastCircles: luts >= ROOMY,
});

export const DRAWING: Entry = entry(
  "a drawing processor on one to four DRAM chips, or any memory",
  DRAWING_DEFAULTS,
  {
    ...SYSTEM_CHECKS,
    memory: z.enum(["dram", "emulated", "fast"]),
    words: powerOfTwo(32, DRAWING_DEFAULTS.words),
    seeds: powerOfTwo(4, 4096),
    fastCircles: flag,
  },
  (options) => ({ top: drawing(options), map: drawingMap(options) }),
  { options: onBoard, core: drawingCore },
);
