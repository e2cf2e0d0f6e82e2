// The bundles that join hosts, cables, chips and the in-panel bus.
import { array, flip } from "../../core/index.js";
import { onlyIf } from "../../lib/optional.js";
import { packetStream } from "../../lib/packet-buffer.js";
import { stream } from "../../lib/stream.js";
import { SYMBOL_BITS } from "../../video/output/tmds.js";
import { handlerBits, type LinkOptions, PLACE_BITS } from "./options.js";
import { WORD_BITS } from "./protocol.js";

const plainLink = { de: 1, data: WORD_BITS } as const;

/** With TMDS, ten bits a clock on each of `lanes`: blue, green, red. */
export const linkPins = ({ tmds }: LinkOptions) => ({
  ...onlyIf(tmds, { lanes: array(3, SYMBOL_BITS) }),
  ...onlyIf(!tmds, plainLink),
});

export const packets = packetStream(WORD_BITS);
export const origin = { x: PLACE_BITS, y: PLACE_BITS } as const;
export const JOB_BITS = 32;

/** Gives a handler its ID. */
export const naming = (options: LinkOptions) => ({ handler: handlerBits(options), id: 8 });

/** Pulses, for faults that only some chips may see. */
export const trouble = { refused: 1, parity: 1, underflow: 1 } as const;

/** What a chip puts on the bus for its host. `serving`: one of its packets is on the bus, or is being drawn. */
export const speaker = (options: LinkOptions) => ({
  packets,
  serving: flip(1),
  naming: stream(naming(options)),
  offer: JOB_BITS,
});

/** What every chip hears. */
export const broadcast = (options: LinkOptions) => ({
  word: { valid: 1, data: WORD_BITS, last: 1 },
  named: { valid: 1, ...naming(options) },
  job: JOB_BITS,
  trouble,
});

/** How a chip keeps up. `ready`: it can take a word. `working`: it has not finished the last packet. */
export const report = { ready: 1, working: 1, blank: 1, trouble } as const;
