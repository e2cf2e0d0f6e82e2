import { expect, test } from "vitest";
import { colourAt } from "../../../../sim/media/picture.js";
import { expectExact, running, smallMode, studio } from "../../../sim/harness/fixtures.js";
import { clip, noise, rgbPng } from "../../../sim/media/fixtures.js";
import { randomOverlay } from "./random.js";

const pictures = studio();
const { file, photo, indexed, scene } = pictures;
const overlay = (keys) => scene({ system: "overlay", mode: smallMode(40, 20), ...keys });

test.each([...Array(16).keys()])("random scene %i matches the model", async (seed) =>
  expectExact(await scene(randomOverlay(pictures, seed))),
);

test("an empty scene shows the background", async () => expectExact(await overlay({ background: "#fa0" })));

test("a picture that takes many frames to load is not taken for a hang", async () =>
  expectExact(await overlay({ mode: smallMode(8, 4), graphics: { source: indexed(320, 200) } })));

test("each of the 63 reductions of 64 pixels has exactly its width", async () => {
  // Green numbers the source pixel, and red marks the video.
  const columns = [...Array(64).keys()];
  const source = file(
    rgbPng(
      64,
      columns.map((x) => 0xff0000 | (((x << 2) | (x >> 4)) << 8)),
    ),
  );
  const reduced = (width) =>
    overlay({ mode: smallMode(70, 2), clocks: { memory: 23 }, video: { source, rect: [0, 0, width, 1] } });
  const shown = [];
  await running(await reduced(64), async ({ load, nextFrame }) => {
    for (let width = 1; width < 64; width++) {
      await load(await reduced(width));
      const { data } = await nextFrame();
      const row = Array.from({ length: 70 }, (_, x) => colourAt(data, 3 * x));
      shown[width] = row.filter((colour) => colour >> 16).map((colour) => (colour >> 10) & 63);
      expect(shown[width]).toEqual(columns.slice(0, width).map((x) => Math.floor((x * 64) / width)));
    }
  });
  expect(shown[16]).toEqual(columns.filter((x) => x % 4 === 0));
  expect(shown[48]).toEqual(columns.filter((x) => x % 4 !== 3));
});

test.each(["nearest", "linear"])("%s scales one axis by 1/64 and the other by 8", async (filter) => {
  await expectExact(await overlay({ video: { source: photo(320, 2), rect: [3, 1, 5, 16], filter } }));
  await expectExact(await overlay({ video: { source: photo(4, 192), rect: [3, 1, 32, 3], filter } }));
});

test.each([
  ["two buffers", {}],
  ["one buffer", { videoWords: 128 }],
])("a clip shows frame by frame from %s", async (_, hardware) => {
  const source = file(clip(12, 9, noise(4 * 12 * 9 * 4)), "nut");
  await expectExact(await overlay({ frames: 5, hardware, video: { source, rect: [2, 2, 30, 15] } }));
});

test("the smallest build shows doubled graphics and video from one memory", async () => {
  const small = await overlay({
    clocks: { memory: 16 },
    graphics: { source: indexed(20, 10, 16), rect: [0, 0, 40, 20] },
    video: { source: photo(10, 5), rect: [5, 3, 23, 13] },
    key: { index: 1, ignore: 0xfe },
    show: ["key+window"],
  });
  const hardware = {
    mode: small.mode,
    fixedMode: true,
    maxSize: 64,
    sharedMemory: true,
    filter: "nearest",
    graphicsFractionBits: 3,
    videoFractionBits: 12,
    panning: "none",
    intake: false,
    readback: false,
  };
  await expectExact(small, { hardware });
  small.video.rect.x = -3;
  await expect(expectExact(small, { hardware })).rejects.toThrow(/video: this hardware cannot hang/);
});

test("Icarus sees no X on the pins", async () => {
  const keys = { mode: smallMode(8, 4), graphics: { source: indexed(8, 4, 4) } };
  const video = { source: photo(3, 2), rect: [1, 1, 6, 3], filter: "linear" };
  const hardware = { videoWords: 64, graphicsWords: 64 };
  await expectExact(await overlay({ ...keys, video }), { engine: "icarus", hardware });
});

test.each([
  [{ hardware: { videoWords: 100 } }, /video: 30 x 20 = 600 words do not fit in a buffer of 100/],
  [
    { clocks: { memory: 2 } },
    /video: memory is too slow: .* 59 x 2 \/ 10 MHz = 11, .* memory clock of \d+ MHz/,
  ],
])("%j is refused with the sum", async (keys, message) =>
  expect(expectExact(await overlay({ ...keys, video: { source: photo(30, 20) } }))).rejects.toThrow(message),
);
