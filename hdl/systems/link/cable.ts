import { allOf, cat, connect, input, module, mux, output, type Value } from "../../core/index.js";
import { i2cMasterPins, i2cSlavePins } from "../../lib/i2c.js";
import { onlyIf } from "../../lib/optional.js";
import { SYMBOL_BITS, tmdsDecoder, TOKENS } from "../../video/output/tmds.js";
import { linkPins } from "./joints.js";
import type { LinkOptions } from "./options.js";
import { WORD_BITS } from "./protocol.js";

/** What can befall a cable. With all at 0 it is sound. */
export const mishaps = ({ tmds }: LinkOptions) => ({
  /** Bits to invert. */
  noise: tmds ? 3 * SYMBOL_BITS : WORD_BITS,
  /** The link seems idle. */
  cut: 1,
  /** The link's lines are low, and neither end hears the other on DDC. */
  unplugged: 1,
  ...onlyIf(tmds, {
    /** Bits, up to 9, by which the lanes come late to the panel's deserialisers. */
    skew: 4,
  }),
});

/** What can be seen on a cable: the clocks so far with data enable high, and the levels of DDC at the host. */
export const cableProbes = { de: 1, words: 32, scl: 1, sda: 1 } as const;

/** A cable for simulation: it can spoil what it carries, and it counts it. DDC's pull-ups are here too. */
export const cable = (options: LinkOptions) =>
  module(
    "link_cable",
    {
      mishaps: input(mishaps(options)),
      seen: output(cableProbes),
      host_link: input(linkPins(options)),
      host_ddc: input(i2cMasterPins),
      panel_link: output(linkPins(options)),
      panel_ddc: output(i2cSlavePins),
    },
    (io, m) => {
      const { noise, cut, unplugged, skew } = io.mishaps;
      const plugged = m.named("plugged", unplugged.not());
      const [host, panel] = [io.host_ddc, io.panel_ddc];
      host.scl.set(host.pull_scl.not());
      host.sda.set(host.pull_sda.or(panel.pull_sda.and(plugged)).not());
      panel.scl.set(host.pull_scl.and(plugged).not());
      panel.sda.set(panel.pull_sda.or(host.pull_sda.and(plugged)).not());

      const carried = (bits: Value): Value => mux(plugged, bits, 0);
      let de: Value = io.host_link.de;
      if (options.tmds) {
        io.host_link.lanes.forEach((symbol, lane) => {
          const spoiled = m.named(
            `spoiled_${lane}`,
            carried(mux(cut, TOKENS[0], symbol.xor(noise.split(SYMBOL_BITS)[lane]))),
          );
          const recent = cat(spoiled, m.stage(`previous_${lane}`, spoiled, { reset: TOKENS[0] }));
          io.panel_link.lanes[lane].set(
            m.named(`skewed_${lane}`, recent.shl(skew)).slice(2 * SYMBOL_BITS - 1, SYMBOL_BITS),
          );
        });
        de = m.instance("meter", tmdsDecoder(), { symbol: io.host_link.lanes[0] }).de;
      } else {
        io.panel_link.de.set(allOf(de, plugged, cut.not()));
        io.panel_link.data.set(carried(io.host_link.data.xor(noise)));
      }
      connect([io.seen.de, io.seen.scl, io.seen.sda], [de, host.scl, host.sda]);
      m.when(de, () => m.registered(io.seen.words, { reset: 0 }).set(io.seen.words.add(1)));
    },
  );
