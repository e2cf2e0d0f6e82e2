import { cat, input, module, output } from "../core/index.js";
import { hostBus, replyZero } from "../lib/bus.js";
import { widenPixel } from "./format.js";

/** A palette of 256 colours in a display's address map, but for its base. */
export const PALETTE_REGION = { bytes: 1024, doc: "The palette: one word an entry, 0xRRGGBB. Write only." };

/**
 * `2^indexBits` colours. The host writes entry `n` to word `n` as 0xRRGGBB, of which the top `bits` of each channel are kept.
 * Reads give 0. A write shows at once.
 */
export const palette = (bits = 8, indexBits = 8) =>
  module(
    `palette_${bits}${indexBits === 8 ? "" : `x${2 ** indexBits}`}`,
    {
      bus: input(hostBus(indexBits)),
      index: input(indexBits),
      /** One pixel clock after `index`. */
      color: output(24),
    },
    ({ bus, index, color }, m) => {
      const entries = m.memory("entries", { width: 3 * bits, depth: 2 ** indexBits, dualClock: true });
      const kept = [23, 15, 7].map((high) => bus.data.slice(high, high + 1 - bits));
      m.when(bus.valid.and(bus.write), () => entries.write(bus.address, cat(kept)));
      bus.ready.set(1);
      replyZero(m, bus);
      const entry = m.within("pixel", () => m.stage("entry", entries.read(index)));
      color.set(widenPixel(entry, { channels: [bits, bits, bits] }));
    },
  );
