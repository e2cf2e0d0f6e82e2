import { z } from "zod";
import { MAX_SIZE } from "../../hdl/video/modes/index.js";
import { TEXT_COLORS } from "../../hdl/video/text/colors.js";
import { builtInFont, CELL, type Font, GLYPHS } from "../../hdl/video/text/font.js";
import type { PlacedText } from "../drivers/text.js";
import { findFile } from "../media/paths.js";
import type { Colour, Size } from "../media/picture.js";
import { readPsf } from "../media/psf.js";
import { readText } from "../media/text.js";
import { contains } from "../models/screen.js";
import type { TextCell } from "../models/text.js";
import type { KeyPath, SceneContext } from "./context.js";
import { area, colour, filePath, list, pair, whole } from "./values.js";

export const [MOST_COLUMNS, MOST_ROWS] = [MAX_SIZE / CELL.width, MAX_SIZE / CELL.height];
const MOST_CELLS = 65_536;
const TAB = 8;
const BLANK = new Uint8Array(CELL.height);

export const colourNumber = whole(0, 15, "a colour number");

const style = z.strictObject({
  cells: area.describe("[column, row, columns, rows]."),
  foreground: colourNumber.optional(),
  background: colourNumber.optional(),
  blink: z.boolean().optional(),
});

export const pageKeys = z.strictObject({
  lines: list(z.string(), MOST_ROWS).optional().describe("The text, a string a row."),
  source: filePath.optional().describe("A text file, in place of lines."),
  font: filePath.optional().describe("A PSF font of up to 8x16, gzipped or not. Default: the built-in one."),
  at: pair(0, MAX_SIZE - 1, "[x, y]")
    .default([0, 0])
    .describe("The top left corner on the screen."),
  columns: whole(1, MOST_COLUMNS).optional().describe("Default: as many as reach the right edge."),
  rows: whole(1, MOST_ROWS).optional().describe("Default: as many as reach the bottom."),
  zoom: whole(1, 4).default(1).describe("The size of a font's pixel."),
  colors: list(colour, 16).default([]).describe("Colours from number 0 on. The rest are a PC's."),
  foreground: colourNumber.default(7),
  background: colourNumber.default(0),
  styles: list(style, 4096)
    .default([])
    .describe("Colours and blink for rectangles of cells. Later ones win."),
  cursor: z
    .strictObject({
      at: pair(0, MOST_COLUMNS - 1, "[column, row]"),
      lines: pair(0, CELL.height - 1, "[first, last]")
        .default([14, 15])
        .describe("The lines of the cell that it covers."),
    })
    .optional(),
  blinkFrames: whole(0, 63)
    .optional()
    .describe("The frames for which the cursor is on, and then off; text blinks half as fast. 0 is steady."),
});

type TextKeys = z.output<typeof pageKeys>;

export interface SceneText extends PlacedText {
  readonly colors: readonly Colour[];
}

/** A line's characters, one for each cell up to `columns`. A mark stays with its letter. */
export function cellsOf(line: string, columns: number): string[] {
  const characters: string[] = [];
  for (const [character] of line.normalize().matchAll(/.\p{M}*/gsu)) {
    if (characters.length >= columns) break;
    characters.push(...(character === "\t" ? " ".repeat(TAB - (characters.length % TAB)) : [character]));
  }
  return characters.slice(0, columns);
}

const codePoints = (character: string): string =>
  [...character]
    .map((part) => `U+${part.codePointAt(0)!.toString(16).toUpperCase().padStart(4, "0")}`)
    .join(" ");

function glyphsOf(
  lines: readonly string[],
  columns: number,
  font: Font,
  refuse: (row: number, text: string) => Error,
) {
  return lines.map((line, row) =>
    cellsOf(line, columns).map((character, column) => {
      const at = font.numbers.get(character);
      if (at !== undefined) return font.glyphs[at];
      if (/^\p{Zs}$/u.test(character)) return BLANK;
      const shown = /\p{C}/u.test(character) ? "" : `"${character}", `;
      throw refuse(
        row,
        `the font has no glyph for ${shown}${codePoints(character)}, in column ${column + 1}; replace it, or give a "font" that has one`,
      );
    }),
  );
}

/** The page's size: by default, enough cells to reach the screen's right and bottom edges. */
export function pageSize({ at: [x, y], zoom, columns, rows }: TextKeys, screen: Size) {
  const fitting = (pixels: number, cell: number): number => Math.max(1, Math.ceil(pixels / (cell * zoom)));
  return {
    columns: columns ?? fitting(screen.width - x, CELL.width),
    rows: rows ?? fitting(screen.height - y, CELL.height),
  };
}

/** Lays out the text that the scene gives at `at`. What lies outside the page is left out. */
export async function resolvePage(
  keys: TextKeys & Record<"columns" | "rows" | "blinkFrames", number>,
  at: KeyPath,
  context: SceneContext,
): Promise<SceneText> {
  const { source, columns, rows, zoom, styles, cursor, blinkFrames } = keys;
  const [x, y] = keys.at;
  if (columns * rows > MOST_CELLS)
    throw context.refusal(
      at,
      `${columns} x ${rows} cells are past the limit of ${MOST_CELLS}; give fewer "rows"`,
    );
  if (source !== undefined && keys.lines)
    throw context.refusal(at, 'give "lines" or "source", not both', "source");
  if (cursor && (cursor.at[0] >= columns || cursor.at[1] >= rows))
    throw context.refusal(
      [...at, "cursor", "at"],
      `is outside the page, whose last cell is [${columns - 1}, ${rows - 1}]`,
    );

  const read = <T>(key: "source" | "font", decode: (path: string) => T): Promise<T> =>
    context.at([...at, key], () => decode(findFile(keys[key]!, context.folder)));
  const font = keys.font ? await read("font", readPsf) : builtInFont();
  // DOS editors end a file with Ctrl-Z.
  const lines = source
    ? (await read("source", readText)).replace(/\cZ$/, "").split("\n", rows)
    : (keys.lines ?? []);
  const glyphs = glyphsOf(lines.slice(0, rows), columns, font, (row, text) =>
    source
      ? context.refusal([...at, "source"], `${source}:${row + 1}: ${text}`)
      : context.refusal([...at, "lines", row], text),
  );
  const space = font.glyphs[font.numbers.get(" ") ?? -1] ?? BLANK;
  const cells = Array.from({ length: columns * rows }, (_, cell): TextCell => {
    const [column, row] = [cell % columns, Math.floor(cell / columns)];
    const own = styles.filter((each) => contains(each.cells, column, row));
    const last = <K extends "foreground" | "background" | "blink">(key: K) =>
      own.findLast((each) => each[key] !== undefined)?.[key];
    return {
      glyph: glyphs[row]?.[column] ?? space,
      foreground: last("foreground") ?? keys.foreground,
      background: last("background") ?? keys.background,
      blink: last("blink") ?? false,
    };
  });
  const different = new Set(cells.map(({ glyph }) => glyph)).size;
  if (different > GLYPHS)
    throw context.refusal(
      at,
      `has ${different} different glyphs, and the font memory holds ${GLYPHS}; use fewer`,
    );
  return {
    ...{ x, y, columns, rows, zoom, cells, blinkFrames, font: font.glyphs },
    cursor: cursor && {
      column: cursor.at[0],
      row: cursor.at[1],
      first: cursor.lines[0],
      last: cursor.lines[1],
    },
    colors: TEXT_COLORS.map((usual, index) => keys.colors[index] ?? usual),
  };
}
