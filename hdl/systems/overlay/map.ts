import { onlyIf } from "../../lib/optional.js";
import { group, onPixelClock, register, setting } from "../../lib/register-map.js";
import { windowBytes } from "../../memory/host-window.js";
import { displayMap } from "../../video/display.js";
import { intakeRegisters } from "../../video/intake.js";
import { layerRegisters } from "../../video/layer-registers.js";
import { PALETTE_REGION } from "../../video/palette.js";
import { stnRegisters } from "../../video/panel/stn-converter.js";
import { PIXEL_PORT_BYTES } from "../../video/pixel-port.js";
import { textRegion, textRegisters } from "../../video/text/layer.js";
import { displayOptionsOf } from "../options.js";
import { BYTE_FILE, byteRegisters } from "./byte-file/registers.js";
import { hasDecoder, type OverlayOptions, overlayParts } from "./options.js";

export const selectRegisters = (sizeBits: number) => ({
  window: register(0x00, {
    x: onPixelClock(0, sizeBits - 1, "The window's left edge."),
    y: onPixelClock(16, sizeBits - 1, "The window's top edge."),
  }),
  window_size: register(0x04, {
    width: onPixelClock(0, sizeBits, "The window's width; 0 for no window."),
    height: onPixelClock(16, sizeBits, "The window's height."),
  }),
  key: register(0x08, {
    index: onPixelClock(0, 8, "The palette index that is keyed."),
    ignore: onPixelClock(8, 8, "Index bits left out of the comparison."),
    enable: onPixelClock(16, 1, "Without it nothing is keyed."),
  }),
  show: register(0x0c, {
    neither: onPixelClock(0, 1, "Video shows outside the window where graphics is not keyed."),
    window: onPixelClock(1, 1, "Video shows inside the window where graphics is not keyed.", 1),
    key: onPixelClock(2, 1, "Video shows outside the window where graphics is keyed."),
    key_window: onPixelClock(3, 1, "Video shows inside the window where graphics is keyed.", 1),
  }),
});

export function overlayMap(options: OverlayOptions) {
  const { mode, sharedMemory, byteFile, textCells } = options;
  const { graphics, video, intake, stn } = overlayParts(options);
  const registers = {
    graphics: group(0x040, layerRegisters(graphics)),
    video: group(0x080, layerRegisters(video)),
    select: group(0x0c0, selectRegisters(video.sizeBits)),
    ...onlyIf(options.intake, { intake: group(0x100, intakeRegisters(intake)) }),
    ...onlyIf(hasDecoder(options), {
      source: register(0x120, {
        decoder: setting(0, "Video comes from the decoder's port, not from the host."),
      }),
    }),
    ...onlyIf(byteFile, {
      dac: register(0x124, {
        six_bit: onPixelClock(
          0,
          1,
          "Video is cut to a 6-bit DAC: green to 6 bits, red and blue to 5 and a 0.",
        ),
        enable_output: onPixelClock(1, 1, "`video_enable` is an output. As an input, high makes video show."),
      }),
      file: group(BYTE_FILE.base, byteRegisters(mode)),
    }),
    ...onlyIf(textCells > 0, {
      text: group(0x140, textRegisters({ cells: Math.max(textCells, 2), sizeBits: video.sizeBits })),
      text_palette: register(0x160, {
        bank: onPixelClock(0, 4, "Text colour n is palette entry 16 * bank + n."),
      }),
    }),
    ...onlyIf(!!stn, { stn: group(0x180, stnRegisters(video.memory)) }),
  };
  return displayMap("overlay", displayOptionsOf(options), registers, {
    palette: { base: 0x400, ...PALETTE_REGION },
    ...onlyIf(options.intake, {
      pixels: {
        base: 0x800,
        bytes: PIXEL_PORT_BYTES,
        doc: "Video from the host: one pixel a write, at any of these addresses.",
      },
    }),
    ...onlyIf(byteFile, {
      plain_pixels: {
        base: 0x1000,
        bytes: PIXEL_PORT_BYTES,
        doc: "Video from the host as RGB565, counted off by the file's totals. After a read, a new frame begins.",
      },
    }),
    ...onlyIf(textCells > 0, { text: textRegion(0x10_0000, { cells: textCells }) }),
    graphics_window: {
      base: 0x400_0000,
      bytes: windowBytes(graphics.memory),
      doc: sharedMemory ? "The memory, which holds graphics and video." : "The graphics memory.",
    },
    ...onlyIf(!sharedMemory, {
      video_window: { base: 0x800_0000, bytes: windowBytes(video.memory), doc: "The video buffer." },
    }),
  });
}

export type OverlayMap = ReturnType<typeof overlayMap>;
