import { expect, test } from "vitest";
import { InputError } from "../../../hdl/core/errors.js";
import { addressWords, draw } from "../../../sim/drawing/builder.js";
import { MNEMONICS } from "../../../sim/drawing/commands.js";
import { splitCommands } from "../../../sim/drawing/split.js";
import { parseCommands, readCommands } from "../../../sim/drawing/text.js";
import { Random } from "../../../sim/testbench/random.js";
import { scratch } from "../media/fixtures.js";

const { put } = scratch();

const SAMPLES: [string, number[], number[]][] = [
  ["ORG 0x4001, 0x2344", draw.org(...addressWords(0x1234, 1, 4)), [0x0400, 0x4001, 0x2344]],
  ["wpr edg -1 ; white", draw.wpr("EDG", 0xffff), [0x0803, 0xffff]],
  ["WPTN 3 0b101 +7", draw.wptn(3, [5, 7]), [0x1803, 2, 5, 7]],
  ["DMOD -1 0 8 9 mm=xor", draw.dmod(-1, 0, [8, 9], { mm: "xor" }), [0x2c03, 0xffff, 0, 8, 9]],
  [
    "RPLG 1,2, \u22123,4 OPM = Or",
    draw.rplg(
      [
        [1, 2],
        [-3, 4],
      ],
      { opm: "or" },
    ),
    [0xa401, 2, 1, 2, 0xfffd, 4],
  ],
  ["\tCRCL 010 c=1 area=7 // ten", draw.crcl(10, { c: "clockwise", area: "report-inside" }), [0xa9e0, 10]],
  ["PTN 7 9 sl=1 sd=5 col=zeros", draw.ptn(7, 9, { sl: "slanted", sd: 5, col: "zeros" }), [0xdd10, 0x0907]],
  ["PAINT e=interior", draw.paint({ e: "interior" }), [0xc900]],
];

test.each(SAMPLES)("%s", (text, built, words) => {
  expect([parseCommands(text), built]).toEqual([words, words]);
});

test("there are 38 commands, and the builder's types and checks hold their parameters", () => {
  expect(MNEMONICS).toHaveLength(38);
  // @ts-expect-error A line has no direction of turn.
  expect(() => draw.aline(1, 2, { c: "clockwise" })).toThrow(InputError);
  // @ts-expect-error Y is missing.
  expect(() => draw.amove(1)).toThrow(InputError);
  expect(() => draw.amove(0.5, 1)).toThrow("AMOVE: X must be a whole number");
});

test.each([
  ["ALIEN 1 2", 'unknown command "ALIEN"; did you mean "ALINE"?'],
  ["ALINE 1", "ALINE: it takes X, Y, but has 1"],
  ["ALINE 1 2.5", 'ALINE: Y must be a whole number from -32768 to 65535, not "2.5"'],
  ["CRCL 8192", "CRCL: r must be a whole number from 0 to 8191"],
  ["DOT opm=xro", 'DOT: "xro" is not a value of opm; did you mean "xor"?'],
  ["DOT opm=1 opm=2", 'DOT: "opm" is given twice'],
  ["PAINT opm=xor", 'PAINT: "opm" is not one of its fields'],
  ["WPR CPX 1", 'WPR: "CPX" is not a register that can be written'],
  ["APLL 1 5 5", "APLL: it takes X, Y pairs with no count"],
  ["DWT 1 1 5", "DWT: a block of this size takes 4 words, not 1"],
])("%s is refused with its line", (line, message) => {
  expect(() => parseCommands(`# first\n\n${line}`, "f.txt")).toThrow(`f.txt:3: ${message}`);
});

test("a file may be saved as Windows does", () => {
  expect(readCommands(put("list.txt", Buffer.from("\ufeffDOT # é\r\nRD\r\n", "utf16le")))).toEqual([
    0xcc00, 0x4400,
  ]);
});

test("mangled text gives whole commands or a short refusal", () => {
  const random = new Random(8);
  const scraps = [
    ..." ,=-#\n\0x09é",
    "",
    "99999999999",
    "constructor",
    "__proto__=1",
    "1e3",
    "9".repeat(400),
    ...MNEMONICS,
  ];
  let accepted = 0;
  for (let i = 0; i < 3000; i++) {
    let [text] = SAMPLES[random.below(SAMPLES.length)];
    for (let edits = 1 + random.below(3); edits > 0; edits--) {
      const at = random.below(text.length + 1);
      text =
        text.slice(0, at) +
        scraps[random.below(random.chance(0.8) ? 17 : scraps.length)] +
        text.slice(at + random.below(3));
    }
    let words: number[];
    try {
      words = parseCommands(text);
    } catch (error) {
      expect(error instanceof InputError && /^commands:\d: .{1,250}$/.test(error.message), text).toBe(true);
      continue;
    }
    accepted++;
    expect(
      words.every((word) => word === (word & 0xffff)) &&
        [...splitCommands(words)].every(({ mnemonic }) => mnemonic),
      text,
    ).toBe(true);
  }
  expect(accepted).toBeGreaterThan(100);
});
