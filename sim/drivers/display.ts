import { isDeepStrictEqual } from "node:util";
import { InputError } from "../../hdl/core/errors.js";
import {
  type DisplayOptions,
  type DisplayRegisters,
  hasTimingRegisters,
} from "../../hdl/video/display-registers.js";
import type { Axis } from "../../hdl/video/mode.js";
import { describeMode } from "../../hdl/video/modes/index.js";
import { COORDINATE_BITS } from "../../hdl/video/raster.js";
import type { CommonScene } from "../scene/common.js";
import type { Accessor } from "./accessor.js";
import type { Host } from "./host.js";

export type DisplayAccess = Accessor<DisplayRegisters>;

export function checkMode({ file, mode }: CommonScene, built: DisplayOptions): void {
  if (built.fixedMode && !isDeepStrictEqual([mode.h, mode.v], [built.mode.h, built.mode.v])) {
    throw new InputError(
      `${file}: mode: this hardware shows only ${describeMode(built.mode)}; use that, or build it for the scene`,
    );
  }
  if (Math.max(mode.h.active, mode.v.active) > 2 ** built.coordinateBits) {
    throw new InputError(
      `${file}: mode: this hardware reaches ${2 ** built.coordinateBits} pixels each way; build it for the scene`,
    );
  }
}

/** Writes the mode and the background, and switches the screen on from the next commit. */
export function writeDisplay(
  regs: DisplayAccess,
  { mode, background }: CommonScene,
  built: DisplayOptions,
): void {
  const wrapped = (length: number): number => length % 2 ** COORDINATE_BITS;
  const writeAxis = (name: "h" | "v", { active, front, sync, back, positive }: Axis): void => {
    regs[`${name}_picture`].write({ active: wrapped(active), front: wrapped(front) });
    regs[`${name}_retrace`].write({ sync: wrapped(sync), back: wrapped(back), positive });
  };
  if (hasTimingRegisters(built)) for (const name of ["h", "v"] as const) writeAxis(name, mode[name]);
  regs.background.write({ color: background });
  regs.control.write({ enable: true });
}

/** Resolves once the shadowed settings are in force. */
export function commit(regs: DisplayAccess, host: Host): Promise<void> {
  regs.commit.write({ pending: true });
  return host.until("the commit of the settings", async () => !(await regs.commit.read()).pending);
}
