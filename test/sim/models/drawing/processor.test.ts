import { describe, expect, test } from "vitest";
import { COMMANDS, FIELDS, MNEMONICS } from "../../../../sim/drawing/commands.js";
import { splitCommands } from "../../../../sim/drawing/split.js";
import { parseCommands } from "../../../../sim/drawing/text.js";
import { DrawingModel } from "../../../../sim/models/drawing/processor.js";
import {
  CANVAS,
  canvasSetup,
  canvasWords,
  DEPTHS,
  oddCases,
  paintCases,
  randomCase,
  WORKED_EXAMPLES,
} from "./fixtures.js";

const run = (text: string, bits = 4) =>
  new DrawingModel(canvasSetup(bits))
    .write(canvasWords(bits))
    .write(parseCommands(text.replaceAll("|", "\n")));

/** The bottom left of the canvas, top row first, in the size of `like`. */
function picture(model: DrawingModel, like: string): string {
  const rows = like.split(" ");
  return rows
    .map((row, j) => [...row].map((_, x) => model.pixel([x, rows.length - 1 - j]).toString(16)).join(""))
    .join(" ");
}

test.each(WORKED_EXAMPLES)("the manual's example of $name", ({ setup, words, readBack, memory }) => {
  const model = new DrawingModel(setup).write(words);
  expect(model.readBack).toEqual(readBack);
  expect(Object.fromEntries(Object.keys(memory).map((at) => [at, model.memory[Number(at)]]))).toEqual(memory);
  expect(model.status).toBe(0x20);
});

const INKS = "WPR CL0 0x1111|WPR CL1 0x2222";
const RAMP = "WPR CL1 0x4321|RLINE 4 0|AMOVE 0 0";
const AREA = "WPR XMIN 1|WPR XMAX 2";

test.each([
  [`${INKS}|WPTN 0 0b011|WPR PE 0x20|RLINE 2 0|RLINE 3 0`, "221220"],
  [`${INKS}|WPTN 0 0b0100|WPR PS 0x20|WPR PE 0x31|WPR PP 0x21|RLINE 6 0`, "211221"],
  [`${INKS}|WPTN 0 5|RLINE 4 0 col=ones`, "2020"],
  [`${INKS}|WPTN 0 5|RLINE 4 0 col=zeros`, "0101"],
  ["WPTN 0 0x1111 0x2222 0 0 0x3333 0x4444|WPR PE 0x1010|RFRCT 2 1 col=direct", "343 121"],
  [`${INKS}|WPTN 0 1 2|WPR PE 0x1020|AMOVE 3 2|AFRCT 0 0`, "2112 1121 2112"],
  ...Object.entries({
    or: "3337",
    and: "1230",
    xor: "2107",
    equal: "1334",
    unequal: "3233",
    less: "3334",
    greater: "1233",
  }).map(([opm, row]) => [`${RAMP}|WPR CL1 0x3333|WPR CCMP 0x2222|RLINE 4 0 opm=${opm}`, row]),
  ["RRCT 3 2 opm=xor", "ffff f00f ffff"],
  ["RPLG 3 0 0 3 opm=xor", "000f 00ff 0f0f ffff"],
  ["AMOVE 2 2|CRCL 2 opm=xor", "0fff0 f000f f000f f000f 0fff0"],
  ["AMOVE 2 0|AARC 0 0 0 2|AMOVE 3 0|AARC 5 0 5 2 c=clockwise", "0f00f0 00ff00 00ff00"],
  ["AMOVE 2 0|PTN 1 1 sd=1", "00f0 0f0f 00f0"],
  ["PTN 1 1 sl=slanted", "0ff ff0"],
  [`${RAMP}|AMOVE 4 2|AGCPY 0 0 2 0 dsd=5`, "00001 00002 12343"],
  [`${RAMP}|AMOVE 1 0|RGCPY -1 0 3 0`, "11111"],
  ["AMOVE 48 1|DOT", "00 f0"],
  ["AMOVE 1 0|CRCL 0", "000"],
])("%s draws %s", (text, expected) => {
  expect(picture(run(text), expected)).toBe(expected);
});

test.each([
  ["stop-outside", "0000", 0, true],
  ["skip-outside", "0ff0", 4, false],
  ["report-outside", "0ff0", 4, true],
  ["4", "ffff", 4, false],
  ["stop-inside", "f000", 1, true],
  ["skip-inside", "f00f", 4, false],
  ["report-inside", "f00f", 4, true],
])("area=%s", (mode, row, x, reported) => {
  const model = run(`${AREA}|APLL 2 0 4 0 area=${mode}`);
  expect([picture(model, row), model.point, model.status]).toEqual([row, [x, 0], reported ? 0x60 : 0x20]);
  expect(model.write([0x0c05]).status).toBe(0x20);
  expect(model.readBack).toEqual([x << 4]);
});

