import { expect } from "vitest";
import { png } from "../../../sim/media/fixtures.js";
import { exactTraffic, slowMode } from "./fixtures.js";

const deepPng = (width, type, samples) =>
  png(
    width,
    samples.length / width / (type ? 3 : 1),
    16,
    type,
    samples.flatMap((sample) => [sample >> 8, sample & 255]),
  );

/** Shows levels of 14-bit grey beside 30-bit colours, each in a dither cell, and checks their means over four frames. */
export async function expectRamps({ file, link }, greys, colours, across) {
  const [greyRows, colourRows] = [greys, colours].map((levels) => levels.length / across);
  const windows = [
    {
      source: file(
        deepPng(
          across,
          0,
          greys.map((level) => (level << 2) | (level >> 12)),
        ),
      ),
      format: "grey16",
      rect: [0, 0, 4 * across, 4 * greyRows],
    },
    {
      source: file(
        deepPng(
          across,
          2,
          colours.flat().map((level) => (level << 6) | (level >> 4)),
        ),
      ),
      format: "rgb101010",
      rect: [4 * across, 0, 4 * across, 4 * colourRows],
    },
  ];
  const [width, height] = [8 * across, 4 * Math.max(greyRows, colourRows)];
  const sums = new Float64Array((3 * width * height) / 16);
  const cellAt = (x, y) => 3 * (y * 2 * across + x);
  // Tiles an odd number of pixels high would show a dither that followed the tile and not the panel.
  await exactTraffic(
    await link({ mode: slowMode(width, height + 2), tiles: [2, 2], frames: 4, windows }),
    {},
    ({ actual }) => {
      for (let at = 0; at < 3 * width * height; at++) {
        const pixel = Math.floor(at / 3);
        sums[cellAt((pixel % width) >> 2, Math.floor(pixel / width) >> 2) + (at % 3)] += actual.data[at] / 64;
      }
    },
  );
  const worst = (levels, left, white) =>
    levels.reduce((most, channels, at) => {
      const cell = cellAt(left + (at % across), Math.floor(at / across));
      return Math.max(
        most,
        ...channels.map((level, channel) => Math.abs((sums[cell + channel] * white) / 255 - level)),
      );
    }, 0);
  expect(
    worst(
      greys.map((level) => [level, level, level]),
      0,
      16_383,
    ),
  ).toBeLessThanOrEqual(1);
  expect(worst(colours, across, 1023)).toBeLessThanOrEqual(1);
}
