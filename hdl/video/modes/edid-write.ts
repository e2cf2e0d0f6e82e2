// The EDID 1.4 base block of a digital sRGB display that has one mode.
import { type Axis, type Mode, total } from "../mode.js";

const HEADER = [0, 255, 255, 255, 255, 255, 255, 0];
/** A placeholder: a product needs its own three letters. */
const MAKER = "ZZZ";
const YEAR = 2020;
const SRGB_CHROMATICITY = [0xee, 0x91, 0xa3, 0x54, 0x4c, 0x99, 0x26, 0x0f, 0x50, 0x54];
const [NAME_TAG, EMPTY_TAG] = [0xfc, 0x10];
/** What a detailed timing can say. Decoders take a clock under 10 MHz for a mistake. */
const LIMITS = { size: 4095, horizontal: 1023, vertical: 63, leastMHz: 10, mostMHz: 655.35 };
const MM_PER_PIXEL = 0.125;

/** A porch or a sync that is too long gives the rest to the back porch. */
function fitted(axis: Axis, longest: number) {
  return {
    active: Math.min(axis.active, LIMITS.size),
    blank: Math.min(total(axis) - axis.active, LIMITS.size),
    front: Math.min(axis.front, longest),
    sync: Math.min(axis.sync, longest),
    mm: Math.max(100, 10 * Math.round((axis.active * MM_PER_PIXEL) / 10)),
  };
}

function detailedTiming(mode: Mode): number[] {
  const [h, v] = [fitted(mode.h, LIMITS.horizontal), fitted(mode.v, LIMITS.vertical)];
  const clock = Math.round(100 * Math.min(Math.max(mode.clockMHz, LIMITS.leastMHz), LIMITS.mostMHz));
  const pair = (a: number, b: number): number[] => [a, b, ((a >> 8) << 4) | (b >> 8)];
  return [
    ...[clock, clock >> 8, ...pair(h.active, h.blank), ...pair(v.active, v.blank)],
    ...[h.front, h.sync, (v.front << 4) | (v.sync & 15)],
    ((h.front >> 8) << 6) | ((h.sync >> 8) << 4) | ((v.front >> 4) << 2) | (v.sync >> 4),
    ...[...pair(h.mm, v.mm), 0, 0, 0x18 | (mode.v.positive ? 4 : 0) | (mode.h.positive ? 2 : 0)],
  ];
}

const descriptor = (tag: number, data: readonly number[] = Array(13).fill(0)): number[] => [
  ...[0, 0, 0, tag, 0],
  ...data,
];

/** `name` is up to 12 ASCII characters. Whatever of the mode is past an EDID's limits is given as the limit. */
export function edidOf(mode: Mode, name: string): Uint8Array {
  const maker = [...MAKER].reduce((word, letter) => (word << 5) | (letter.charCodeAt(0) - 64), 0);
  const centimetres = [mode.h, mode.v].map((axis) => fitted(axis, 0).mm / 10);
  const text = [...`${name}\n`.padEnd(13)].map((letter) => letter.charCodeAt(0));
  const block = Uint8Array.from([
    ...[...HEADER, maker >> 8, maker, 1, 0, 0, 0, 0, 0, 0, YEAR - 1990, 1, 4],
    // DVI at 8 bits a channel; gamma 2.2; sRGB, and the first timing is the native one.
    ...[0xa1, ...centimetres, 120, 0x06, ...SRGB_CHROMATICITY],
    ...[0, 0, 0, ...Array<number>(16).fill(1)],
    ...[
      ...detailedTiming(mode),
      ...descriptor(NAME_TAG, text),
      ...descriptor(EMPTY_TAG),
      ...descriptor(EMPTY_TAG),
    ],
    ...[0, 0],
  ]);
  block[127] = -block.reduce((sum, byte) => sum + byte, 0);
  return block;
}
