import {
  cropPicture,
  flatten,
  type Frame,
  type IndexedPicture,
  type Picture,
  type Rect,
  wholeOf,
} from "../media/picture.js";
import { Playhead } from "../media/playhead.js";
import type { Stack } from "../scene/changes.js";
import { screenOf, screenRate } from "../scene/common.js";
import type { Layer } from "../scene/systems/compositor-layer.js";
import { layersAt, type CompositorScene } from "../scene/systems/compositor.js";
import { pictureAtDepth, STORED_BITS } from "./depth.js";
import { scale } from "./scale.js";
import { contains, filledFrame, fillRect, place, setPixel } from "./screen.js";
import { textPixels } from "./text.js";

function throughPalette({ width, height, indices, palette }: IndexedPicture): Picture {
  const data = new Uint8Array(width * height * 4);
  const view = new DataView(data.buffer);
  indices.forEach((index, i) => view.setUint32(4 * i, palette[index] * 256 + 255));
  return { width, height, data };
}

/** Every other line, from line `first`. */
function oneField({ width, height, data }: Picture, first: number): Picture {
  const lines = Math.ceil((height - first) / 2);
  const field = new Uint8Array(width * lines * 4);
  for (let y = 0; y < lines; y++) {
    const start = (first + 2 * y) * width * 4;
    field.set(data.subarray(start, start + width * 4), y * width * 4);
  }
  return { width, height: lines, data: field };
}

/** What the layer's scaler reads, in 8 bits a channel. `stored` is the part of the source at `layer.store`. */
function shownPart(layer: Layer, stored: Picture): Picture {
  const { crop, store, field } = layer;
  let picture = cropPicture(stored, { ...crop, x: crop.x - store.x, y: crop.y - store.y });
  if (field !== "both") picture = oneField(picture, (crop.y + (field === "odd" ? 1 : 0)) % 2);
  if (layer.kind === "indexed" || layer.format === "argb8888") return picture;
  if (layer.capture) picture = scale(picture, layer.capture.size, "nearest");
  return pictureAtDepth(flatten(picture), STORED_BITS[layer.format]);
}

/** The one layer that each pixel may show, unless all are blended in order. */
function selection(scene: CompositorScene, { entries, order }: Stack<Layer>): Uint8Array | undefined {
  if (scene.selectBy === "rectangles") return undefined;
  if (scene.select) return scene.select.values;
  const screen = screenOf(scene);
  const map = new Uint8Array(screen.width * screen.height).fill(entries.length);
  for (const number of order) fillRect(map, screen, entries[number].rect, number);
  return map;
}

function blendOnto(
  frame: Frame,
  shown: Picture & Rect,
  alpha: number,
  isSelected: (pixel: number) => boolean,
): void {
  const [under, top] = [frame.data, shown.data];
  for (let y = shown.y, at = 0; y < shown.y + shown.height; y++) {
    for (let x = shown.x; x < shown.x + shown.width; x++, at += 4) {
      const pixel = y * frame.width + x;
      if (!isSelected(pixel)) continue;
      const a = Math.round((top[at + 3] * alpha) / 255);
      for (let c = 0; c < 3; c++)
        under[3 * pixel + c] = Math.round((top[at + c] * a + under[3 * pixel + c] * (255 - a)) / 255);
    }
  }
}

/** A PC's colours: bits 2 to 0 add two thirds of red, green and blue, and bit 3 a third of all. Dark yellow is brown. */
function textColour(number: number): number {
  const [red, green, blue] = [4, 2, 1].map((bit) => (number & bit ? 0xaa : 0) + (number & 8 ? 0x55 : 0));
  return (red << 16) | ((number === 6 ? 0x55 : green) << 8) | blue;
}

function writeOn(frame: Frame, text: NonNullable<CompositorScene["text"]>, n: number): void {
  const { width, indices } = textPixels(text, n);
  indices.forEach((number, at) => {
    const [x, y] = [text.x + (at % width), text.y + Math.floor(at / width)];
    if (number && contains(wholeOf(frame), x, y)) setPixel(frame, y * frame.width + x, textColour(number));
  });
}

/**
 * The frames that the scene should show. A captured clip is not in step with the screen, so a frame is right if it
 * is that of the model with a `slip` of -1, 0 or 1 input frames.
 */
export async function* compositorModel(scene: CompositorScene, slip = 0): AsyncGenerator<Frame> {
  const playhead = new Playhead();
  async function stored(layer: Layer, n: number): Promise<Picture> {
    if (layer.kind === "indexed") return throughPalette(layer.buffers[layer.buffer]);
    const number = layer.capture ? Math.floor(n * (layer.capture.rate / screenRate(scene))) + slip : n;
    return playhead.picture(layer.buffers[layer.buffer], number);
  }
  try {
    for (let n = 0; n < scene.frames; n++) {
      const stack = layersAt(scene, n);
      const selected = selection(scene, stack);
      const frame = filledFrame(screenOf(scene), scene.background);
      for (const number of stack.order) {
        const layer = stack.entries[number];
        const shown = place(shownPart(layer, await stored(layer, n)), layer.rect, layer.filter, frame);
        blendOnto(frame, shown, layer.alpha, (pixel) => !selected || selected[pixel] === number);
      }
      if (scene.text) writeOn(frame, scene.text, n);
      yield frame;
    }
  } finally {
    await playhead.close();
  }
}
