import type { Colour, Size } from "../media/picture.js";
import { addressWords, draw } from "./builder.js";

const BASE_SCREEN = 1;

/** The commands that the host sends before a scene's list, so that a bare line shows. */
export function setupWords({ width, height }: Size, pitch: number): number[] {
  return [
    draw.org(...addressWords((height - 1) * pitch, BASE_SCREEN)),
    ...(["CL0", "CL1", "EDG", "MASK"] as const).map((name) => draw.wpr(name, 0xffff)),
    ...(["CCMP", "PP", "PS", "XMIN", "YMIN", "RWPL"] as const).map((name) => draw.wpr(name, 0)),
    draw.wpr("PE", 0xf0f0),
    draw.wpr("XMAX", width - 1),
    draw.wpr("YMAX", height - 1),
    draw.wpr("RWPH", addressWords(0, BASE_SCREEN)[0]),
    draw.wptn(0, Array<number>(16).fill(0xffff)),
  ].flat();
}

function defaultColour(index: number, bits: number): Colour {
  const level = (value: number, most: number): number => Math.round((255 * (value & most)) / most);
  if (bits === 8) return (level(index >> 5, 7) << 16) | (level(index >> 2, 7) << 8) | level(index, 3);
  if (bits < 4) return level(index, 2 ** bits - 1) * 0x010101;
  return (
    (index & 4 ? 0xaa0000 : 0) +
    (index & 2 ? 0xaa00 : 0) +
    (index & 1 ? 0xaa : 0) +
    (index & 8 ? 0x555555 : 0)
  );
}

/** An entry for every pixel value: those given, then defaults that run from black to white. RGB565 has none. */
export const fullPalette = (given: readonly Colour[], bits: number): Colour[] =>
  Array.from(
    { length: bits === 16 ? 0 : 2 ** bits },
    (_, index) => given[index] ?? defaultColour(index, bits),
  );
