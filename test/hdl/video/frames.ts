import type { Random } from "../../../sim/testbench/index.js";

export type Rows = number[][];

export interface Pixel {
  pixel: number;
  sof: number;
  eol: number;
}

export const times = <T>(length: number, make: (index: number) => T): T[] =>
  Array.from({ length }, (_, index) => make(index));

export const noise = (random: Random, width: number, height: number, bits: number): Rows =>
  times(height, () => times(width, () => random.below(2 ** bits)));

/** A frame as the items of a pixel stream. */
export const streamOf = (rows: Rows): Pixel[] =>
  rows.flatMap((row, y) =>
    row.map((pixel, x) => ({ pixel, sof: Number(x + y === 0), eol: Number(x === row.length - 1) })),
  );
