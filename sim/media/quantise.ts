import { colourAt, flatten, type Colour, type IndexedPicture, type Picture } from "./picture.js";

/** The pixels that share a histogram cell, or a set of such cells. */
interface Cluster {
  count: number;
  /** Red, green and blue, each summed over the pixels. */
  readonly sums: number[];
}

interface Box {
  readonly cells: readonly Cluster[];
  /** The squared error along `channel`, which is the box's most varied. */
  readonly error: number;
  readonly channel: number;
  readonly mean: readonly number[];
}

const CHANNELS = [0, 1, 2];
/** Bounds the work on a large photograph. */
const MAX_CELLS = 1 << 15;

function exactly({ width, height, data }: Picture, colours: number): IndexedPicture | undefined {
  const indexOf = new Map<Colour, number>();
  const indices = new Uint8Array(width * height);
  for (let i = 0; i < indices.length; i++) {
    const colour = colourAt(data, 4 * i);
    let index = indexOf.get(colour);
    if (index === undefined) indexOf.set(colour, (index = indexOf.size));
    if (index >= colours) return undefined;
    indices[i] = index;
  }
  return { width, height, indices, palette: [...indexOf.keys()] };
}

/** The finest histogram that has at most `MAX_CELLS` cells, and the mask that takes a colour to its cell. */
function histogram(data: Uint8Array): { cells: Map<Colour, Cluster>; mask: number } {
  for (let dropped = 0; ; dropped++) {
    const mask = ((0xff << dropped) & 0xff) * 0x010101;
    const cells = new Map<Colour, Cluster>();
    for (let at = 0; at < data.length && cells.size <= MAX_CELLS; at += 4) {
      const key = colourAt(data, at) & mask;
      let cell = cells.get(key);
      if (!cell) cells.set(key, (cell = { count: 0, sums: [0, 0, 0] }));
      cell.count++;
      for (let c = 0; c < 3; c++) cell.sums[c] += data[at + c];
    }
    if (cells.size <= MAX_CELLS) return { cells, mask };
  }
}

function boxOf(cells: readonly Cluster[]): Box {
  const sum = (of: (cell: Cluster) => number): number => cells.reduce((total, cell) => total + of(cell), 0);
  const count = sum((cell) => cell.count);
  const mean = CHANNELS.map((c) => sum((cell) => cell.sums[c]) / count);
  const errors = CHANNELS.map((c) => sum((cell) => cell.count * (cell.sums[c] / cell.count - mean[c]) ** 2));
  const error = Math.max(...errors);
  return { cells, error, channel: errors.indexOf(error), mean };
}

/** Cuts the box of greatest error at its mean, until there are enough boxes. */
function choosePalette(cells: readonly Cluster[], colours: number): number[][] {
  const boxes = [boxOf(cells)];
  while (boxes.length < colours) {
    const worst = boxes.reduce((a, b) => (b.error > a.error ? b : a));
    if (worst.error === 0) break;
    const isLow = (cell: Cluster): boolean =>
      cell.sums[worst.channel] / cell.count <= worst.mean[worst.channel];
    const halves = [worst.cells.filter(isLow), worst.cells.filter((cell) => !isLow(cell))];
    boxes.splice(boxes.indexOf(worst), 1, ...halves.map(boxOf));
  }
  return boxes.map(({ mean }) => mean.map(Math.round));
}

function nearestEntry(palette: readonly number[][], { count, sums }: Cluster): number {
  const [r, g, b] = sums.map((sum) => sum / count);
  let best = 0;
  let least = Infinity;
  for (let i = 0; i < palette.length; i++) {
    const error = (palette[i][0] - r) ** 2 + (palette[i][1] - g) ** 2 + (palette[i][2] - b) ** 2;
    if (error < least) [best, least] = [i, error];
  }
  return best;
}

/**
 * The picture, flattened on black, in at most `colours` colours (up to 256), with no dither. One that has no
 * more than that keeps them exactly, numbered in order of first appearance.
 */
export function quantise(picture: Picture, colours: number): IndexedPicture {
  const flat = flatten(picture);
  const exact = exactly(flat, colours);
  if (exact) return exact;

  const { width, height, data } = flat;
  const { cells, mask } = histogram(data);
  const entries = choosePalette([...cells.values()], colours);
  const indexOf = new Map([...cells].map(([key, cell]) => [key, nearestEntry(entries, cell)]));
  const indices = new Uint8Array(width * height).map((_, i) => indexOf.get(colourAt(data, 4 * i) & mask)!);
  return { width, height, indices, palette: entries.map(([r, g, b]) => (r << 16) | (g << 8) | b) };
}
