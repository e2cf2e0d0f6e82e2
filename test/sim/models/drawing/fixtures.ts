/** Command lists for both the model's tests and the hardware's. */
import { addressWords, draw, encode } from "../../../../sim/drawing/builder.js";
import {
  blockWords,
  COMMANDS,
  FIELDS,
  MNEMONICS,
  REGISTERS,
  type Command,
  type Mnemonic,
} from "../../../../sim/drawing/commands.js";
import { setupWords } from "../../../../sim/drawing/setup.js";
import { parseCommands } from "../../../../sim/drawing/text.js";
import type { DrawingSetup } from "../../../../sim/models/drawing/state.js";
import { Random } from "../../../../sim/testbench/random.js";

export const DEPTHS = [1, 2, 4, 8, 16];

/** A list that starts from clear memory and sets every register that it uses. */
export interface DrawingCase {
  readonly name: string;
  readonly setup: DrawingSetup;
  readonly words: readonly number[];
}

export interface WorkedExample extends DrawingCase {
  readonly readBack: readonly number[];
  /** Some addresses and what they must hold. */
  readonly memory: Readonly<Record<number, number>>;
}

export const CANVAS = { width: 48, height: 32 };

/** Screen 1 holds the canvas. The others have pitches of their own. */
export function canvasSetup(bits: number): DrawingSetup {
  const pitch = (CANVAS.width * bits) / 16;
  return { bits, pitches: [pitch + 1, pitch, pitch + 5, 2], memoryWords: 4096 };
}

export const canvasWords = (bits: number): number[] => setupWords(CANVAS, canvasSetup(bits).pitches[1]);

function example(
  name: string,
  bits: number,
  pitch: number,
  text: string,
  words: number[],
  readBack: number[],
  memory: Record<number, number>,
): WorkedExample {
  return {
    name,
    setup: { bits, pitches: [pitch, pitch, pitch, pitch], memoryWords: 4096 },
    words: [...setupWords(CANVAS, pitch), ...parseCommands(text.replaceAll("|", "\n")), ...words],
    readBack: readBack.map((word) => word & 0xffff),
    memory,
  };
}

/** `words` run after `before`, with a pitch of 16, and leave RWP at `rwp`. */
const transfer = (
  name: string,
  before: string,
  words: number[],
  rwp: number,
  memory: Record<number, number>,
) => example(name, 4, 16, `WPR RWPH 0|${before}`, [...words, 0x0c0c, 0x0c0d], [0, rwp << 4], memory);

type Pixels = [x: number, y: number][];

/** `words` run after `before` at 16 bits a pixel, leave CP at `end`, and draw `set` but not `clear`. */
function figure(name: string, before: string, words: number[], end: number[], set: Pixels, clear: Pixels) {
  const holding = (pixels: Pixels, value: number) => pixels.map(([x, y]) => [0x820 + x - 64 * y, value]);
  const memory = Object.fromEntries([...holding(set, 0xffff), ...holding(clear, 0)]);
  return example(
    name,
    16,
    64,
    `ORG 0 0x8200|${before}`,
    [...words.map((word) => word & 0xffff), 0x0c12, 0x0c13],
    end,
    memory,
  );
}

