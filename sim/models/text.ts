import type { Size } from "../media/picture.js";

export interface TextCell {
  /** 16 rows; bit 7 of each is the leftmost pixel. */
  readonly glyph: Uint8Array;
  readonly foreground: number;
  readonly background: number;
  readonly blink: boolean;
}

export interface TextPage {
  readonly columns: number;
  readonly rows: number;
  readonly cells: readonly TextCell[];
  readonly zoom: number;
  readonly cursor: { column: number; row: number; first: number; last: number } | undefined;
  readonly blinkFrames: number;
}

export const textSize = ({ columns, rows, zoom }: TextPage): Size => ({
  width: 8 * zoom * columns,
  height: 16 * zoom * rows,
});

/** The colour number of each pixel of a page in one frame. */
export function textPixels(page: TextPage, frame: number): Size & { indices: Uint8Array } {
  const { columns, cells, zoom, cursor, blinkFrames } = page;
  const isLit = (frames: number): boolean => frames === 0 || frame % (2 * frames) < frames;
  const { width, height } = textSize(page);
  const indices = new Uint8Array(width * height);
  for (let y = 0; y < height; y++) {
    const [row, line] = [Math.floor(y / zoom / 16), Math.floor(y / zoom) % 16];
    const cursorColumn =
      cursor?.row === row && line >= cursor.first && line <= cursor.last && isLit(blinkFrames)
        ? cursor.column
        : -1;
    for (let x = 0; x < width; x++) {
      const [column, dot] = [Math.floor(x / zoom / 8), Math.floor(x / zoom) % 8];
      const { glyph, foreground, background, blink } = cells[row * columns + column];
      const isInk = !!(glyph[line] & (0x80 >> dot)) && (!blink || isLit(2 * blinkFrames));
      indices[y * width + x] = isInk !== (column === cursorColumn) ? foreground : background;
    }
  }
  return { width, height, indices };
}
