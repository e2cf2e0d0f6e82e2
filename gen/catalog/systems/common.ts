import { powerOfTwoFor } from "../../../hdl/lib/powers.js";
import { MAX_SIZES, type SystemOptions } from "../../../hdl/systems/options.js";
import type { Mode } from "../../../hdl/video/mode.js";
import { type Entry, flag, mode, powerOfTwo } from "../entry.js";

export const SYSTEM_CHECKS: Entry<SystemOptions>["checks"] = {
  mode,
  fixedMode: flag,
  maxSize: powerOfTwo(MAX_SIZES.least, MAX_SIZES.most),
  readback: flag,
};

/** On a board the pixel clock is fixed, so the logic for other modes is left out. */
export const oneMode = (mode: Mode): SystemOptions => ({
  mode,
  fixedMode: true,
  maxSize: powerOfTwoFor(mode.h.active, mode.v.active, 32),
  readback: false,
});
