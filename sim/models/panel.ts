import type { Frame } from "../media/picture.js";
import { reduce, widen } from "./depth.js";
import { dither } from "./dither.js";

/** What a TFT panel of so many bits a channel gets in frame `number`, widened to 8 bits. */
export function onTft({ width, height, data }: Frame, bits: number, number: number): Frame {
  const shown = data.map((value, at) => {
    const pixel = Math.floor(at / 3);
    return widen(dither(value, 8, bits, pixel % width, Math.floor(pixel / width), number), bits);
  });
  return { width, height, data: shown };
}

/** What an STN panel shows, averaged over 15 of its frames. */
export function onStn({ width, height, data }: Frame, color: boolean): Frame {
  const luma = (at: number): number => Math.floor((5 * data[at] + 9 * data[at + 1] + 2 * data[at + 2]) / 16);
  return {
    width,
    height,
    data: data.map((value, at) => 17 * reduce(color ? value : luma(at - (at % 3)), 4)),
  };
}
