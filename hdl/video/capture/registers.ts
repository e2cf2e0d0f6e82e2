import { register, shadowed, status, sticky } from "../../lib/register-map.js";
import type { MemoryShape } from "../../memory/port.js";
import type { PixelFormat } from "../format.js";
import { FRACTION_BITS } from "../scaler/axis.js";
import { PERIOD_BITS } from "./guard.js";

export interface CaptureOptions {
  readonly memory: MemoryShape;
  /** How pixels are stored: `rgb888` or `rgb565`. */
  readonly format: PixelFormat;
  /** Bits in a width or a height. */
  readonly sizeBits: number;
  /** Input pixels that can wait for the memory: a power of two, best two lines. */
  readonly queuePixels: number;
}

export function captureRegisters({ memory, sizeBits }: CaptureOptions) {
  const [low, high] = [[sizeBits - 1, 0] as const, [sizeBits + 15, 16] as const];
  const words = [memory.addressWidth - 1, 0] as const;
  return {
    control: register(0x00, {
      enable: shadowed(0, "Store frames. Without it the last one stays, and the input is still measured."),
      epoch: shadowed(1, "Flip it along with any change below: the input frame under way is then dropped."),
    }),
    start: register(0x04, {
      x: shadowed(low, "The first input column that is used."),
      y: shadowed(high, "The first input row that is used."),
    }),
    source: register(0x08, { width: shadowed(low, "Columns used."), height: shadowed(high, "Rows used.") }),
    size: register(0x0c, {
      width: shadowed(low, "Columns stored."),
      height: shadowed(high, "Rows stored, at most `source.height`."),
    }),
    step: register(0x10, { x: shadowed([sizeBits - 2, 0], "Whole input columns for each one stored.") }),
    x_step: register(0x14, {
      fraction: shadowed([FRACTION_BITS - 1, 0], `The rest of that step, in units of 2^-${FRACTION_BITS}.`),
    }),
    address: register(0x18, { word: shadowed(words, "Where the first buffer's first pixel goes.") }),
    stride: register(0x1c, { words: shadowed(words, "From one stored row to the next.") }),
    spacing: register(0x20, {
      words: shadowed(words, "From each of the three buffers to the next. 0 makes them one, which can tear."),
    }),
    state: register(0x24, {
      present: status(0, "Frames are arriving, and `input` and `period` describe the last."),
      stored: sticky(1, "A whole frame has been stored."),
      lost: sticky(2, "The input stopped for twice its period."),
      broken: sticky(3, "A frame was dropped because its lines differed in length."),
      overflow: sticky(4, "A frame was cut short because memory was too slow."),
    }),
    input: register(0x28, {
      width: status(low, "The input's pixels in a line."),
      height: status(high, "The input's lines in a frame."),
    }),
    period: register(0x2c, {
      clocks: status([PERIOD_BITS - 1, 0], "Memory clocks from one input frame to the next."),
    }),
  };
}
