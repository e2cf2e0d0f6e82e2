import { register, setting } from "../../../lib/register-map.js";
import type { Mode } from "../../../video/mode.js";

/** Index `n` of the file is the low byte of the word at `BYTE_FILE.base + 4 * n`. */
export const BYTE_FILE = { base: 0x200, bytes: 0x80 };

const low = (index: number, what: string) =>
  register(4 * index, { low: setting([7, 0], `${what}, bits 7:0.`) });

const FROM_HSYNC = "in pixels from the start of hsync";
const FROM_VSYNC = "in lines from the start of vsync";

const overflow = (of: string) => ({
  v_end: setting(0, `Bit 8 of \`${of}_v_end\`.`),
  v_start: setting(1, `Bit 8 of \`${of}_v_start\`.`),
  h_end: setting([3, 2], `Bits 9:8 of \`${of}_h_end\`.`),
  h_start: setting([5, 4], `Bits 9:8 of \`${of}_h_start\`.`),
});

const scale = (index: number, most: number) =>
  register(4 * index, {
    scale: setting(
      [5, 0],
      `The ratio is scale * 2^zoom / 64. It is 1 if this is 0, if it is under 32 with a zoom, or if the stored size would pass ${most}.`,
    ),
    zoom: setting([7, 6], "See `scale`."),
  });

export const byteRegisters = ({ h, v }: Mode) => ({
  mode: register(0x00, {
    enable: setting(0, "Show video."),
    smooth: setting(1, "Insert in-between shades."),
    neither: setting(2, "Video shows outside the window where graphics is not keyed."),
    window: setting(3, "Video shows inside the window where graphics is not keyed."),
    key: setting(4, "Video shows outside the window where graphics is keyed."),
    key_window: setting(5, "Video shows inside the window where graphics is keyed."),
    freeze: setting(6, "Store no more frames."),
    host: setting(7, "Video comes from the host, not from the decoder."),
  }),
  display_h_start: low(1, `The video's first column, ${FROM_HSYNC}`),
  display_h_end: low(2, "The column after its last"),
  display_v_start: low(3, `The video's first row, ${FROM_VSYNC}`),
  display_v_end: low(4, "The row after its last"),
  address_high: register(4 * 5, {
    address: setting(0, "Bit 16 of the first word shown."),
    total_y: setting(1, "Bit 8 of `total_y`."),
    total_x: setting([3, 2], "Bits 9:8 of `total_x`."),
    size_y: setting(4, "Bit 8 of `size_y`."),
    size_x: setting([6, 5], "Bits 9:8 of `size_x`."),
    start_x: setting(7, "Bit 8 of `start_x`."),
  }),
  address_middle: register(4 * 6, { middle: setting([7, 0], "The first word shown, bits 15:8.") }),
  address_low: low(7, "The first word shown"),
  window_h_start: low(8, `The window's first column, ${FROM_HSYNC}`),
  window_h_end: low(9, "The column after its last"),
  window_v_start: low(10, `The window's first row, ${FROM_VSYNC}`),
  window_v_end: low(11, "The row after its last"),
  overflow_0: register(4 * 12, overflow("display")),
  overflow_1: register(4 * 13, { ...overflow("window"), h_pan: setting(6, "Bit 8 of `h_pan`.") }),
  h_scale: scale(14, 1024),
  v_scale: scale(15, 512),
  color_compare: register(4 * 16, { index: setting([7, 0], "The palette index that is keyed.") }),
  color_mask: register(4 * 17, { ignore: setting([7, 0], "Index bits left out of the comparison.") }),
  h_pan: low(18, "Stored columns left out on the left"),
  v_pan: low(19, "Stored rows left out at the top"),
  general: register(4 * 20, {
    hsync_negative: setting(0, "The hsync pulse is low.", { reset: !h.positive }),
    vsync_negative: setting(1, "The vsync pulse is low.", { reset: !v.positive }),
    enable_output: setting(2, "The video-enable pin is an output."),
  }),
  start_x: low(21, "The first input column that is stored"),
  start_y: low(22, "The first input row that is stored"),
  size_x: low(23, "Columns stored, and words from one stored row to the next"),
  size_y: low(24, "Rows stored"),
  total_x: low(25, "Pixels in a line sent to `plain_pixels`"),
  total_y: low(26, "Lines in a frame sent to `plain_pixels`"),
});

export type ByteRegisters = ReturnType<typeof byteRegisters>;