/** The examples of the HD63484's manual. The command under test is in raw words, so it owes nothing to the builder. */
export const WORKED_EXAMPLES: readonly WorkedExample[] = [
  example("ORG", 4, 16, "", [0x0400, 0, 0x0254, 0xcc00, 0x0c10, 0x0c11], [0, 0x0254], { 0x25: 0x00f0 }),
  transfer("MOD", "WPR RWPL 0x560|WT 0x5555|WPR RWPL 0x560", [0x4c01, 0xaaaa], 0x57, { 0x56: 0xffff }),
  transfer("SCLR", "WPR RWPL 0x560", [0x5c00, 0x1111, 0xfffc, 0xfffa], 0xc6, {
    0x56: 0x1111,
    0xb2: 0x1111,
    0x57: 0,
    0xb1: 0,
    0xc2: 0,
  }),
  transfer("CPY", "WPR RWPL 0x2C0|WT 7|WPR RWPL 0xB00", [0x6800, 0, 0x890, 3, 6], 0x70, { 0x86: 7 }),
  transfer("SCPY", "WPR RWPL 0x260|WT 7|WPR RWPL 0xB00", [0x7800, 0, 0x850, 1, 6], 0x90, { 0xa6: 7 }),
  figure(
    "RLINE",
    "AMOVE -13 -10",
    [0x8c00, 10, 2],
    [-3, -8],
    [
      [-13, -10],
      [-4, -8],
    ],
    [[-3, -8]],
  ),
  figure(
    "RRCT",
    "AMOVE 6 -6",
    [0x9400, -16, 10],
    [6, -6],
    [
      [6, -6],
      [-10, 4],
    ],
    [[0, 0]],
  ),
  figure(
    "RPLL",
    "AMOVE -8 -6",
    [0x9c00, 3, -4, 4, 8, 6, 16, -8],
    [12, -4],
    [
      [-12, -2],
      [-4, 4],
    ],
    [[12, -4]],
  ),
  figure(
    "ELPS",
    "AMOVE 16 10",
    [0xac00, 9, 4, 9],
    [16, 10],
    [
      [25, 10],
      [16, 16],
      [7, 10],
      [16, 4],
    ],
    [[16, 17]],
  ),
  figure(
    "AARC",
    "AMOVE 12 4",
    [0xb000, 12, 10, 6, 10],
    [6, 10],
    [
      [12, 4],
      [18, 10],
      [12, 16],
      [6, 11],
    ],
    [
      [6, 10],
      [11, 4],
    ],
  ),
  figure(
    "RARC",
    "AMOVE 6 10",
    [0xb400, 6, 0, 6, 6],
    [12, 16],
    [
      [6, 10],
      [12, 4],
      [18, 10],
      [13, 16],
    ],
    [
      [12, 16],
      [6, 11],
    ],
  ),
  figure("AGCPY", "AMOVE 31 9|DOT|AMOVE 4 2", [0xe800, 18, 2, 13, 7], [4, 16], [[11, 15]], [[4, 2]]),
  figure("RGCPY", "AMOVE 34 10|DOT|AMOVE 4 2", [0xf800, 18, 2, 12, 6], [4, 15], [[10, 14]], [[4, 2]]),
];

const between = (random: Random, least: number, most: number): number =>
  least + random.below(most - least + 1);
const anyWord = (random: Random): number => random.below(0x10000);

/** Pattern registers whose pointer lies within the part in use, as `PAINT` needs. */
function soundPattern(random: Random): number[] {
  const axis = (): number[] => {
    const [start, span, zoom] = [random.below(16), random.below(16), random.below(3)];
    return [
      (((start + random.below(span + 1)) & 15) << 4) | random.below(zoom + 1),
      start << 4,
      (((start + span) & 15) << 4) | zoom,
    ];
  };
  const [x, y] = [axis(), axis()];
  return (["PP", "PS", "PE"] as const).flatMap((name, i) => draw.wpr(name, (y[i] << 8) | x[i]));
}

/** Walls a part of the canvas and moves inside, so that the fill cannot leak. */
function beforePaint(random: Random, bits: number, interior: boolean): number[] {
  const edge = interior && random.chance(0.7) ? 0 : anyWord(random) | (bits === 1 ? 0xffff : 0);
  const wall = interior ? edge ^ 0xffff : edge;
  const [x, y] = [random.below(30), random.below(18)];
  const ink = (): number => (bits === 1 ? 0xffff : anyWord(random));
  return [
    canvasWords(bits).slice(0, 3),
    draw.wpr("EDG", edge),
    draw.wpr("CL0", wall),
    draw.wpr("CL1", wall),
    draw.amove(x, y),
    draw.rrct(16, 12),
    draw.rmove(between(random, 1, 15), between(random, 1, 11)),
    draw.wpr("CL0", ink()),
    draw.wpr("CL1", ink()),
    soundPattern(random),
  ].flat();
}

