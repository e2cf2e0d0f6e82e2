import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { colourAt, flatten, wholeOf } from "../../../sim/media/picture.js";
import { firstPicture, openMedia } from "../../../sim/media/source.js";
import { ffmpeg } from "./fixtures.js";

const folder = "../shared/data/pngsuite";
const names = readdirSync(folder).filter((name) => name.endsWith(".png"));
const decode = (name: string, format: string) =>
  ffmpeg(["-i", `${folder}/${name}`, "-pix_fmt", format, "-f", "rawvideo", "-"]);

/** ffmpeg dithers and truncates on the way to 8 bits, so 16-bit files are taken as they are stored. */
function expectedRgba(name: string) {
  // ffmpeg ignores the transparent grey of a 4-bit file, which in this one is white.
  if (name === "tbbn0g04.png")
    return [...decode(name, "gray")].flatMap((v) => [v, v, v, v === 255 ? 0 : 255]);
  if (!name.endsWith("16.png")) return [...decode(name, "rgba")];
  const grey = /0g|4a/.test(name);
  const hasAlpha = /^tb|4a|6a/.test(name);
  const wide = decode(name, grey ? (hasAlpha ? "ya16be" : "gray16be") : hasAlpha ? "rgba64be" : "rgb48be");
  const channels = (grey ? 1 : 3) + (hasAlpha ? 1 : 0);
  const sample = (pixel: number, c: number) =>
    Math.round((wide.readUInt16BE(2 * (pixel * channels + c)) * 255) / 65535);
  return Array.from({ length: wide.length / 2 / channels }, (_, pixel) => [
    ...[0, 1, 2].map((c) => sample(pixel, grey ? 0 : c)),
    hasAlpha ? sample(pixel, channels - 1) : 255,
  ]).flat();
}

test("the suite is there", () => expect(names.length).toBeGreaterThanOrEqual(80));

test.each(names)("%s agrees with ffmpeg", async (name) => {
  const file = await openMedia(`${folder}/${name}`);
  const picture = await firstPicture(file.source(wholeOf(file)));
  expect([...picture.data]).toEqual(expectedRgba(name));

  expect(file.indexed !== undefined).toBe(name.includes("3p"));
  if (!file.indexed) return;
  const { indices, palette } = await file.indexed(wholeOf(file));
  expect([...indices]).toEqual([...decode(name, "pal8").subarray(0, file.width * file.height)]);
  const flat = flatten(picture).data;
  expect([...indices].map((index) => palette[index])).toEqual(
    [...indices].map((_, i) => colourAt(flat, 4 * i)),
  );
});
