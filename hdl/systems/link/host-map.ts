import { I2C_QUARTER_BITS } from "../../lib/i2c.js";
import { register, setting, status, strobe } from "../../lib/register-map.js";
import { handlerBits, type LinkOptions } from "./options.js";
import { HANDLER_WORD_BITS, SEQUENCE_BITS } from "./protocol.js";

export const PACE_UNIT = 256;
export const PACE_BITS = 16;
export const WORK_BITS = 26;

const word = (offset: number, doc: string) => register(offset, { word: setting([23, 0], doc) });
const start = (offset: number, what: string) =>
  register(offset, {
    fraction: setting([23, 0], `Where the first ${what} lies in the packet's source, in units of 2^-24.`),
    whole: setting(24, "The whole part of the same."),
  });

/** What describes the next packet. */
export const packetRegisters = (options: LinkOptions) => ({
  pace: register(0x04, {
    rate: setting(
      [PACE_BITS - 1, 0],
      `The work that the panel does in ${PACE_UNIT} link clocks; 1 or more.`,
      {
        reset: 8,
      },
    ),
  }),
  offset: word(0x10, "The packet's corner within its window: y in bits 23:12, x in 11:0."),
  size: word(0x14, "The rows and columns that it fills, each less one, in the same form."),
  source: word(0x18, "The rows and columns that it carries, each less one."),
  x_start: start(0x1c, "column"),
  y_start: start(0x20, "row"),
  work: register(0x24, {
    clocks: setting(
      [WORK_BITS - 1, 0],
      "What it costs the panel. The packet after it waits that long, by `pace`.",
    ),
  }),
  send: register(0x28, {
    go: strobe(0, "Sends a packet. All but a handler packet then take their items from `body`."),
    kind: setting([2, 1], "0 pixels, 1 handler, 2 gamma table, 3 clear."),
    sync: setting(3, "The panel holds it, and those behind it, until the next vertical blank."),
    handler: setting([7 + handlerBits(options), 8], "The handler that gives the ID and the mode."),
    sequence: setting([15 + SEQUENCE_BITS, 16], "The packet's number."),
  }),
});

export const controlRegisters = () => ({
  ddc_clock: register(0x40, {
    quarter: setting(
      [I2C_QUARTER_BITS - 1, 0],
      "Clocks in 2.5 us, less one. From reset it suits 165 MHz or less.",
      {
        reset: 412,
      },
    ),
  }),
  ddc_data: register(0x44, { bytes: setting([31, 0], "The four bytes to write, the highest first.") }),
  ddc: register(0x48, {
    go: strobe(0, "Starts a transfer of four bytes, unless one is under way."),
    read: setting(1, "Read, rather than write."),
    device: setting([14, 8], "The I2C address."),
    offset: setting([23, 16], "The first byte's offset."),
  }),
  ddc_state: register(0x4c, {
    busy: status(0, "A transfer is under way."),
    acknowledged: status(1, "The device answered the last one."),
  }),
  ddc_result: register(0x50, { bytes: status([31, 0], "The four bytes read, the first highest.") }),
  vertical_rate: register(0x60, {
    step: setting([31, 0], "2^32 divided by the link clocks in one of the panel's frames."),
  }),
  vertical: register(0x64, {
    count: status(
      [15, 0],
      "The part of the panel's frame that has passed since vertical blank began, in 65536ths.",
    ),
    error: status([31, 16], "What the last read of the panel's count added to it. Signed."),
  }),
});

export function linkMap(options: LinkOptions) {
  return {
    name: "link",
    registers: {
      state: register(0x00, { idle: status(0, "Every packet has left.") }),
      ...packetRegisters(options),
      ...controlRegisters(),
    },
    regions: {
      registers: { base: 0, bytes: 0x80, doc: "The registers." },
      body: {
        base: 0x100,
        bytes: 8,
        doc: "A packet's items, one a write: the last to the second word, the rest to the first.",
      },
      handlers: {
        base: 0x400,
        bytes: 4 * 2 ** (handlerBits(options) + HANDLER_WORD_BITS),
        doc: "Eight words for each handler: the body of its handler packet. Write only.",
      },
    },
  };
}

export type LinkMap = ReturnType<typeof linkMap>;
