import { z } from "zod";
import { overlayCore } from "../../../hdl/systems/overlay/core.js";
import { overlay } from "../../../hdl/systems/overlay/index.js";
import { overlayMap } from "../../../hdl/systems/overlay/map.js";
import { asStnOptions, OVERLAY_DEFAULTS, type OverlayOptions } from "../../../hdl/systems/overlay/options.js";
import { STN_CHECKS } from "../blocks/panels.js";
import { between, entry, type Entry, flag, powerOfTwo, type Room, words } from "../entry.js";
import { oneMode, SYSTEM_CHECKS } from "./common.js";

/** With fewer LUTs than this, the blenders do not fit. */
const ROOMY = 7000;
/** As much as two whole screens need. */
const MOST_WORDS = 2 ** 22;

/** One mode, one memory, and no intake: a host on a serial line does better to write the buffer itself. */
function onBoard({ luts, memoryWords, mode }: Room): Partial<OverlayOptions> {
  const { maxSize } = oneMode(mode);
  const sizeBits = Math.log2(maxSize);
  const isRoomy = luts >= ROOMY && memoryWords >= 2 ** 16;
  return {
    ...oneMode(mode),
    sharedMemory: true,
    intake: false,
    videoWords: Math.min(memoryWords, MOST_WORDS),
    graphicsLine: maxSize,
    videoLine: luts >= 2 * ROOMY ? maxSize : maxSize / 2,
    queuePixels: maxSize / 2,
    ...(isRoomy
      ? { graphicsFractionBits: 2 * sizeBits }
      : {
          filter: "nearest",
          panning: "video",
          graphicsFractionBits: Math.max(3, sizeBits - 5),
          videoFractionBits: 2 * sizeBits,
        }),
  };
}

export const OVERLAY: Entry = entry(
  "scaled video over palette graphics",
  OVERLAY_DEFAULTS,
  {
    ...SYSTEM_CHECKS,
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
    textCells: z.union([z.literal(0), powerOfTwo(2, 65_536)], {
      error: "give 0, or a power of two up to 65536",
    }),
    tftBits: between(0, 8),
    stn: z.enum(["none", "mono", "color"]),
    ...asStnOptions(STN_CHECKS),
    byteFile: flag,
  },
  (options) => ({ top: overlay(options), map: overlayMap(options) }),
  { options: onBoard, core: overlayCore },
);
