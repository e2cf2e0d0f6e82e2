import {
  flatten,
  type DeepPicture,
  type Frame,
  type Picture,
  type Rect,
  type Size,
} from "../media/picture.js";
import { Playhead } from "../media/playhead.js";
import type { Stack } from "../scene/changes.js";
import { screenOf } from "../scene/common.js";
import { windowsAt, type LinkScene, type LinkWindow } from "../scene/systems/link.js";
import { pictureAtDepth, STORED_BITS, widen } from "./depth.js";
import { ditherBy, ditherThreshold } from "./dither.js";
import { colourWord, MASKED, MONO, storedWords } from "./link-words.js";
import { nearestIndex, scale } from "./scale.js";
import { fillRect, onScreen } from "./screen.js";

const NOBODY = 255;

/** The part of the panel that a window covers. It may be empty. */
function coverOf({ rect, clip }: LinkWindow, panel: Size): Rect {
  const inClip = onScreen({ ...rect, x: rect.x - clip.x, y: rect.y - clip.y }, clip);
  return onScreen({ ...inClip, x: inClip.x + clip.x, y: inClip.y + clip.y }, panel);
}

/** The whole panel's memory. Tiles, packets and compression make no difference to it. */
class PanelMemory {
  private readonly words: Int32Array;
  /** The window that may write each pixel. */
  private readonly owners: Uint8Array;

  constructor(private readonly panel: Size) {
    this.words = new Int32Array(panel.width * panel.height);
    this.owners = new Uint8Array(this.words.length);
  }

  arrange({ entries, order }: Stack<LinkWindow>, background: number): void {
    const [red, green, blue] = [16, 8, 0].map((shift) => widen((background >> shift) & 255, 8, 10));
    this.words.fill(colourWord(red, green, blue));
    this.owners.fill(NOBODY);
    for (const number of order)
      fillRect(this.owners, this.panel, coverOf(entries[number], this.panel), number);
  }

  /** Scales the picture to `rect` by the nearest rule, and writes what the window owns of that. */
  write(number: number, window: LinkWindow, picture: Picture | DeepPicture, rect: Rect): void {
    const { words, owners, panel } = this;
    const cover = coverOf(window, panel);
    const sent = storedWords(picture, window);
    const columns = new Int32Array(cover.width).map((_, x) =>
      nearestIndex(cover.x + x - rect.x, picture.width, rect.width),
    );
    for (let y = cover.y; y < cover.y + cover.height; y++) {
      const row = nearestIndex(y - rect.y, picture.height, rect.height) * picture.width;
      for (let x = 0, at = y * panel.width + cover.x; x < cover.width; x++, at++) {
        const word = sent[row + columns[x]];
        if (owners[at] === number && word !== MASKED) words[at] = word;
      }
    }
  }

  refresh(frame: number): Frame {
    const { width, height } = this.panel;
    const [words, monoFlag, toOutput] = [this.words, MONO, ditherBy];
    const data = new Uint8Array(3 * words.length);
    for (let y = 0, at = 0; y < height; y++) {
      const [colour, mono] = [2, 6].map((dropped) =>
        [0, 1, 2, 3].map((x) => ditherThreshold(dropped, x, y, frame)),
      );
      for (let x = 0; x < width; x++) {
        const word = words[y * width + x];
        for (let channel = 2; channel >= 0; channel--)
          data[at++] =
            word & monoFlag
              ? toOutput((((word >> 24) & 63) << 8) | ((word >> (8 * channel)) & 255), 14, 8, mono[x & 3])
              : toOutput((word >> (10 * channel)) & 1023, 10, 8, colour[x & 3]);
      }
    }
    return { width, height, data };
  }
}

/** A window's picture as it reaches the gamma table, and the rectangle that it is then to fill. */
function arriving(window: LinkWindow, input: Picture, panel: Size): [Picture | DeepPicture, Rect] {
  const { format, filter, rect } = window;
  if (format === "rgb101010" || format === "grey16")
    return [window.buffers[window.buffer].deep ?? input, rect];
  const picture = pictureAtDepth(flatten(input), STORED_BITS[format]);
  if (filter === "nearest") return [picture, rect];
  const cover = coverOf(window, panel);
  return [scale(picture, rect, filter, { ...cover, x: cover.x - rect.x, y: cover.y - rect.y }), cover];
}

/** The frames that the scene should show. */
export async function* linkModel(scene: LinkScene): AsyncGenerator<Frame> {
  const panel = screenOf(scene);
  const memory = new PanelMemory(panel);
  const playhead = new Playhead();
  let arranged: string | undefined;
  let written: Picture[] = [];
  try {
    for (let n = 0; n < scene.frames; n++) {
      const stack = windowsAt(scene, n);
      const layout = JSON.stringify([stack.order, stack.entries.map(({ rect, clip }) => [rect, clip])]);
      if (layout !== arranged) {
        memory.arrange(stack, scene.background);
        [arranged, written] = [layout, []];
      }
      for (const [number, window] of stack.entries.entries()) {
        const { source } = window.buffers[window.buffer];
        const input = await playhead.picture(source, Math.floor((n * window.rate) / scene.rate));
        if (input !== written[number]) memory.write(number, window, ...arriving(window, input, panel));
        written[number] = input;
      }
      yield memory.refresh(n);
    }
  } finally {
    await playhead.close();
  }
}
