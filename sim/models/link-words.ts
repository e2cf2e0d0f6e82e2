import type { DeepPicture, Picture } from "../media/picture.js";
import type { LinkWindow } from "../scene/systems/link.js";
import { reduce, widen } from "./depth.js";

/** The flag of a word that holds 14-bit monochrome. */
export const MONO = 1 << 30;
/** Stands for a pixel that the write mask leaves out. No word has this value. */
export const MASKED = -1;

export const colourWord = (red: number, green: number, blue: number): number =>
  (red << 20) | (green << 10) | blue;

const monoWord = (grey: number): number => MONO | ((grey >> 8) << 24) | ((grey & 255) * 0x010101);

/** The 14 bits that a gamma table gives for a 16-bit value. */
function lookUp(table: readonly number[], value: number): number {
  const position = value - (value >> 8);
  const [low, high] = [table[position >> 8], table[Math.min((position >> 8) + 1, 255)]];
  return low + (((high - low) * (position & 255) + 128) >> 8);
}

/** For each sample of a source with `depth` bits, what the panel stores once the link has carried it. */
function storedLevels(depth: number, { format, gamma }: LinkWindow): Uint16Array {
  const carried = format === "grey16" ? 16 : format === "rgb101010" ? 10 : 8;
  return new Uint16Array(2 ** depth).map((_, sample) => {
    const sent = depth > carried ? reduce(sample, carried, depth) : widen(sample, depth, carried);
    const wide = widen(sent, carried, 16);
    const level = gamma ? lookUp(gamma, wide) : wide >> 2;
    return format === "grey16" ? level : level >> 4;
  });
}

/** The panel's memory word for each pixel of a window's picture. */
export function storedWords({ data }: Picture | DeepPicture, window: LinkWindow): Int32Array {
  const depth = 8 * data.BYTES_PER_ELEMENT;
  const white = 2 ** depth - 1;
  const levels = storedLevels(depth, window);
  const masks = window.spare === "mask";
  const sample = (at: number, alpha: number): number =>
    masks || alpha === white ? data[at] : Math.round((data[at] * alpha) / white);
  const words = new Int32Array(data.length / 4);
  for (let i = 0; i < words.length; i++) {
    const alpha = data[4 * i + 3];
    const red = sample(4 * i, alpha);
    const green = sample(4 * i + 1, alpha);
    const blue = sample(4 * i + 2, alpha);
    if (masks && 2 * alpha < white) words[i] = MASKED;
    else if (window.format === "grey16")
      words[i] = monoWord(levels[(77 * red + 150 * green + 29 * blue + 128) >> 8]);
    else words[i] = colourWord(levels[red], levels[green], levels[blue]);
  }
  return words;
}
