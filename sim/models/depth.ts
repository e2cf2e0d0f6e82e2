import type { Colour, Picture } from "../media/picture.js";

export const STORED_BITS = { rgb565: [5, 6, 5], rgb888: [8, 8, 8] };

/** A value of `from` bits in fewer, rounded to nearest. */
export const reduce = (value: number, bits: number, from = 8): number =>
  Math.round((value * ((1 << bits) - 1)) / ((1 << from) - 1));

/** A value of fewer bits in `to`, by repeating its high bits. */
export function widen(value: number, bits: number, to = 8): number {
  let wide = value << (to - bits);
  for (let filled = bits; filled < to; filled *= 2) wide |= wide >> filled;
  return wide;
}

const throughBits = (value: number, bits: number): number => widen(reduce(value, bits), bits);

/** A colour after it has been stored with `bits` bits a channel. */
export const colourAtDepth = (colour: Colour, bits: number): Colour =>
  [16, 8, 0].reduce((result, shift) => result | (throughBits((colour >> shift) & 255, bits) << shift), 0);

/** A picture after it has been stored with so many bits of red, green, blue and, unless left out, alpha. */
export function pictureAtDepth({ width, height, data }: Picture, bits: readonly number[]): Picture {
  const stored = new Uint8Array(data);
  bits.forEach((depth, channel) => {
    const table = Uint8Array.from({ length: 256 }, (_, value) => throughBits(value, depth));
    for (let at = channel; at < stored.length; at += 4) stored[at] = table[stored[at]];
  });
  return { width, height, data: stored };
}
