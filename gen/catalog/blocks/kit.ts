import { z } from "zod";
import { asyncFifo } from "../../../hdl/lib/async-fifo.js";
import { comparator } from "../../../hdl/lib/comparator.js";
import { counter } from "../../../hdl/lib/counter.js";
import { pulseCrossing, synchronizer } from "../../../hdl/lib/crossing.js";
import { fifo } from "../../../hdl/lib/fifo.js";
import { multiplexer } from "../../../hdl/lib/multiplexer.js";
import { skidBuffer } from "../../../hdl/lib/stream.js";
import { arbiter } from "../../../hdl/memory/arbiter.js";
import { blockRam } from "../../../hdl/memory/block-ram.js";
import { crop } from "../../../hdl/video/crop.js";
import { fetch } from "../../../hdl/video/fetch.js";
import { type FormatName, FORMATS } from "../../../hdl/video/format.js";
import { mixer } from "../../../hdl/video/mixer.js";
import { VGA } from "../../../hdl/video/mode.js";
import { palette } from "../../../hdl/video/palette.js";
import type { Filter } from "../../../hdl/video/scaler/axis.js";
import { scaler } from "../../../hdl/video/scaler/index.js";
import { store } from "../../../hdl/video/store.js";
import { fixedTiming, timing } from "../../../hdl/video/timing.js";
import { yuvToRgb } from "../../../hdl/video/yuv.js";
import { between, entry, type Entry, flag, mode, powerOfTwo, width, words } from "../entry.js";

const format = z.enum(Object.keys(FORMATS) as FormatName[]);
const addressWidth = between(5, 30);
const sizeBits = between(4, 13);

const scalerEntry = (filter: Filter, summary: string): Entry =>
  entry(
    summary,
    { format: "rgb888" as FormatName, lineWidth: 1024 },
    { format, lineWidth: between(2, 4096) },
    (options) => ({
      top: scaler(filter, { format: FORMATS[options.format], lineWidth: options.lineWidth }),
    }),
  );

export const KIT_BLOCKS: Readonly<Record<string, Entry>> = {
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
  "timing-fixed": entry("video timing for one mode", { mode: VGA }, { mode }, (options) => ({
    top: fixedTiming(options.mode),
  })),
  timing: entry("video timing set at run time", { bits: 12 }, { bits: between(3, 16) }, ({ bits }) => ({
    top: timing(bits),
  })),
  fetch: entry(
    "reads a picture from memory as a pixel stream",
    { format: "rgb565" as FormatName, width: 32, addressWidth: 18, sizeBits: 11 },
    { format, width: powerOfTwo(16, 256), addressWidth, sizeBits },
    (options) => ({
      top: fetch({ memory: options, format: FORMATS[options.format], sizeBits: options.sizeBits }),
    }),
  ),
  store: entry(
    "writes a pixel stream to memory",
    { width: 16, addressWidth: 18, sizeBits: 11 },
    { width, addressWidth, sizeBits },
    (options) => ({
      top: store({ memory: options, bits: options.width, sizeBits: options.sizeBits }),
    }),
  ),
  crop: entry(
    "keeps a rectangle of a pixel stream",
    { width: 24, sizeBits: 11 },
    { width, sizeBits },
    (options) => ({
      top: crop(options.width, options.sizeBits),
    }),
  ),
  palette: entry("256 colours, written by the host", { bits: 8 }, { bits: between(1, 8) }, ({ bits }) => ({
    top: palette(bits),
  })),
  "yuv-to-rgb": entry("YUV 4:2:2 to RGB, by BT.601 or BT.709", {}, {}, () => ({ top: yuvToRgb() })),
  "scaler-nearest": scalerEntry("nearest", "scales by dropping and repeating pixels"),
  "scaler-linear": scalerEntry("linear", "scales by blending pixels, or as the nearest one does"),
  mixer: entry(
    "shows the top layer at each pixel",
    { layers: 2 },
    { layers: between(1, 64) },
    ({ layers }) => ({ top: mixer(layers) }),
  ),
};