function randomCommand(random: Random, bits: number, mnemonic: Mnemonic, turn: number): number[] {
  const { parameters, fields, tail }: Command = COMMANDS[mnemonic];
  const relative = mnemonic.startsWith("R");
  const coordinate = (size: number): number =>
    relative ? between(random, -12, 12) : between(random, -4, size + 4);
  const value = (name: string): number => {
    if (name === "register") {
      const numbers = Object.values(REGISTERS).slice(0, mnemonic === "WPR" ? 14 : undefined);
      return numbers[random.below(numbers.length)];
    }
    if (name.startsWith("X")) return coordinate(CANVAS.width);
    if (name.startsWith("Y")) return coordinate(CANVAS.height);
    if (/^[AD][XY]$/.test(name)) return between(random, -5, 5);
    if (name === "a" || name === "b") return 1 + random.below(random.chance(0.2) ? 60 : 6);
    return /^(D|DP.|SA.)$/.test(name) ? anyWord(random) : random.below(16);
  };
  const values = parameters.map(value);
  const count = !tail ? 0 : tail === "block" ? blockWords(values) : random.below(tail === "words" ? 20 : 5);
  for (let i = 0; i < count; i++) values.push(...(tail === "points" ? ["X", "Y"] : ["D"]).map(value));
  const modes = new Map(
    fields.map((field) => [
      field,
      field === "area" && random.chance(0.4) ? 0 : random.below(FIELDS[field].values.length),
    ]),
  );
  // Only one command has each of these, so chance alone would miss some values.
  if (modes.has("sd")) modes.set("sd", turn % 8);
  if (modes.has("e")) modes.set("e", turn % 2);
  const before = mnemonic === "PAINT" ? beforePaint(random, bits, modes.get("e") === 1) : [];
  return [...before, ...encode(mnemonic, values, modes)];
}

function randomAttributes(random: Random, bits: number): number[] {
  const choices = [
    () =>
      (["CL0", "CL1", "CCMP", "MASK"] as const).flatMap((name) =>
        draw.wpr(name, random.chance(0.2) ? 0 : anyWord(random)),
      ),
    () =>
      draw.wptn(
        0,
        Array.from({ length: 16 }, () => anyWord(random)),
      ),
    () => soundPattern(random),
    () => (["PP", "PS", "PE"] as const).flatMap((name) => draw.wpr(name, anyWord(random))),
    () =>
      (["XMIN", "YMIN", "XMAX", "YMAX"] as const).flatMap((name, i) =>
        draw.wpr(name, i < 2 ? between(random, -4, 16) : between(random, 12, 44)),
      ),
    () =>
      addressWords(random.below(96 * bits), random.below(4)).flatMap((word, i) =>
        draw.wpr(i ? "RWPL" : "RWPH", word),
      ),
    () => canvasWords(bits).slice(0, 3),
  ];
  return choices[random.below(choices.length)]();
}

/**
 * Each round has all 38 commands, shuffled, with random modes and small coordinates, and reads back the pointers after
 * each. Its result is fully specified. Some 16 rounds use every value of every field.
 */
export function randomCase(seed: number, bits: number, rounds = 1): DrawingCase {
  const random = new Random(seed);
  const words = canvasWords(bits);
  for (let round = 0; round < rounds; round++) {
    for (const left = [...MNEMONICS]; left.length > 0;) {
      const [mnemonic] = left.splice(random.below(left.length), 1);
      words.push(
        ...randomAttributes(random, bits),
        ...draw.amove(random.below(CANVAS.width), random.below(CANVAS.height)),
      );
      words.push(...randomCommand(random, bits, mnemonic, seed + round));
      const pointers =
        COMMANDS[mnemonic].code < 0x8000 ? (["RWPH", "RWPL"] as const) : (["CPX", "CPY", "PP"] as const);
      // RPR clears ARD, so some lists must be able to end with it set.
      if (left.length > 3) words.push(...pointers.flatMap((name) => draw.rpr(name)));
    }
  }
  return { name: `seed ${seed} at ${bits} bits`, setup: canvasSetup(bits), words };
}

const repeat = (count: number, text: (i: number) => string): string =>
  Array.from({ length: count }, (_, i) => text(i)).join("|");

