import { powerOfTwoFor } from "../../../hdl/lib/powers.js";
import { viewportsCore } from "../../../hdl/systems/viewports/core.js";
import { viewports } from "../../../hdl/systems/viewports/index.js";
import { viewportsMap } from "../../../hdl/systems/viewports/map.js";
import {
  VIEWPORTS_DEFAULTS,
  type ViewportsOptions,
  WORD_BITS,
} from "../../../hdl/systems/viewports/options.js";
import { between, entry, type Entry, flag, powerOfTwo, type Room } from "../entry.js";
import { oneMode, SYSTEM_CHECKS } from "./common.js";

/** Above this pixel clock a board's memory may be the slower, and needs more time to catch up in. */
const FAST_MHZ = 36;
/** With fewer LUTs than this, sixteen viewports leave the placer too little room. */
const ROOMY = 7000;

/** One mode, and as many planes of a whole screen as the memory holds. If not even one fits, the rows repeat. */
function onBoard({ luts, memoryWords, mode }: Room): Partial<ViewportsOptions> {
  const [width, height] = [mode.h, mode.v].map(({ active }) => powerOfTwoFor(active, 32));
  const bits = 2 ** Math.floor(Math.log2(memoryWords * WORD_BITS));
  const planes = Math.max(1, Math.min(VIEWPORTS_DEFAULTS.planes, bits / (width * height)));
  return {
    ...oneMode(mode),
    viewports: VIEWPORTS_DEFAULTS.viewports / (luts < ROOMY ? 2 : 1),
    planes,
    planesEach: Math.min(planes, VIEWPORTS_DEFAULTS.planesEach),
    bufferWidth: width,
    bufferHeight: Math.min(height, bits / width),
    lookahead: VIEWPORTS_DEFAULTS.lookahead * (mode.clockMHz > FAST_MHZ ? 2 : 1),
  };
}

export const VIEWPORTS: Entry = entry(
  "many windows from the bit planes of one frame buffer",
  VIEWPORTS_DEFAULTS,
  {
    ...SYSTEM_CHECKS,
    externalTiming: flag,
    viewports: between(1, 64),
    planes: between(1, 8),
    planesEach: between(1, 8),
    bufferWidth: powerOfTwo(32, 4096),
    bufferHeight: powerOfTwo(16, 4096),
    lookahead: powerOfTwo(32, 4096),
  },
  (options) => ({ top: viewports(options), map: viewportsMap(options) }),
  { options: onBoard, core: viewportsCore },
);
