import { viewportsCore } from "../../../hdl/systems/viewports/core.js";
import { viewports } from "../../../hdl/systems/viewports/index.js";
import { viewportsMap } from "../../../hdl/systems/viewports/map.js";
import {
  VIEWPORTS_DEFAULTS,
  type ViewportsOptions,
  WORD_BITS,
} from "../../../hdl/systems/viewports/options.js";
import { between, entry, type Entry, flag, mode, powerOfTwo, type Room } from "../entry.js";

/** Above this pixel clock a board's memory may be the slower, and needs more time to catch up in. */
const FAST_MHZ = 36;
/** With fewer LUTs than this, sixteen viewports leave the placer too little room. */
const ROOMY = 7000;

/** One mode, and as many planes of a whole screen as the memory holds. If not even one fits, the rows repeat. */
function onBoard({ luts, memoryWords, mode }: Room): Partial<ViewportsOptions> {
  const [width, height] = [mode.h, mode.v].map(
    ({ active }) => 2 ** Math.max(5, Math.ceil(Math.log2(active))),
  );
  const bits = 2 ** Math.floor(Math.log2(memoryWords * WORD_BITS));
  const planes = Math.max(1, Math.min(VIEWPORTS_DEFAULTS.planes, bits / (width * height)));
  return {
    fixedMode: true,
    readback: false,
    maxSize: Math.max(width, height),
    viewports: VIEWPORTS_DEFAULTS.viewports / (luts < ROOMY ? 2 : 1),
    planes,
    planesEach: Math.min(planes, VIEWPORTS_DEFAULTS.planesEach),
    bufferWidth: width,
    bufferHeight: Math.min(height, bits / width),
    lookahead: VIEWPORTS_DEFAULTS.lookahead * (mode.clockMHz > FAST_MHZ ? 2 : 1),
  };
}

export const VIEWPORTS: Readonly<Record<string, Entry>> = {
  viewports: entry(
    "many windows from the bit planes of one frame buffer",
    VIEWPORTS_DEFAULTS,
    {
      mode,
      fixedMode: flag,
      externalTiming: flag,
      maxSize: powerOfTwo(16, 4096),
      viewports: between(1, 64),
      planes: between(1, 8),
      planesEach: between(1, 8),
      bufferWidth: powerOfTwo(32, 4096),
      bufferHeight: powerOfTwo(16, 4096),
      lookahead: powerOfTwo(32, 4096),
      readback: flag,
    },
    (options) => ({ top: viewports(options), map: viewportsMap(options) }),
    { options: onBoard, core: viewportsCore },
  ),
};
