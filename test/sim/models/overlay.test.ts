import { expect, test } from "vitest";
import { colourAt } from "../../../sim/media/picture.js";
import { overlayModel } from "../../../sim/models/overlay.js";
import { parseScene } from "../../../sim/scene/index.js";
import { REGIONS } from "../../../sim/scene/systems/overlay.js";
import { clip, palettePng, png, rgbPng, scratch, take } from "../media/fixtures.js";

const { folder, put } = scratch();
const [WHITE, BACK] = [0xffffff, 0x010203];
put("white.png", rgbPng(1, [WHITE]));
put("ramp.png", rgbPng(4, [10, 20, 30, 40]));
put("indices.png", palettePng(4, [0, 1, 2, 3], [100, 101, 102, 103]));

/** Each frame of a screen of 4x1 pixels, as colours. */
async function frames(keys: object, mode = "1 4 5 6 7 1 2 3 4") {
  const scene = await parseScene({ system: "overlay", mode, background: "#010203", ...keys }, folder);
  return (await take(overlayModel(scene))).map(({ data }) =>
    Array.from({ length: data.length / 3 }, (_, i) => colourAt(data, 3 * i)),
  );
}
const line = async (keys: object) => (await frames(keys))[0];
const graphics = { source: "indices.png" };
const video = { source: "white.png", rect: [0, 0, 4, 1] };

test("an empty scene shows its background in every frame", async () => {
  expect(await frames({ frames: 2 })).toEqual(Array(2).fill(Array(4).fill(BACK)));
});

test("all 16 region settings", async () => {
  // From the left: neither, window, key+window, key.
  const regionAt = ["neither", "window", "key+window", "key"];
  for (let bits = 0; bits < 16; bits++) {
    const show = REGIONS.filter((_, i) => (bits >> i) & 1);
    const seen = await line({ graphics, video, show, window: [1, 0, 2, 1], key: { index: 2, ignore: 1 } });
    expect(seen).toEqual(regionAt.map((region, x) => (show.includes(region) ? WHITE : 100 + x)));
  }
});

test("the key compares every index bit that is not ignored", async () => {
  const keyed = (key?: object) => line({ graphics, video, key, show: ["key+window"] });
  expect(await keyed()).toEqual([100, 101, 102, 103]);
  expect(await keyed({ index: 1 })).toEqual([100, WHITE, 102, 103]);
  expect(await keyed({ index: 3, ignore: 2 })).toEqual([100, WHITE, 102, WHITE]);
  expect(await keyed({ index: 129 })).toEqual([100, 101, 102, 103]);
});

test("graphics shows outside the video's rectangle, whatever the regions", async () => {
  expect(await line({ graphics, video: { ...video, rect: [1, 0, 2, 1] }, show: REGIONS })).toEqual([
    100,
    WHITE,
    WHITE,
    103,
  ]);
});

test("nothing is keyed where graphics does not reach", async () => {
  const keys = {
    graphics: { ...graphics, rect: [2, 0, 4, 1] },
    video,
    key: { ignore: 255 },
    show: ["key+window"],
  };
  expect(await line(keys)).toEqual([BACK, BACK, WHITE, WHITE]);
});

test("an empty window has no inside", async () => {
  expect(await line({ graphics, video, window: [1, 0, 0, 1] })).toEqual([100, 101, 102, 103]);
});

test("rectangles hang off the screen", async () => {
  const ramp = (rect) => line({ video: { source: "ramp.png", format: "rgb888", rect } });
  expect(await ramp([-3, -5, 8, 6])).toEqual([20, 30, 30, 40]);
  expect(await ramp([3, 0, 8, 9])).toEqual([BACK, BACK, BACK, 10]);
  for (const rect of [
    [4, 0, 4, 1],
    [-9, 0, 4, 1],
    [0, 7, 4, 1],
    [0, -7, 4, 1],
  ])
    expect(await ramp(rect)).toEqual(Array(4).fill(BACK));
  expect(await line({ graphics: { ...graphics, crop: [1, 0, 2, 1], rect: [-1, 0, 4, 1] } })).toEqual([
    101,
    102,
    102,
    BACK,
  ]);
});

test("the vertical axis is placed, scaled and windowed like the horizontal", async () => {
  put("tall.png", rgbPng(1, [10, 20, 30, 40]));
  put("tall-indices.png", palettePng(1, [0, 1], [100, 101]));
  const keys = {
    graphics: { source: "tall-indices.png", rect: [0, -1, 1, 4] },
    video: { source: "tall.png", format: "rgb888", rect: [0, 1, 1, 2] },
    window: [0, 2, 1, 9],
  };
  expect(await frames(keys, "1 1 2 3 4 4 5 6 7")).toEqual([[100, 101, 30, BACK]]);
});

test("a 6-bit palette rounds and widens, and leaves the background alone", async () => {
  put("six.png", palettePng(2, [0, 1], [0x020380, WHITE]));
  expect(await line({ graphics: { source: "six.png" }, paletteBits: 6 })).toEqual([
    0x000482,
    WHITE,
    BACK,
    BACK,
  ]);
});

test("video is flattened, stored as RGB565 and only then blended", async () => {
  put("faint.png", png(2, 1, 8, 6, [255, 255, 255, 0, 10, 10, 10, 128]));
  const seen = await line({ video: { source: "faint.png", rect: [0, 0, 4, 1], filter: "linear" } });
  expect(seen).toEqual([0, 0x020102, 0x060306, 0x080408]);
});

test("YUV pairs count from the start of the uncropped line", async () => {
  put("pairs.png", rgbPng(4, [0xff0000, 0x0000ff, 0x00ff00, 0x00ff00]));
  const yuv = { source: "pairs.png", format: "rgb888", encoding: "bt601-full" };
  const whole = await line({ video: yuv });
  // Blue's Y of 29 with the pair's Cb of 170 and Cr of 181.
  expect(whole[1]).toBe(0x670067);
  expect(await line({ video: { ...yuv, crop: [1, 0, 2, 1] } })).toEqual([whole[1], whole[2], BACK, BACK]);
});

test("frame n shows frame n of a clip, and then its last", async () => {
  put("clip.nut", clip(1, 1, Uint8Array.of(0, 0, 1, 255, 0, 0, 2, 255)));
  const seen = await frames({ frames: 4, video: { source: "clip.nut", format: "rgb888" } });
  expect(seen.map(([first]) => first)).toEqual([1, 2, 2, 2]);
});
