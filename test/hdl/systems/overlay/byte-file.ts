// Writes the 8-bit file's bytes from its fields, by the table in docs/overlay-registers.md.
import { BYTE_FILE } from "../../../../hdl/systems/overlay/byte-file/registers.js";

/** In a small mode, the top left pixel is this far from the start of the syncs. */
export const ORIGIN = { x: 16, y: 7 };

/** Rectangles are [left, top, right, bottom] from the start of the syncs. */
export function bytesOf({
  mode = 0b1011_1101,
  display = [ORIGIN.x, ORIGIN.y, 1023, 511],
  window = [0, 0, 0, 0],
  address = 0,
  scale = [0, 0],
  key = [0, 0],
  pan = [0, 0],
  general = 0b011,
  start = [0, 0],
  total,
  size = total,
}) {
  const edges = ([left, top, right, bottom]) => [left, right, top, bottom];
  const overflow = ([left, top, right, bottom]) =>
    ((left >> 8) << 4) | ((right >> 8) << 2) | ((top >> 8) << 1) | (bottom >> 8);
  const high = [
    [start[0], 7],
    [size[0], 5],
    [size[1], 4],
    [total[0], 2],
    [total[1], 1],
    [address >> 8, 0],
  ];
  return [
    mode,
    ...edges(display),
    high.reduce((byte, [value, place]) => byte | ((value >> 8) << place), 0),
    address >> 8,
    address,
    ...edges(window),
    overflow(display),
    overflow(window) | ((pan[0] >> 8) << 6),
    ...[...scale, ...key, ...pan, general, ...start, ...size, ...total],
  ].map((value) => value & 255);
}

export const addressOf = (index) => BYTE_FILE.base + 4 * index;

/** Writes some bytes of a running display, and waits for the commit that the hardware makes of them. */
export async function poke(rig, bytes) {
  for (const [index, value] of Object.entries(bytes)) rig.write(addressOf(index), value);
  await rig.until("the file's commit", async () => (await rig.read(0)) === 0);
}

/** Pixels shown for every 64 stored. */
export const per64 = (byte) =>
  (byte & 63) === 0 || (byte > 63 && (byte & 63) < 32) ? 64 : (byte & 63) << (byte >> 6);
