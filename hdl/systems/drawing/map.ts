import { bitsFor } from "../../core/index.js";
import { onlyIf } from "../../lib/optional.js";
import {
  group,
  interruptEnable,
  register,
  setting,
  shadowed,
  status,
  sticky,
  strobe,
} from "../../lib/register-map.js";
import { REFRESH_BITS } from "../../memory/static-column.js";
import { displayMap } from "../../video/display.js";
import { PALETTE_REGION } from "../../video/palette.js";
import { displayOptionsOf, sizeBitsOf } from "../options.js";
import { PITCH_BITS } from "./locate.js";
import { type DrawingOptions, hasDram, memoryOf, QUEUE_WORDS } from "./options.js";

/** In the order of their screen numbers. */
export const VIEWS = ["upper", "base", "lower", "window"] as const;
/** A read of the FIFO has this bit set if it took a word. */
export const RESULT_VALID_BIT = 16;

export function processorRegisters() {
  const events = {
    result: sticky(2, "RFR has been 1."),
    ended: sticky(5, "CED has risen."),
    area: sticky(6, "ARD has been 1."),
    error: sticky(7, "CER has been 1."),
  };
  const enable = (name: keyof typeof events) =>
    interruptEnable(events[name].low, `\`events.${name}\` raises \`irq\`.`, events[name]);
  return {
    control: register(0x00, {
      abort: strobe(0, "Ends the command, empties both FIFOs and clears the flags."),
    }),
    status: register(0x04, {
      wfe: status(0, "The command FIFO is empty."),
      wfr: status(1, "The command FIFO has room."),
      rfr: status(2, "The read FIFO is not empty."),
      rff: status(3, "The read FIFO is full."),
      ced: status(5, "Every command has ended."),
      ard: status(6, "An area mode has reported a pixel."),
      cer: status(7, "A command was undefined, or a parameter invalid."),
      queued: status(
        [7 + bitsFor(QUEUE_WORDS.commands), 8],
        `The words in the command FIFO, which holds ${QUEUE_WORDS.commands}.`,
      ),
      progress: status([31, 20], "Counts while a shape is being drawn; wraps."),
    }),
    events: register(0x08, events),
    interrupts: register(0x0c, {
      result: enable("result"),
      ended: enable("ended"),
      area: enable("area"),
      error: enable("error"),
    }),
  };
}

const memoryRegisters = (options: DrawingOptions) => ({
  format: register(0x00, {
    ...onlyIf(hasDram(options), {
      mode: setting([3, 0], "The operating mode, which sets the chips, the access and the depth.", {
        reset: 5,
      }),
      is_large: setting(4, "The chips are 1M x 4, not 256K x 4.", { reset: 1 }),
    }),
    ...onlyIf(!hasDram(options), {
      depth: setting([10, 8], "Pixels have 1, 2, 4, 8 or 16 bits, for 0 to 4.", { reset: 3 }),
    }),
    drawing_first: setting(12, "Drawing has the memory when both want it, and the picture may flash."),
    ...onlyIf(hasDram(options), {
      refresh: setting(
        [15 + REFRESH_BITS, 16],
        "Memory clocks from one refresh to the next: 15.6 us at most.",
        {
          reset: 1024,
        },
      ),
    }),
  }),
});

const corner = (offset: number, bits: number, what: string, readOn?: "pixel") =>
  register(offset, {
    x: shadowed([bits - 1, 0], `The column ${what}.`, { readOn }),
    y: shadowed([bits + 15, 16], `The line ${what}.`, { readOn }),
  });

export function screenRegisters(options: DrawingOptions) {
  const bits = sizeBitsOf(options);
  const view = (name: (typeof VIEWS)[number]) =>
    group(8 * VIEWS.indexOf(name), {
      start: register(0, {
        bit: shadowed([3, 0], "The lowest bit of the top left pixel: a multiple of the pixel's size."),
        word: shadowed([memoryOf(options).addressWidth + 3, 4], "The address of that pixel."),
        shown: shadowed(31, "Without it, this part of the screen shows the background."),
      }),
      pitch: register(4, {
        words: setting([PITCH_BITS - 1, 0], "MW: from one row to the next, for drawing too."),
      }),
    });
  return {
    upper: view("upper"),
    base: view("base"),
    lower: view("lower"),
    window: view("window"),
    split: register(0x20, {
      base: shadowed([bits - 1, 0], "The first line of the base screen: 0 for no upper screen."),
      lower: shadowed([bits + 15, 16], "The first line of the lower screen: the height for none."),
    }),
    zoom: register(0x24, {
      x: shadowed([3, 0], "The base screen shows each pixel this many times more."),
      y: shadowed([19, 16], "And each row."),
    }),
    window_from: corner(0x28, bits, "at which the window begins"),
    window_to: corner(0x2c, bits, "after the window, which must lie on the screen"),
    ...onlyIf(!options.fixedMode, { size: corner(0x30, bits, "after the picture's last") }),
  };
}

export const cursorRegisters = (bits: number) => ({
  from: corner(0x00, bits, "at which the cursor begins", "pixel"),
  to: corner(0x04, bits, "after the cursor", "pixel"),
  style: register(0x08, {
    color: shadowed([23, 0], "As 0xRRGGBB.", { readOn: "pixel" }),
    crosshair: shadowed(24, "The cursor covers all its rows and columns.", { readOn: "pixel" }),
  }),
});

export function drawingMap(options: DrawingOptions) {
  const registers = {
    processor: group(0x40, processorRegisters()),
    memory: group(0x50, memoryRegisters(options)),
    cursor: group(0x60, cursorRegisters(sizeBitsOf(options))),
    screen: group(0x80, screenRegisters(options)),
  };
  return displayMap("drawing", displayOptionsOf(options), registers, {
    palette: { base: 0x400, ...PALETTE_REGION },
    fifo: {
      base: 0x800,
      bytes: 0x800,
      doc: `A write queues the command word in its low half. A read takes a word from the read FIFO, with bit ${RESULT_VALID_BIT} set, or gives 0.`,
    },
  });
}

export type DrawingMap = ReturnType<typeof drawingMap>;
