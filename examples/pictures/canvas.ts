import { writeFileSync } from "node:fs";
import { encode } from "fast-png";

/** A to Z, 5 rows of 3 bits each as octal digits. */
const LETTERS =
  "25755 65656 34443 65556 74647 74644 34553 55755 72227 11152 55655 44447 57755 65555 25552 65644 25563 65655 34216 72222 55557 55552 55775 55255 55222 71247".split(
    " ",
  );

const beside = (name: string): URL => new URL(name, import.meta.url);

/** A picture of palette indices to draw on. */
export class Canvas {
  readonly indices: Uint8Array;

  constructor(
    readonly width: number,
    readonly height: number,
  ) {
    this.indices = new Uint8Array(width * height);
  }

  /** `index` may vary over the rectangle; `undefined` leaves a pixel alone. */
  fill(
    left: number,
    top: number,
    width: number,
    height: number,
    index: number | ((x: number, y: number) => number | undefined),
  ): void {
    for (let y = 0; y < height; y++) {
      for (let x = 0; x < width; x++) {
        const at = (top + y) * this.width + left + x;
        this.indices[at] = (typeof index === "number" ? index : index(x, y)) ?? this.indices[at];
      }
    }
  }

  text(left: number, top: number, text: string, index: number, size = 2): void {
    [...text].forEach((letter, column) => {
      const rows = LETTERS[letter.charCodeAt(0) - 65] ?? "00000";
      const isSet = (x: number, y: number): boolean =>
        !!((Number(rows[Math.floor(y / size)]) >> (2 - Math.floor(x / size))) & 1);
      this.fill(left + 4 * size * column, top, 3 * size, 5 * size, (x, y) =>
        isSet(x, y) ? index : undefined,
      );
    });
  }

  save(name: string, palette: readonly number[][]): void {
    const { width, height, indices } = this;
    writeFileSync(
      beside(name),
      encode({ width, height, data: indices, channels: 1, depth: 8, palette: [...palette] }),
    );
  }
}

/** Writes a picture whose pixel at (x, y) is `shade(x, y)`: RGB or RGBA, from 0 to 255. */
export function savePicture(
  name: string,
  width: number,
  height: number,
  shade: (x: number, y: number) => readonly number[],
): void {
  const channels = shade(0, 0).length;
  const data = new Uint8ClampedArray(width * height * channels);
  for (let at = 0; at < width * height; at++)
    data.set(shade(at % width, Math.floor(at / width)), at * channels);
  writeFileSync(beside(name), encode({ width, height, data, channels }, { zlib: { level: 9 } }));
}

export const mix = (from: readonly number[], to: readonly number[], share: number): number[] =>
  from.map((value, channel) => Math.round(value + (to[channel] - value) * Math.min(1, Math.max(0, share))));
