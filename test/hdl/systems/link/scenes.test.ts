import { expect, test } from "vitest";
import { clip, noise } from "../../../sim/media/fixtures.js";
import { exactTraffic, linkStudio, NO_FAULTS, randomLink, slowMode } from "./fixtures.js";
import { expectRamps } from "./ramps.js";

const pictures = linkStudio();
const { file, photo, link } = pictures;

test.each([0, 1, 2])(
  "random scene %i matches the model on 1x1 and on 2x2, with nothing sent twice",
  async (seed) => {
    const keys = randomLink(pictures, seed);
    for (const tiles of [1, 2]) {
      const { repeated, faults } = await exactTraffic(await link({ ...keys, tiles: [tiles, tiles] }));
      expect({ repeated, faults }).toEqual({ repeated: 0, faults: NO_FAULTS });
    }
  },
);

test("an empty scene shows the background", async () =>
  void (await exactTraffic(await link({ background: "#fa0" }))));

test("a line costs its pixels and 8 words more, and three 30-bit pixels take four words", async () => {
  const words = async (...windows) => (await exactTraffic(await link({ windows }))).words;
  const source = photo(30, 5);
  const [clear, handler] = [4, 10];
  expect(await words({ source, rect: [0, 0, 40, 20] })).toBe(clear + handler + 5 * (30 + 8));
  expect(await words({ source, format: "rgb101010" })).toBe(clear + handler + 5 * (40 + 8));
  expect(await words({ source, format: "grey16" })).toBe(clear + handler + 5 * (20 + 8));
});

test("a clip is sent at its window's rate, and a masked pixel keeps the earlier picture", async () => {
  const source = file(clip(12, 9, noise(4 * 12 * 9 * 3)), "nut");
  const windows = [{ source, rect: [2, 2, 30, 15], format: "rgb101010", spare: "mask", rate: 300 }];
  const scene = await link({ frames: 6, windows });
  expect(scene.rate).toBe(584);
  expect((await exactTraffic(scene)).packets).toBe(2 + 3 * 9);
});

test("14-bit grey beside 30-bit colour is right to one step, over four frames and a cell", () => {
  const levels = (white) => Array.from({ length: 64 }, (_, at) => Math.round((at * white) / 63));
  return expectRamps(
    pictures,
    levels(16_383),
    levels(1023).map((level) => [level, 1023 - level, level >> 1]),
    8,
  );
});

test("the smallest build divides what its buffers cannot hold", async () => {
  const windows = [
    { source: photo(70, 6), rect: [-3, 1, 45, 9] },
    { source: photo(64, 40), rect: [9, 7, 25, 11], format: "rgb101010", packets: "blocks", block: [64, 64] },
  ];
  const hardware = {
    windows: 2,
    bufferWords: 1024,
    lineWidth: 16,
    filter: "nearest",
    gamma: false,
    qoi: false,
  };
  await exactTraffic(await link({ windows, tiles: [1, 2] }), { hardware });
});

test.each([
  [{ windows: [{ gamma: 2 }] }, { gamma: false }, /windows\[0\]: this hardware has no gamma tables/],
  [{ windows: [{}, {}] }, { windows: 1 }, /windows: this hardware has 1 handlers/],
  [
    { windows: [{ rect: [18, 0, 3, 3] }] },
    { alone: true, across: 2 },
    /has one tile, of 20x20 at the top left/,
  ],
  [
    { mode: slowMode(40, 20, "", 10), clocks: { memory: 12 } },
    {},
    /clocks.memory: .* 81 clocks a line x 169.5 kHz = 13.7 MHz, .* use 16 MHz/,
  ],
  [{ clocks: { memory: 5, host: 6 } }, {}, /clocks.host: .* 6 MHz is over its 5/],
])("%j is refused on %j", async (keys, hardware, message) => {
  const windows = keys.windows?.map((window) => ({ source: photo(2, 2), ...window }));
  await expect(exactTraffic(await link({ ...keys, windows }), { hardware })).rejects.toThrow(message);
});
