import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { colourAt } from "../../../../sim/media/picture.js";
import { expectExact, modelFrame, running, smallMode, studio } from "../../../sim/harness/fixtures.js";
import { clip, noise } from "../../../sim/media/fixtures.js";
import { psf2 } from "../../../sim/media/fonts.js";

const { file, photo, indexed, scene } = studio();
const overlay = (keys) => scene({ system: "overlay", mode: smallMode(43, 37), ...keys });
const page = {
  lines: ["Abç╬@", "\t", "z"],
  background: 5,
  styles: [{ cells: [1, 0, 2, 2], foreground: 14, background: 1, blink: true }],
  cursor: { at: [1, 0], lines: [3, 9] },
  blinkFrames: 2,
};

test("text blinks, has a cursor and lets video through one colour", async () => {
  const video = { source: photo(9, 7), rect: [2, 3, 38, 30] };
  await expectExact(await overlay({ frames: 9, text: page, video, key: { index: 5 }, show: ["key+window"] }));
});

test("a running display changes between text, graphics and text over graphics", async () => {
  const [graphics, video] = [{ source: photo(43, 37) }, { source: photo(5, 5), rect: [0, 0, 43, 37] }];
  const text = { ...page, blinkFrames: 0, colors: ["#123456", "#fedcba"] };
  const scenes = await Promise.all(
    [
      { text },
      { graphics },
      {
        graphics,
        video,
        key: { index: 245 },
        show: ["key+window"],
        text: { ...text, at: [11, 6], columns: 3, rows: 1 },
      },
      { text: { ...text, at: [1, 2], zoom: 2 } },
      { graphics, text: { ...text, at: [43, 0], cursor: undefined } },
    ].map(overlay),
  );
  await running(scenes[0], async ({ load, expectShown }) => {
    for (const shown of scenes) {
      await load(shown);
      await expectShown(shown);
    }
  });
});

test("a gzipped console font is shown, also its glyphs past 255", async () => {
  const font = file(gzipSync(psf2({ glyphs: 512, table: { 0: ["a"], 400: ["Ж"] } })), "psf.gz");
  const shown = await overlay({ text: { lines: ["Жa a"], font, colors: ["#000", "#fff"], foreground: 1 } });
  await expectExact(shown);
  const { data } = await modelFrame(shown);
  const topRow = Array.from({ length: 8 }, (_, x) => Number(colourAt(data, 3 * x) > 0)).join("");
  expect(parseInt(topRow, 2)).toBe(noise(512 * 16)[400 * 16]);
});

test("blink and dither keep their phase when frames pass while a clip is loaded", async () => {
  const video = { source: file(clip(12, 9, noise(3 * 12 * 9 * 4)), "nut"), rect: [20, 20, 20, 15] };
  const keys = { frames: 4, hardware: { videoWords: 128 }, panel: { type: "tft", bits: 4 } };
  await expectExact(await overlay({ ...keys, video, text: { ...page, blinkFrames: 1 } }));
});

test("a text file gives the same page however it was saved", async () => {
  const text = "é\tx\nsecond\n";
  const cellsOf = async (keys) => (await overlay({ text: { columns: 12, ...keys } })).text.cells;
  const expected = await cellsOf({ lines: ["é       x", "second"] });
  for (const saved of [
    `\ufeff${text.replaceAll("\n", "\r\n")}\x1a`,
    text.normalize("NFD"),
    Buffer.from(text, "latin1"),
    Buffer.from(`\ufeff${text}`, "utf16le"),
  ])
    expect(await cellsOf({ source: file(saved, "txt") })).toEqual(expected);
});

test.each([
  [
    { text: { lines: ["", "ab→Ж"] } },
    /text\.lines\[1\]: the font has no glyph for "Ж", U\+0416, in column 4/,
  ],
  [
    { text: { source: file("a\n\x1b[0m", "txt") } },
    /text\.source: .*txt:2: the font has no glyph for U\+001B/,
  ],
  [{ text: { font: photo(2, 2) } }, /text\.font: .* is not a PSF font/],
  [{ text: { lines: [], source: "a.txt" } }, /"lines" or "source", not both/],
  [
    { text: { cursor: { at: [6, 0] } } },
    /text\.cursor\.at: is outside the page, whose last cell is \[5, 2\]/,
  ],
  [{ text: {}, graphics: { source: indexed(40, 30) } }, /graphics: uses palette entries from 240 up/],
])("%j is refused", (keys, message) => expect(overlay(keys)).rejects.toThrow(message));
