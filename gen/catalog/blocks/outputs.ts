import { z } from "zod";
import { axiVideoInput, axiVideoOutput, type ChannelOrder } from "../../../hdl/video/output/axi-stream.js";
import { dviEncoder, dviOutput, type LaneBits } from "../../../hdl/video/output/dvi.js";
import { rgbOutput, vgaOutput } from "../../../hdl/video/output/rgb.js";
import { tmdsAligner, tmdsDecoder, tmdsEncoder } from "../../../hdl/video/output/tmds.js";
import { between, entry, type Entry } from "../entry.js";

const order = z.enum(["rbg", "rgb"]);

const parallel = (summary: string, bits: number, build: typeof vgaOutput | typeof rgbOutput): Entry =>
  entry(
    summary,
    { red: bits, green: bits, blue: bits },
    { red: between(1, 8), green: between(1, 8), blue: between(1, 8) },
    ({ red, green, blue }) => ({ top: build([red, green, blue]) }),
  );

export const OUTPUT_BLOCKS: Readonly<Record<string, Entry>> = {
  "vga-output": parallel("a screen rounded for a resistor DAC", 4, vgaOutput),
  "rgb-output": parallel("a screen as parallel RGB with data enable", 8, rgbOutput),
  "dvi-output": entry(
    "a screen as serial DVI",
    { bits: 2 as LaneBits },
    { bits: z.literal([1, 2]) },
    ({ bits }) => ({ top: dviOutput(bits) }),
  ),
  "dvi-encoder": entry("a screen as three TMDS symbols a clock", {}, {}, () => ({ top: dviEncoder() })),
  "tmds-encoder": entry("one TMDS channel, by the full DVI rule", {}, {}, () => ({ top: tmdsEncoder() })),
  "tmds-decoder": entry("one TMDS channel back to bytes", {}, {}, () => ({ top: tmdsDecoder() })),
  "tmds-aligner": entry(
    "finds the boundaries of TMDS symbols",
    { patience: 8192 },
    { patience: between(16, 2 ** 24) },
    ({ patience }) => ({ top: tmdsAligner(patience) }),
  ),
  "axi-video-input": entry(
    "AXI4-Stream video as a pixel stream",
    { order: "rbg" as ChannelOrder },
    { order },
    (options) => ({ top: axiVideoInput(options.order) }),
  ),
  "axi-video-output": entry(
    "a screen as AXI4-Stream video",
    { order: "rbg" as ChannelOrder, depth: 256 },
    { order, depth: between(4, 65_536) },
    (options) => ({ top: axiVideoOutput(options) }),
  ),
};