test("transfers wrap, keep to the mask and read back", () => {
  const model = run(
    "DWT -1 -1 1 2 3 4|WPR RWPL 0|WPR MASK 6|DMOD 0 0 0xFF mm=xor|RPR RWPH|WPR RWPH 0x4000|WPR RWPL 0|DRD -1 -1|WPTN 15 8 9|RPTN 15 3",
  );
  expect(model.readBack).toEqual([0x40ff, 7, 2, 3, 4, 8, 9, 0xffff]);
  expect(model.memory[4095]).toBe(2);
});

test("exactly the undefined words set the error flag, and the next word is a command", () => {
  for (let word = 0; word < 0x10000; word += 0x400) {
    const [{ mnemonic, words }] = splitCommands([word, ...Array<number>(8).fill(1)]);
    const model = run("ARCT 2 2|AMOVE 1 1").write(words);
    expect([word, model.status]).toEqual([word, mnemonic ? 0x20 : 0xa0]);
  }
});

test.each([[[0x0810, 1]], [[0x0c0e]], [[0xac00, 0, 1, 5]], [[0xac00, 1, 8191, 100]]])(
  "%j is invalid",
  (words) => {
    expect(run("").write(words).status).toBe(0xa0);
  },
);

test.each(oddCases(16))("$name", ({ setup, words, end, error, pixels }) => {
  const model = new DrawingModel(setup).write(words);
  expect([model.point, model.commandError, model.memory.filter(Boolean).length]).toEqual([
    end,
    error,
    pixels,
  ]);
});

test("abort drops a waiting command and the flags", () => {
  const model = run("RD").write([0, 0x9800, 9, 1]);
  expect(model.status).toBe(0x80);
  model.abort();
  expect([model.write([0xcc00]).status, model.readBack, model.pixel([0, 0])]).toEqual([0x20, [], 15]);
});

describe.each(DEPTHS)("at %i bits", (bits) => {
  test.each(paintCases(bits))(
    "paint fills the $name, with the pattern fixed at the seed",
    ({ setup, words, outline, filled }) => {
      const [before, after] = [outline, words].map((list) => new DrawingModel(setup).write(list));
      const [seedX, seedY] = before.point;
      let [changed, wrong] = [0, 0];
      for (let y = 0; y < CANVAS.height; y++) {
        for (let x = 0; x < CANVAS.width; x++) {
          if (before.pixel([x, y]) === after.pixel([x, y])) continue;
          const bit = ([0x13, 0x06, 0x1c][(y - seedY + 61) % 3] >> (((x - seedX + 105) % 10) >> 1)) & 1;
          changed++;
          if (after.pixel([x, y]) !== (bits === 1 ? 1 : 1 + bit)) wrong++;
        }
      }
      expect([changed, wrong, after.readBack]).toEqual([filled, 0, [seedX, seedY, 0x1021]]);
    },
  );

  test("random lists use every command and mode, and end cleanly", () => {
    const { setup, words } = randomCase(bits, bits, 16);
    const used = new Set<string>();
    for (const {
      mnemonic,
      words: [first],
    } of splitCommands(words)) {
      used.add(mnemonic!);
      for (const field of COMMANDS[mnemonic!].fields)
        used.add(`${field}${(first >> FIELDS[field].shift) % FIELDS[field].values.length}`);
    }
    expect(used.size).toBe(
      Object.values(FIELDS).reduce((sum, { values }) => sum + values.length, MNEMONICS.length),
    );
    expect(new DrawingModel(setup).write(words).status & 0xa0).toBe(0x20);
  });
});

test("paint covers one colour, stays in the area, and leaves a closed seed alone", () => {
  const patch = "WPR CL1 0x3333|RFRCT 3 0|AMOVE 1 0|WPR EDG 0x3333|WPR CL1 0x5555";
  expect(picture(run(`${patch}|PAINT e=interior`), "00000 00000")).toBe("00000 55550");
  expect(picture(run(`${patch}|PAINT`), "00000 00000")).toBe("00000 33330");
  const confined = run(`${patch}|${AREA}|PAINT e=interior area=stop-outside`);
  expect([picture(confined, "00000"), confined.status]).toEqual(["35530", 0x60]);
});
