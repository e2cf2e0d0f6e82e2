import { i2cMaster, i2cSlave } from "../../../hdl/lib/i2c.js";
import { dither } from "../../../hdl/video/dither.js";
import { gamma } from "../../../hdl/video/gamma.js";
import { qoiDecoder } from "../../../hdl/video/qoi.js";
import { between, entry, type Entry } from "../entry.js";
import { LINK_PARTS } from "../systems/link.js";

export const LINK_BLOCKS: Readonly<Record<string, Entry>> = {
  dither: entry(
    "one channel to fewer bits, by frame-rate control and an ordered dither",
    { from: 10, to: 8 },
    { from: between(1, 16), to: between(1, 16) },
    ({ from, to }) => ({ top: dither(from, to) }),
  ),
  gamma: entry(
    "three 16-bit samples to 14 bits, between the entries of a table",
    { tables: 1 },
    { tables: between(1, 256) },
    ({ tables }) => ({ top: gamma(tables) }),
  ),
  "qoi-decoder": entry("the chunks of a QOI picture as pixels", {}, {}, () => ({ top: qoiDecoder() })),
  "i2c-master": entry("reads and writes four bytes at an offset", {}, {}, () => ({ top: i2cMaster() })),
  "i2c-slave": entry("bytes behind an offset, as in an EEPROM", {}, {}, () => ({ top: i2cSlave() })),
  ...LINK_PARTS,
};
