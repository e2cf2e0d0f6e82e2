import { constant, pick, type Value } from "../../core/index.js";

/** The sixteen colours of a PC's text screen: bit 0 is blue, 1 green, 2 red and 3 bright. Colour 6 is brown. */
export const TEXT_COLORS: readonly number[] = [
  0x000000, 0x0000aa, 0x00aa00, 0x00aaaa, 0xaa0000, 0xaa00aa, 0xaa5500, 0xaaaaaa, 0x555555, 0x5555ff,
  0x55ff55, 0x55ffff, 0xff5555, 0xff55ff, 0xffff55, 0xffffff,
];

/** A colour number as 0xRRGGBB, for a display with no palette. */
export const textColor = (number: Value): Value =>
  pick(
    number,
    TEXT_COLORS.map((color) => constant(color, 24)),
  );
