import { z } from "zod";
import { crop } from "../../../hdl/video/crop.js";
import { dither } from "../../../hdl/video/dither.js";
import { fetch } from "../../../hdl/video/fetch.js";
import { type FormatName, FORMATS } from "../../../hdl/video/format.js";
import { gamma } from "../../../hdl/video/gamma.js";
import { mixer } from "../../../hdl/video/mixer.js";
import { VGA } from "../../../hdl/video/mode.js";
import { palette } from "../../../hdl/video/palette.js";
import { qoiDecoder } from "../../../hdl/video/qoi.js";
import type { Filter } from "../../../hdl/video/scaler/axis.js";
import { scaler } from "../../../hdl/video/scaler/index.js";
import { store } from "../../../hdl/video/store.js";
import { fixedTiming, timing } from "../../../hdl/video/timing.js";
import { yuvToRgb } from "../../../hdl/video/yuv.js";
import { addressWidth, between, entry, type Entry, mode, powerOfTwo, width } from "../entry.js";

const format = z.enum(Object.keys(FORMATS) as FormatName[]);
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

export const VIDEO_BLOCKS: Readonly<Record<string, Entry>> = {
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
};
