import { z } from "zod";
import { overlay } from "../../../hdl/systems/overlay/index.js";
import { overlayMap } from "../../../hdl/systems/overlay/map.js";
import { OVERLAY_DEFAULTS } from "../../../hdl/systems/overlay/options.js";
import { between, entry, type Entry, flag, mode, powerOfTwo, words } from "../entry.js";

export const OVERLAY: Readonly<Record<string, Entry>> = {
  overlay: entry(
    "scaled video over palette graphics",
    OVERLAY_DEFAULTS,
    {
      mode,
      fixedMode: flag,
      maxSize: powerOfTwo(16, 4096),
      graphicsLine: between(2, 4096),
      videoLine: between(2, 4096),
      queuePixels: powerOfTwo(16, 8192),
      graphicsWords: words,
      videoWords: words,
      sharedMemory: flag,
      videoFormat: z.enum(["rgb565", "rgb888"]),
      filter: z.enum(["nearest", "linear"]),
      graphicsFractionBits: between(1, 24),
      videoFractionBits: between(7, 24),
      paletteBits: z.literal([6, 8]),
      panning: z.enum(["both", "video", "none"]),
      intake: flag,
      decoder: flag,
      yuv: flag,
      readback: flag,
    },
    (options) => ({ top: overlay(options), map: overlayMap(options) }),
  ),
};
