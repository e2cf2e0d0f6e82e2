// Scenes for the 8-bit file. Its bytes are made from its fields by the table in docs/overlay-registers.md.
import { expect } from "vitest";
import { BYTE_FILE } from "../../../../hdl/systems/overlay/byte-file/registers.js";
import { modelFrame, running, smallMode, studio } from "../../../sim/harness/fixtures.js";

/** In a small mode, the top left pixel is this far from the start of the syncs. */
const ORIGIN = { x: 16, y: 7 };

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

export function byteFileStudio() {
  const { file, photo, indexed, scene } = studio();
  const [source, desktop] = [photo(20, 14), { source: indexed(40, 20, 8) }];
  const overlay = (fields, keys = {}) =>
    scene({
      system: "overlay",
      mode: smallMode(40, 20),
      clocks: { memory: 37 },
      background: "#0000ff",
      video: { source },
      registers: bytesOf({ total: [20, 14], ...fields }),
      ...keys,
    });

  /** Loads each change in turn into one running display. Each must show, and show as the model says. */
  async function expectEachChange(base, changes, keys) {
    const first = await overlay(base, keys);
    const before = await modelFrame(first);
    await running(first, async ({ load, expectShown }) => {
      await expectShown(first);
      for (const change of changes) {
        const changed = await overlay({ ...base, ...change }, keys);
        expect(
          Buffer.compare((await modelFrame(changed)).data, before.data),
          JSON.stringify(change),
        ).not.toBe(0);
        await load(changed);
        await expectShown(changed);
      }
    });
  }

  return { file, photo, desktop, overlay, expectEachChange };
}
