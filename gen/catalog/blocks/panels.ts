import { z } from "zod";
import { frameRateControl } from "../../../hdl/video/panel/frame-rate.js";
import { stnConverter } from "../../../hdl/video/panel/stn-converter.js";
import { stnOutput } from "../../../hdl/video/panel/stn-output.js";
import { STN_WIRING, type StnPanel } from "../../../hdl/video/panel/stn-panel.js";
import { tftOutput } from "../../../hdl/video/panel/tft.js";
import { textGenerator } from "../../../hdl/video/text/generator.js";
import { between, entry, type Entry, flag, powerOfTwo } from "../entry.js";

export const STN_CHECKS = {
  scans: z.literal([1, 2]),
  bits: z.literal([4, 8]),
  reversed: flag,
  inverted: flag,
  loadClocks: between(1, 255),
  blankLines: between(0, 255),
  earlyMarker: flag,
  biasLines: between(0, 255),
};

const PANEL: StnPanel = { width: 640, height: 480, color: false, ...STN_WIRING };
const panelChecks = { width: between(4, 4096), height: between(2, 4096), color: flag, ...STN_CHECKS };

export const PANEL_BLOCKS: Readonly<Record<string, Entry>> = {
  "text-generator": entry(
    "8x16 text with colours, blink and a cursor, as a pixel stream",
    { cells: 4096, sizeBits: 11 },
    { cells: powerOfTwo(2, 65_536), sizeBits: between(4, 13) },
    (options) => ({ top: textGenerator(options) }),
  ),
  "tft-output": entry(
    "a screen dithered over space and time for a TFT panel",
    { red: 6, green: 6, blue: 6 },
    { red: between(1, 8), green: between(1, 8), blue: between(1, 8) },
    ({ red, green, blue }) => ({ top: tftOutput([red, green, blue]) }),
  ),
  "frame-rate-control": entry(
    "16 levels from dots that are on or off",
    { scans: 1 as 1 | 2 },
    { scans: STN_CHECKS.scans },
    ({ scans }) => ({ top: frameRateControl(scans) }),
  ),
  "stn-output": entry("a stream of dots on an STN panel's pins", PANEL, panelChecks, (panel) => ({
    top: stnOutput(panel),
  })),
  "stn-converter": entry(
    "a screen on an STN panel at its own frame rate, by way of memory",
    { ...PANEL, addressWidth: 18 },
    { ...panelChecks, addressWidth: between(12, 30) },
    ({ addressWidth, ...panel }) => ({ top: stnConverter(panel, { width: 16, addressWidth }) }),
  ),
};
