import { z } from "zod";
import { arbiter } from "../../../hdl/memory/arbiter.js";
import { blockRam } from "../../../hdl/memory/block-ram.js";
import { axiMaster, wishboneMaster } from "../../../hdl/memory/bus-masters.js";
import { MT48LC16M16 } from "../../../hdl/memory/sdram-parts.js";
import { sdram } from "../../../hdl/memory/sdram.js";
import { spram } from "../../../hdl/memory/spram.js";
import { K6R4016, sram, SRAM_BOARD_NS } from "../../../hdl/memory/sram.js";
import { staticColumn } from "../../../hdl/memory/static-column.js";
import { widthAdapter } from "../../../hdl/memory/width-adapter.js";
import { addressWidth, between, entry, type Entry, powerOfTwo, width, words } from "../entry.js";

const upTo = (most: number) => {
  const error = `give a number from 1 to ${most}`;
  return z.number({ error }).min(1, { error }).max(most, { error });
};
const MASTER = { width: 32, busWidth: 32, addressWidth: 20, base: 0 };
const masterChecks = {
  width: powerOfTwo(16, 128),
  busWidth: powerOfTwo(16, 128),
  addressWidth,
  base: between(0, 2 ** 32 - 1),
};

export const MEMORY_BLOCKS: Readonly<Record<string, Entry>> = {
  "block-ram": entry(
    "a single-port memory behind the memory port",
    { width: 16, words: 4096 },
    { width, words },
    (options) => ({
      top: blockRam(options.width, options.words),
    }),
  ),
  arbiter: entry(
    "shares a memory, displays first",
    { width: 16, addressWidth: 18, displays: 1, others: 2 },
    { width, addressWidth, displays: between(1, 16), others: between(0, 16) },
    (options) => ({ top: arbiter(options) }),
  ),
  spram: entry(
    "iCE40 UltraPlus SPRAM behind the memory port",
    { width: 16, words: 65_536 },
    { width: powerOfTwo(16, 32), words: between(32, 65_536) },
    ({ width, words }) => ({ top: spram(width, words) }),
  ),
  sram: entry(
    "asynchronous SRAM controller, 16 bits",
    { clockMHz: 50, addressWidth: K6R4016.addressWidth, accessNs: K6R4016.tAA, boardNs: SRAM_BOARD_NS },
    { clockMHz: upTo(500), addressWidth, accessNs: between(1, 1000), boardNs: between(0, 100) },
    ({ addressWidth, accessNs: ns, ...options }) => {
      const part = { name: `${ns}ns_${addressWidth}`, addressWidth, tAA: ns, tWP: ns, tOHZ: ns };
      return { top: sram({ ...options, part }) };
    },
  ),
  sdram: entry(
    "SDR SDRAM controller, 16 bits",
    { clockMHz: 125, rowBits: 13, columnBits: 9, readShift: 0 as -1 | 0 | 1 },
    {
      clockMHz: upTo(500),
      rowBits: between(11, 13),
      columnBits: between(8, 10),
      readShift: z.literal([-1, 0, 1]),
    },
    ({ rowBits, columnBits, ...options }) => ({
      top: sdram({ ...options, part: { ...MT48LC16M16, rowBits, columnBits } }),
    }),
  ),
  "axi-master": entry("the memory port as an AXI4 master", MASTER, masterChecks, (options) => ({
    top: axiMaster(options),
  })),
  "wishbone-master": entry("the memory port as a Wishbone master", MASTER, masterChecks, (options) => ({
    top: wishboneMaster(options),
  })),
  "width-adapter": entry(
    "runs a client on a memory of half its width",
    { width: 32, addressWidth: 17 },
    { width: powerOfTwo(16, 128), addressWidth },
    (shape) => ({ top: widthAdapter(shape) }),
  ),
  "static-column-dram": entry(
    "shares one to four static-column DRAMs between a display and drawing",
    {},
    {},
    () => ({
      top: staticColumn(),
    }),
  ),
};
