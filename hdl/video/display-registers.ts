import { onlyIf } from "../lib/optional.js";
import { commitRegister } from "../lib/register-bank.js";
import { interruptEnable, register, shadowed, status, sticky } from "../lib/register-map.js";
import type { Axis, Mode } from "./mode.js";
import { COORDINATE_BITS } from "./raster.js";

export interface DisplayOptions {
  /** The timing after reset. */
  readonly mode: Mode;
  /** The timing is built in, and has no registers. */
  readonly fixedMode: boolean;
  /** There is no timing generator: the screen follows the `syncs` port. */
  readonly externalTiming?: boolean;
  /** The bits of a screen coordinate that the layers see. */
  readonly coordinateBits: number;
  /** Settings can be read back. Without that, their shadows go into block RAM. */
  readonly readback: boolean;
}

export const hasTimingRegisters = (options: DisplayOptions): boolean =>
  !options.fixedMode && options.externalTiming !== true;

/** The bytes that the display's own registers take. */
export const DISPLAY_BYTES = 0x40;

function axisRegisters(offset: number, axis: Axis, unit: string) {
  const length = (low: number, phase: keyof Axis, name: string) =>
    shadowed([low + COORDINATE_BITS - 1, low], `${name}, in ${unit}; 0 is 4096.`, {
      reset: Number(axis[phase]) % 2 ** COORDINATE_BITS,
      readOn: "pixel",
    });
  return {
    picture: register(offset, {
      active: length(0, "active", "The picture"),
      front: length(16, "front", "The front porch"),
    }),
    retrace: register(offset + 4, {
      sync: length(0, "sync", "The sync pulse"),
      back: length(16, "back", "The back porch"),
      positive: shadowed(31, "The sync pulse is high.", { reset: axis.positive, readOn: "pixel" }),
    }),
  };
}

/** The registers that every display has. */
export function displayRegisters(options: DisplayOptions) {
  const { mode, externalTiming = false, coordinateBits } = options;
  const [h, v] = [axisRegisters(0x20, mode.h, "pixels"), axisRegisters(0x28, mode.v, "lines")];
  const events = {
    blank: sticky(0, "Vertical blank has begun."),
    line: sticky(1, "The line in `watch` has begun."),
    underflow: sticky(2, "Memory was too slow, and part of a frame was shown in magenta."),
  };
  return {
    commit: commitRegister(0x00),
    control: register(0x04, {
      enable: shadowed(
        0,
        externalTiming
          ? "Show the picture. While it is off the screen is black."
          : "Run the screen. While it is off the syncs rest, and a commit takes effect at once.",
        { readOn: "both" },
      ),
    }),
    background: register(0x08, {
      color: shadowed([23, 0], "What nothing covers, as 0xRRGGBB.", { readOn: "pixel" }),
    }),
    events: register(0x0c, events),
    interrupts: register(0x10, {
      blank: interruptEnable(0, "`events.blank` raises `irq`.", events.blank),
      line: interruptEnable(1, "`events.line` raises `irq`.", events.line),
      underflow: interruptEnable(2, "`events.underflow` raises `irq`.", events.underflow),
    }),
    watch: register(0x14, {
      line: shadowed([coordinateBits - 1, 0], "The line of the picture that sets `events.line`.", {
        readOn: "pixel",
      }),
    }),
    counts: register(0x18, {
      frames: status([15, 0], "Vertical blanks since reset; wraps."),
      underflows: status([31, 16], "Frames with an underflow since reset; wraps."),
    }),
    ...onlyIf(hasTimingRegisters(options), {
      h_picture: h.picture,
      h_retrace: h.retrace,
      v_picture: v.picture,
      v_retrace: v.retrace,
    }),
  };
}

export type DisplayRegisters = ReturnType<typeof displayRegisters>;
