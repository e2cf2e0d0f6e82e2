import { expect, test } from "vitest";
import { colourAt, type Frame } from "../../../sim/media/picture.js";
import { compositorModel } from "../../../sim/models/compositor.js";
import { linkModel } from "../../../sim/models/link.js";
import { parseScene } from "../../../sim/scene/index.js";
import { rgbPng, scratch, take } from "../media/fixtures.js";

const { put } = scratch();

/** A picture 640 wide in which each pixel's colour is its address. */
const addresses = (height: number) => put(`${height}.png`, rgbPng(640, [...Array(640 * height).keys()]));

async function firstFrame(frames: AsyncIterable<Frame>) {
  const [{ data, width }] = await take(frames);
  return (x: number, y: number) => colourAt(data, 3 * (width * y + x));
}

test("compositor: a 640x400 layer on 1600x1200, cropped, widened, raised and reduced", async () => {
  const source = addresses(400);
  const layers = [
    { source, crop: [10, 5, 630, 395] },
    { source, rect: [640, 0, 960, 400] },
    { source, rect: [0, 600, 640, 600] },
    { source, rect: [700, 600, 640, 286] },
  ];
  const at = await firstFrame(
    compositorModel(await parseScene({ system: "compositor", mode: "1600x1200@60", layers })),
  );
  expect([at(0, 0), at(1599, 0), at(0, 1199)]).toEqual([640 * 5 + 10, 639, 640 * 399]);
  expect([at(700, 885), at(700, 886)]).toEqual([640 * 398, 0]);
});

test("link: a window enlarged 2.5 times across the seams of 3200x2400", async () => {
  const windows = [{ source: addresses(480), rect: [100, 100, 1600, 1200] }];
  const scene = await parseScene({ system: "link", mode: "3200x2400@60R", tiles: [2, 2], windows });
  const at = await firstFrame(linkModel(scene));
  expect([at(1599, 1199), at(1600, 1200)]).toEqual([640 * 439 + 599, 640 * 440 + 600]);
  expect([at(1699, 1299), at(1700, 1299)]).toEqual([640 * 480 - 1, 0]);
});
