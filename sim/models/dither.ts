const FRAME_ORDER = [0, 2, 1, 3];

/** The width and height, as a power of two, of the cell that has a threshold for each value of `dropped` bits. */
const cellBits = (dropped: number): number => Math.max(2, Math.ceil(dropped / 2) - 1);

/** What is added at a panel position before `dropped` bits go. */
export function ditherThreshold(dropped: number, x: number, y: number, frame: number): number {
  const bits = cellBits(dropped);
  let bayer = 0;
  for (let i = 0; i < bits; i++) bayer = (bayer << 2) | ((((x ^ y) >> i) & 1) << 1) | ((y >> i) & 1);
  const phase = FRAME_ORDER[frame % 4];
  const rank = ((bayer ^ (phase << (2 * bits - 2))) << 2) | phase;
  return rank >> (2 * bits + 2 - dropped);
}

/** A value of `from` bits in `to`, given its position's threshold. */
export const ditherBy = (value: number, from: number, to: number, threshold: number): number =>
  from === to ? value : (value - (value >> to) + threshold) >> (from - to);

/** A value of `from` bits in `to`, as it shows at a panel position in one frame. */
export const dither = (
  value: number,
  from: number,
  to: number,
  x: number,
  y: number,
  frame: number,
): number => ditherBy(value, from, to, ditherThreshold(from - to, x, y, frame));
