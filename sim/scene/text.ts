// A few lines of text in one colour, on a page just large enough for them.
import type { z } from "zod";
import type { PlacedText } from "../drivers/text.js";
import type { KeyPath, SceneContext } from "./context.js";
import { cellsOf, colourNumber, MOST_COLUMNS, pageKeys, resolvePage } from "./text-page.js";

export const textKeys = pageKeys.pick({ font: true, at: true, zoom: true }).extend({
  lines: pageKeys.shape.lines.unwrap().describe("From the top. Short ones are filled with spaces."),
  foreground: colourNumber.default(15).describe("The colour number of the letters."),
  background: colourNumber.default(0).describe("The colour number behind them."),
});

/** Nothing, if there is not one character. */
export async function resolveText(
  keys: z.output<typeof textKeys>,
  at: KeyPath,
  context: SceneContext,
): Promise<PlacedText | undefined> {
  const columns = Math.max(0, ...keys.lines.map((line) => cellsOf(line, MOST_COLUMNS).length));
  const page = { ...keys, columns, rows: keys.lines.length, colors: [], styles: [], blinkFrames: 0 };
  return columns > 0 ? resolvePage(page, at, context) : undefined;
}
