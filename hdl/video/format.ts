// How pixels lie in memory. Within a word the leftmost pixel has the lowest bits.
import { type Builder, cat, constant, type Value } from "../core/index.js";
import { powerOfTwoFor } from "../lib/powers.js";

export interface PixelFormat {
  readonly name: string;
  /** The bits that mean something. */
  readonly bits: number;
  /** The bits that a pixel takes in memory: a power of two. */
  readonly storedBits: number;
  /** The width of each channel, the most significant first. */
  readonly channels: readonly number[];
}

function format(name: string, channels: readonly number[]): PixelFormat {
  const bits = channels.reduce((sum, width) => sum + width, 0);
  return { name, bits, storedBits: powerOfTwoFor(bits), channels };
}

export const FORMATS = {
  /** A palette index of 1, 2, 4 or 8 bits, chosen at run time. */
  indexed: format("indexed", [8]),
  rgb565: format("rgb565", [5, 6, 5]),
  rgb888: format("rgb888", [8, 8, 8]),
  /** Alpha is not premultiplied. */
  argb8888: format("argb8888", [8, 8, 8, 8]),
} as const;

export type FormatName = keyof typeof FORMATS;

/** More bits for a channel by repeating its high bits, so that white stays white. */
export function widen(channel: Value, bits = 8): Value {
  const spare = bits % channel.width;
  const whole = channel.repeat(Math.floor(bits / channel.width));
  return spare ? cat(whole, channel.slice(channel.width - 1, channel.width - spare)) : whole;
}

/**
 * `round(v * (2^bits - 1) / 255)`, exactly, from one adder: it is the top of `{v, v's top bits} + 128 - v7 - v`, and the
 * last three terms together are only `v` with its low seven bits inverted, and a carry.
 */
export function rounded(m: Builder, name: string, value: Value, bits: number): Value {
  if (bits === 8) return value;
  // Both terms begin with v7, so the top bit is just the carry. Adding a net to itself can hang nextpnr's router.
  const repeated = cat(value.truncate(7), value.slice(7, 8 - bits), constant(1, 1));
  const correction = cat(value.msb().repeat(bits), value.truncate(7).not(), value.msb().not());
  return m.named(name, repeated.plus(correction)).slice(8 + bits, 9);
}

/** A pixel's channels, the most significant first. */
export function channelsOf(pixel: Value, { channels }: Pick<PixelFormat, "channels">): Value[] {
  let low = pixel.width;
  return channels.map((width) => pixel.slice(low - 1, (low -= width)));
}

/** A pixel with 8 bits in every channel. */
export const widenPixel = (pixel: Value, from: Pick<PixelFormat, "channels">): Value =>
  from.channels.every((width) => width === 8)
    ? pixel
    : cat(channelsOf(pixel, from).map((channel) => widen(channel)));

export const widenedBits = ({ channels }: PixelFormat): number => channels.length * 8;

export const isIndexed = (format: PixelFormat): boolean => format.name === FORMATS.indexed.name;
