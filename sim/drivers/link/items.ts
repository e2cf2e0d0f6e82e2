// A window's pixels as the host hands them to its hardware: one item each.
import { MODE, SPARE } from "../../../hdl/systems/link/protocol.js";
import type { DeepPicture, Picture, Size } from "../../media/picture.js";
import type { LinkWindow } from "../../scene/systems/link.js";

export interface Items extends Size {
  readonly data: Uint32Array;
}

export function modeOf({ format, spare, compression }: LinkWindow): number {
  if (format === "grey16") return MODE.grey16;
  if (format === "rgb101010") return { none: MODE.rgb30, mask: MODE.masked, parity: MODE.parity }[spare];
  return compression === "qoi" ? MODE.qoi : MODE.rgb24;
}

/** Fewer bits round to nearest, and up to twice as many repeat the high bits. */
const atDepth = (sample: number, from: number, to: number): number =>
  to < from
    ? Math.round((sample * (2 ** to - 1)) / (2 ** from - 1))
    : (sample << (to - from)) | (sample >> (2 * from - to));

export function itemsOf(
  { width, height, data }: Picture | DeepPicture,
  { format, spare }: LinkWindow,
): Items {
  const depth = 8 * data.BYTES_PER_ELEMENT;
  const white = 2 ** depth - 1;
  const via = (sample: number, bits: number): number => atDepth(atDepth(sample, 8, bits), bits, 8);
  const ten = (sample: number): number => atDepth(sample, depth, 10);
  const item: (red: number, green: number, blue: number) => number = {
    rgb888: (red: number, green: number, blue: number) => (red << 16) | (green << 8) | blue,
    rgb565: (red: number, green: number, blue: number) =>
      (via(red, 5) << 16) | (via(green, 6) << 8) | via(blue, 5),
    rgb101010: (red: number, green: number, blue: number) =>
      (ten(red) << 20) | (ten(green) << 10) | ten(blue),
    grey16: (red: number, green: number, blue: number) =>
      ((77 * red + 150 * green + 29 * blue + 128) >> 8) * (65_535 / white),
  }[format];
  const items = new Uint32Array(width * height);
  for (let pixel = 0, at = 0; pixel < items.length; pixel++, at += 4) {
    const alpha = data[at + 3];
    const onBlack = (channel: number): number => Math.round((data[at + channel] * alpha) / white);
    if (spare !== "mask") items[pixel] = item(onBlack(0), onBlack(1), onBlack(2));
    else if (2 * alpha >= white)
      items[pixel] = item(data[at], data[at + 1], data[at + 2]) | (1 << SPARE.written);
  }
  return { width, height, data: items };
}
