import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { InputError } from "../../../hdl/core/errors.js";
import { decodePsf } from "../../../sim/media/psf.js";
import { Random } from "../../../sim/testbench/index.js";
import { noise } from "./fixtures.js";
import { psf1, psf2 } from "./fonts.js";

const decode = (bytes) => decodePsf("f.psf", Buffer.from(bytes));
const table = {
  1: ["A", "\u0391"],
  2: ["\u03a9"],
  3: ["\u2126"],
  7: ["x", "e\u0301", "q\u0303"],
  300: ["Ж"],
};

describe.each([
  ["version 1", psf1],
  ["version 2", psf2],
  ["version 1, gzipped", (font) => gzipSync(psf1(font))],
  ["version 2, gzipped", (font) => gzipSync(psf2(font))],
])("%s", (_, write) => {
  test("glyphs keep their rows, and the table gives each character its glyph", () => {
    const { glyphs, numbers } = decode(write({ glyphs: 512, table }));
    expect(Buffer.concat(glyphs).equals(noise(512 * 16))).toBe(true);
    expect(Object.fromEntries(numbers)).toEqual({
      A: 1,
      "\u0391": 1,
      "\u03a9": 2,
      x: 7,
      é: 7,
      "q\u0303": 7,
      Ж: 300,
    });
  });

  test("with no table a glyph's number is its character, and a short glyph is centred", () => {
    const { glyphs, numbers } = decode(write({ height: 13 }));
    expect([glyphs.length, numbers.get("A"), numbers.get("é")]).toEqual([256, 65, 233]);
    expect([...glyphs[1]]).toEqual([0, ...noise(26).slice(13), 0, 0]);
  });
});

test("version 2 may have a longer header, narrow glyphs and characters past U+FFFF", () => {
  const { glyphs, numbers } = decode(psf2({ glyphs: 2, width: 6, headerSize: 40, table: [[], ["😀"]] }));
  expect([...glyphs[0]]).toEqual([...noise(16)].map((row) => row & 0xfc));
  expect([...numbers]).toEqual([["😀", 1]]);
});

test.each([
  ["an empty file", [], /is not a PSF font/],
  ["a BDF font", Buffer.from("STARTFONT 2.1\n"), /is not a PSF font/],
  ["a large font", psf2({ width: 16, height: 32 }), /glyphs of 16x32; use a font of 8x16 or less/],
  ["no glyphs", psf2({ glyphs: 0 }), /damaged header/],
  ["missing glyphs", psf1({}).subarray(0, 4099), /cut short of its 256 glyphs/],
  ["a cut table", psf2({ table }).subarray(0, -1), /cut short/],
  ["a cut gzip file", gzipSync(psf1({})).subarray(0, 900), /damaged gzip file/],
  ["a gzip file that unpacks to 5 MB", gzipSync(Buffer.alloc(5 << 20)), /limit of 4 MB/],
])("%s is refused with the cause", (_, bytes, message) => expect(() => decode(bytes)).toThrow(message));

test("a damaged font is read as a whole font or refused by name, whatever the damage", () => {
  const random = new Random(9);
  const fonts = [
    psf1({ height: 2, table }),
    psf2({ glyphs: 9, table }),
    gzipSync(psf2({ glyphs: 9, table })),
  ];
  const outcomes = { read: 0, refused: 0 };
  for (let round = 0; round < 1500; round++) {
    const whole = fonts[round % fonts.length];
    const bytes = Buffer.from(random.chance(0.2) ? whole.subarray(0, random.below(whole.length)) : whole);
    for (let left = random.below(4); left > 0; left--)
      bytes[random.below(random.chance(0.5) ? 32 : bytes.length)] = [0, 255, random.below(256)][
        random.below(3)
      ];
    let font;
    try {
      font = decode(bytes);
    } catch (error) {
      if (!(error instanceof InputError && error.message.startsWith("f.psf "))) throw error;
    }
    outcomes[font ? "read" : "refused"]++;
    if (font) expect([...font.numbers.values()].every((at) => font.glyphs[at].length === 16)).toBe(true);
  }
  expect(Math.min(outcomes.read, outcomes.refused)).toBeGreaterThan(300);
});
