import type { Mode } from "../../hdl/video/mode.js";
import { fontWords, GLYPHS } from "../../hdl/video/text/font.js";
import { CELL_BITS, fontOffset } from "../../hdl/video/text/generator.js";
import type { TextRegisters } from "../../hdl/video/text/layer.js";
import { type TextPage, textSize } from "../models/text.js";
import type { Accessor } from "./accessor.js";
import type { Host } from "./host.js";
import { onScreen } from "./layer.js";

/** A page, the place of its top left corner, and the font that its glyphs come from. */
export interface PlacedText extends TextPage {
  readonly x: number;
  readonly y: number;
  readonly font: readonly Uint8Array[];
}

/** A word for each cell, and the font, for up to 256 different glyphs.
 * A glyph keeps its number; one past 255 takes the place of one that is not used. */
export function textWords({ cells, font }: Pick<PlacedText, "cells" | "font">) {
  const used = new Set(cells.map(({ glyph }) => glyph));
  const loaded = font.slice(0, GLYPHS);
  const freeNumber = (): number =>
    loaded.length < GLYPHS ? loaded.length : loaded.findLastIndex((other) => !used.has(other));
  for (const glyph of used) if (!loaded.includes(glyph)) loaded[freeNumber()] = glyph;
  const numbers = new Map(loaded.map((glyph, number) => [glyph, number]));
  return {
    font: Uint32Array.from(fontWords(loaded)),
    cells: Uint32Array.from(
      cells,
      ({ glyph, foreground, background, blink }) =>
        numbers.get(glyph)! |
        (foreground << CELL_BITS.foreground) |
        (background << CELL_BITS.background) |
        (Number(blink) << CELL_BITS.blink),
    ),
  };
}

/** Loads a text layer of so many `cells` whose region is at `base`. With no text, switches it off. */
export async function writeText(
  host: Host,
  regs: Accessor<TextRegisters>,
  { base, cells }: { base: number; cells: number },
  text: PlacedText | undefined,
  mode: Mode,
): Promise<void> {
  const shown = text && onScreen({ x: text.x, y: text.y, ...textSize(text) }, mode);
  if (!shown) return regs.control.write({ enable: false });
  const { columns, cursor } = text;
  regs.control.write({ enable: true, zoom: text.zoom - 1, blink_frames: text.blinkFrames });
  regs.cells.write({ stride: columns % cells });
  regs.position.write({ x: shown.x, y: shown.y });
  regs.size.write({ width: shown.width, height: shown.height });
  regs.cursor.write(
    cursor
      ? { enable: true, cell: cursor.row * columns + cursor.column, first: cursor.first, last: cursor.last }
      : {},
  );
  const words = textWords(text);
  await host.writeWords(base, words.cells);
  await host.writeWords(base + fontOffset(cells), words.font);
}
