import { z } from "zod";
import { MAX_SIZE } from "../../hdl/video/modes/index.js";
import { builtInFont, CELL } from "../../hdl/video/text/font.js";
import type { PlacedText } from "../drivers/text.js";
import type { KeyPath, SceneContext } from "./context.js";
import { expecting, list, pair, whole } from "./values.js";

const colourNumber = whole(0, 15, "a colour number");

export const textKeys = z.strictObject({
  lines: list(
    z.string(expecting("a line of text")).max(MAX_SIZE / CELL.width),
    MAX_SIZE / CELL.height,
  ).describe("From the top. Short ones are filled with spaces."),
  at: pair(0, MAX_SIZE - 1, "[x, y]")
    .default([0, 0])
    .describe("The top left corner on the screen."),
  zoom: whole(1, 4).default(1).describe("Cells are 8 by 16 pixels, times this."),
  foreground: colourNumber.default(15).describe("The colour number of the letters."),
  background: colourNumber.default(0).describe("The colour number behind them."),
});

/** Nothing, if there is not one character. */
export function resolveText(
  { lines, at: [x, y], zoom, foreground, background }: z.output<typeof textKeys>,
  at: KeyPath,
  context: SceneContext,
): PlacedText | undefined {
  const { glyphs, numbers } = builtInFont();
  const characters = lines.map((line) => [...line.normalize()]);
  const columns = Math.max(0, ...characters.map(({ length }) => length));
  if (columns === 0) return undefined;
  const cells = characters.flatMap((line, row) =>
    Array.from({ length: columns }, (_, column) => {
      const number = numbers.get(line[column] ?? " ");
      if (number === undefined)
        throw context.refusal(
          [...at, "lines", row],
          `the font has no ${JSON.stringify(line[column])}; replace it`,
        );
      return { glyph: glyphs[number], foreground, background, blink: false };
    }),
  );
  return { x, y, zoom, columns, rows: lines.length, cells, font: glyphs, cursor: undefined, blinkFrames: 0 };
}