/** Outlines in the edge colour, ending at the seed, and how many pixels the fill must write. */
const OUTLINES: Record<string, [text: string, filled: number]> = {
  concave: ["APLG 30 0 30 20 20 20 20 6 10 6 10 20 0 20|AMOVE 25 18", 29 * 5 + 2 * 9 * 14],
  holes: [
    `ARCT 40 20|${repeat(4, (i) => `AMOVE ${4 + 9 * i} ${3 + 2 * i}|RRCT 4 4`)}|AMOVE 1 1`,
    39 * 19 - 4 * 25,
  ],
  spiral: ["ARCT 20 20|AMOVE 0 4|APLL 16 4 16 16 4 16 4 8 12 8 12 12 8 12|AMOVE 10 10", 19 * 19 - 63],
  "diagonal walls": ["AMOVE 20 5|RPLG 10 10 -10 10 -10 -10|RMOVE 0 10", 181],
  comb: [
    `ARCT 46 30|${repeat(22, (i) => `AMOVE ${2 + 2 * i} 1|RLINE 0 14|RMOVE 0 1|RLINE 0 14`)}|AMOVE 23 15`,
    45 * 29 - 22 * 28,
  ],
  lattice: [
    `ARCT 46 30|${repeat(22 * 14, (i) => `AMOVE ${2 + 2 * (i % 22)} ${2 + 2 * Math.floor(i / 22)}|DOT`)}|AMOVE 23 15`,
    45 * 29 - 22 * 14,
  ],
};

/** Patterned fills. The comb leaves 45 seeds pending at once, and the lattice hundreds. */
export function paintCases(bits: number): (DrawingCase & { filled: number; outline: readonly number[] })[] {
  const colours =
    bits === 1 ? "" : `WPR CL0 ${0xffff / (2 ** bits - 1)}|WPR CL1 ${(2 * 0xffff) / (2 ** bits - 1)}`;
  const pattern = `${colours}|WPTN 0 0x13 0x06 0x1C|WPR PE 0x2041|WPR PP 0x1021|PAINT|RPR CPX|RPR CPY|RPR PP`;
  const parse = (text: string): number[] => parseCommands(text.replaceAll("|", "\n"));
  return Object.entries(OUTLINES).map(([name, [text, filled]]) => {
    const outline = [...canvasWords(bits), ...parse(text)];
    return { name, setup: canvasSetup(bits), words: [...outline, ...parse(pattern)], outline, filled };
  });
}

/** Raw words with degenerate or nonsense parameters; then CP, CER, and how many pixels they set. */
const ODDITIES: [name: string, words: number[], end: number[], error: boolean, pixels: number][] = [
  ["a polygon of no points", [0x8000, 3, 4, 0xa000, 0], [3, 4], false, 0],
  ["a flat rectangle in XOR", [0x9403, 5, 0], [0, 0], false, 2],
  ["a line through the wrap", [0x8000, 32766, 0, 0x8c00, 4, 0], [-32766, 0], false, 4],
  ["a fill through the wrap", [0x8000, 0, 32767, 0xc400, 1, 1], [0, -32767], false, 4],
  ["a radius with high bits", [0xa800, 0xe002], [0, 0], false, 12],
  ["an arc about its own start", [0xb000, 0, 0, 5, 6], [5, 6], false, 0],
  ["an arc about a far centre", [0xb000, 0x2002, 0, 0, 0], [0, 0], false, 12],
  ["an arc that ends far off its curve", [0x8000, 2, 0, 0xb000, 0, 0, 1, 90], [1, 90], false, 2],
  ["an ellipse with no height", [0xac03, 8191, 1, 5], [0, 0], false, 11],
  ["an elliptic arc with a ratio of 0", [0xb800, 1, 0x2000, 3, 0, 6, 0], [6, 0], true, 0],
  ["unused bits of a command word", [0x83ff, 2, 2, 0xcf00], [2, 2], false, 1],
  ["undefined words and registers", [0, 0x1000, 0x5400, 0x081f, 0xcc00, 0x8400, 1, 1], [1, 1], true, 0],
];

export function oddCases(bits: number): (DrawingCase & { end: number[]; error: boolean; pixels: number })[] {
  return ODDITIES.map(([name, words, end, error, pixels]) => ({
    name,
    setup: canvasSetup(bits),
    words: [...canvasWords(bits), ...words, 0x0c12, 0x0c13],
    end,
    error,
    pixels,
  }));
}
