import { asyncFifo } from "../../../hdl/lib/async-fifo.js";
import { comparator } from "../../../hdl/lib/comparator.js";
import { counter } from "../../../hdl/lib/counter.js";
import { pulseCrossing, synchronizer } from "../../../hdl/lib/crossing.js";
import { fifo } from "../../../hdl/lib/fifo.js";
import { i2cMaster, i2cSlave } from "../../../hdl/lib/i2c.js";
import { multiplexer } from "../../../hdl/lib/multiplexer.js";
import { skidBuffer } from "../../../hdl/lib/stream.js";
import { between, entry, type Entry, flag, powerOfTwo, width } from "../entry.js";

export const LOGIC_BLOCKS: Readonly<Record<string, Entry>> = {
  counter: entry(
    "counts to a modulus and wraps",
    { modulus: 256 },
    { modulus: between(1, 2 ** 52) },
    ({ modulus }) => ({ top: counter(modulus) }),
  ),
  comparator: entry(
    "less, equal and greater",
    { width: 12, signed: false },
    { width, signed: flag },
    (options) => ({
      top: comparator(options.width, { isSigned: options.signed }),
    }),
  ),
  multiplexer: entry(
    "one of several inputs",
    { width: 24, inputs: 4 },
    { width, inputs: between(1, 4096) },
    (options) => ({
      top: multiplexer(options.width, options.inputs),
    }),
  ),
  fifo: entry(
    "a queue on one clock",
    { width: 16, depth: 512 },
    { width, depth: between(2, 2 ** 24) },
    (options) => ({
      top: fifo(options.width, options.depth),
    }),
  ),
  "async-fifo": entry(
    "a queue between two clocks",
    { width: 16, depth: 512 },
    { width, depth: powerOfTwo(2, 2 ** 24) },
    (options) => ({
      top: asyncFifo(options.width, options.depth),
    }),
  ),
  "skid-buffer": entry("cuts every path through a stream", { width: 24 }, { width }, (options) => ({
    top: skidBuffer(options.width),
  })),
  synchronizer: entry("brings levels into a clock domain", { width: 1 }, { width }, (options) => ({
    top: synchronizer(options.width),
  })),
  "pulse-crossing": entry("carries pulses to another clock", {}, {}, () => ({ top: pulseCrossing() })),
  "i2c-master": entry("reads and writes four bytes at an offset", {}, {}, () => ({ top: i2cMaster() })),
  "i2c-slave": entry("bytes behind an offset, as in an EEPROM", {}, {}, () => ({ top: i2cSlave() })),
};
