// The built-in font. Glyph numbers are Latin-1; frames, blocks and arrows stand in place of the first control codes.
import { LETTERS } from "./letters.js";

export const CELL = { width: 8, height: 16 } as const;
export const GLYPHS = 256;

export interface Font {
  /** 16 bytes each, from the top. Bit 7 is the leftmost pixel. */
  readonly glyphs: readonly Uint8Array[];
  /** The glyph for each character that has one. */
  readonly numbers: ReadonlyMap<string, number>;
}

type Shape = (x: number, y: number) => boolean;

function drawn(top: number, art: string): Shape {
  const rows = art.split(" ");
  return (x, y) => rows[y - top]?.[x] === "#";
}

const ACCENTS: Readonly<Record<string, string>> = {
  "\u0300": "..#.... ...#...",
  "\u0301": "....#.. ...#...",
  "\u0302": "..###.. .#...#.",
  "\u0303": ".###..# #..###.",
  "\u0308": "....... .#...#.",
  "\u030a": "..###.. ..#.#.. ..###..",
};
const CEDILLA = { mark: "\u0327", shape: drawn(13, "...#... ....#.. ..##...") };

/** The arms of each piece of a frame: up, down, left, right. */
const ARMS = ["lr", "ud", "dr", "dl", "ur", "ul", "udr", "udl", "dlr", "ulr", "udlr"];

/** The pixels within `reach` of a frame's centre line, which runs through column 3 and line 8. */
const band =
  (arms: string, reach: number): Shape =>
  (x, y) => {
    const within = (offset: number, before: string, after: string): boolean =>
      Math.abs(offset) <= reach || arms.includes(offset < 0 ? before : after);
    const [across, down] = [x - 3, y - 8];
    return (
      (Math.abs(across) <= reach && within(down, "u", "d")) ||
      (Math.abs(down) <= reach && within(across, "l", "r"))
    );
  };

const doubled =
  (arms: string): Shape =>
  (x, y) =>
    band(arms, 1)(x, y) && !band(arms, 0)(x, y);

const SHAPES = new Map<string, Shape>([
  ...[..."─│┌┐└┘├┤┬┴┼"].map((piece, index) => [piece, band(ARMS[index], 0)] as const),
  ...[..."═║╔╗╚╝╠╣╦╩╬"].map((piece, index) => [piece, doubled(ARMS[index])] as const),
  ["█", () => true],
  ["▀", (_, y) => y < 8],
  ["▄", (_, y) => y >= 8],
  ["░", (x, y) => (x + 2 * y) % 4 === 0],
  ["▒", (x, y) => (x + y) % 2 === 0],
  ...LETTERS.map(([character, top, art]) => [character, drawn(top, art)] as const),
  [" ", () => false],
  ["\u00a0", () => false],
]);

function accented(character: string): Shape | undefined {
  const [letter, mark = ""] = character.normalize("NFD");
  const plain = SHAPES.get(letter);
  if (plain && mark === CEDILLA.mark) return (x, y) => plain(x, y) || CEDILLA.shape(x, y);
  if (!plain || !(mark in ACCENTS)) return undefined;
  const top = letter === letter.toUpperCase() ? 0 : 3;
  const accent = drawn(top, ACCENTS[mark]);
  // The accent takes the place of an i's dot.
  return (x, y) => (y < top + 3 ? accent : plain)(x, y);
}

const rowsOf = (shape?: Shape): Uint8Array =>
  Uint8Array.from({ length: CELL.height }, (_, y) =>
    [0, 1, 2, 3, 4, 5, 6, 7].reduce((row, x) => 2 * row + Number(shape?.(x, y) ?? false), 0),
  );

/** Glyph 0 is blank, so cleared memory shows nothing. */
export function builtInFont(): Font {
  const beyond = [...SHAPES.keys()].filter((character) => character.charCodeAt(0) >= GLYPHS);
  const numbers = new Map<string, number>();
  const glyphs = Array.from({ length: GLYPHS }, (_, number) => {
    const character = beyond[number - 1] ?? String.fromCharCode(number);
    const shape = SHAPES.get(character) ?? accented(character);
    if (shape) numbers.set(character, number);
    return rowsOf(shape);
  });
  return { glyphs, numbers };
}

/** Glyphs as the font memory holds them: four rows a word, the top one in the low byte. */
export const fontWords = (glyphs: readonly Uint8Array[]): number[] =>
  glyphs.flatMap((rows) =>
    [0, 4, 8, 12].map((top) => rows.slice(top, top + 4).reduceRight((word, row) => word * 256 + row, 0)),
  );
