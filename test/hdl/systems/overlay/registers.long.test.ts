import { expect, test } from "vitest";
import { colourAt } from "../../../../sim/media/picture.js";
import { Random } from "../../../../sim/testbench/index.js";
import { running, smallMode } from "../../../sim/harness/fixtures.js";
import { rgbPng } from "../../../sim/media/fixtures.js";
import { byteFileStudio, per64, poke } from "./byte-file.js";

const { file, photo, desktop, overlay, expectEachChange } = byteFileStudio();

test("the overflow bits of the horizontal fields", () => {
  const base = {
    mode: 0b1010_1001,
    display: [20, 7, 1000, 9],
    window: [0, 0, 1010, 9],
    total: [900, 2],
    size: [600, 2],
  };
  const changes = [256, 512, 768].flatMap((far) => [
    { display: [far + 20, 7, 1000, 9] },
    { display: [20, 7, far - 200, 9], scale: [0x68, 0] },
    { window: [far + 5, 0, 1010, 9] },
    { window: [0, 0, far - 200, 9], scale: [0x68, 0] },
    { size: [far + 9, 2] },
  ]);
  const keys = { mode: smallMode(1007, 2), video: { source: photo(900, 2) }, clocks: {} };
  return expectEachChange(base, [...changes, { start: [259, 0] }, { pan: [300, 0] }], keys);
});

test("the overflow bits of the vertical fields and of the start address", () => {
  const base = {
    mode: 0b1010_1001,
    display: [16, 9, 24, 200],
    window: [0, 0, 99, 500],
    total: [230, 300],
    size: [4, 200],
  };
  const changes = [
    { display: [16, 270, 24, 400] },
    { display: [16, 9, 24, 290], size: [4, 300], window: [0, 260, 99, 500] },
    { window: [0, 0, 99, 100] },
    { display: [16, 9, 24, 14], size: [230, 300], address: 0x10123 },
  ];
  const keys = { mode: smallMode(4, 504), video: { source: photo(230, 300) } };
  return expectEachChange(base, changes, keys);
});

test.each([
  ["h", 14, (across, down) => [across, down]],
  ["v", 15, (down, across) => [across, down]],
])("each value of the %s scale register shows exactly its share of 64", async (_, index, turned) => {
  // Green numbers the source pixel, and red marks the video.
  const total = turned(64, 1);
  const numbered = Array.from({ length: 64 }, (_, at) => 0xff0000 | (((at << 2) | (at >> 4)) << 8));
  const keys = { video: { source: file(rgbPng(total[0], numbered)) } };
  const shown = await overlay(
    { total },
    { ...keys, mode: smallMode(...turned(504, 1)), clocks: { memory: 40 } },
  );
  await running(shown, async ({ rig, nextFrame }) => {
    for (let byte = 0; byte < 256; byte++) {
      await poke(rig, { [index]: byte });
      const { data } = await nextFrame();
      const line = Array.from({ length: 504 }, (_, at) => colourAt(data, 3 * at));
      const count = per64(byte);
      expect(line.filter((colour) => colour >> 16).map((colour) => (colour >> 10) & 63)).toEqual(
        Array.from({ length: count }, (_, at) => Math.floor((at * 64) / count)),
      );
    }
  });
});

test("random settings match the model, also where the picture starts in the blanking", async () => {
  const random = new Random(4);
  const rect = () => [random.below(40), random.below(16), random.below(50) + 20, random.below(25) + 8];
  await running(await overlay({}, { graphics: desktop }), async ({ load, expectShown }) => {
    for (let round = 0; round < 300; round++) {
      const [start, pan] = [0, 1].map(() => [random.below(6), random.below(5)]);
      const [scale, key] = [0, 1].map(() => [random.below(256), random.below(256)]);
      const size = [1 + random.below(20 - start[0]), 1 + random.below(14 - start[1])];
      const fields = {
        mode: (random.below(256) & 0xbf) | 1,
        display: rect(),
        window: rect(),
        start,
        pan,
        size,
        scale,
        key,
      };
      const shown = await overlay(fields, { graphics: desktop });
      await load(shown);
      await expectShown(shown);
    }
  });
});
