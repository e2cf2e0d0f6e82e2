import type { Mode } from "../mode.js";

/** The largest screen or picture on either axis, and the longest porch or sync. */
export const MAX_SIZE = 4096;
export const MAX_CLOCK_MHZ = 10_000;

const FIELDS = { active: "active size", front: "front porch", sync: "sync", back: "back porch" } as const;

/** Why the hardware cannot show this mode, if it cannot. */
export function modeFault(mode: Mode): string | undefined {
  for (const [direction, axis] of [
    ["horizontal", mode.h],
    ["vertical", mode.v],
  ] as const) {
    for (const field of Object.keys(FIELDS) as (keyof typeof FIELDS)[]) {
      const value = axis[field];
      if (!Number.isInteger(value) || value < 1 || value > MAX_SIZE)
        return `the ${direction} ${FIELDS[field]} is ${value}, and must be a whole number from 1 to ${MAX_SIZE}`;
    }
  }
  if (!(mode.clockMHz > 0 && mode.clockMHz <= MAX_CLOCK_MHZ))
    return `the pixel clock is ${mode.clockMHz} MHz, and must be above 0 and at most ${MAX_CLOCK_MHZ} MHz`;
  return undefined;
}
