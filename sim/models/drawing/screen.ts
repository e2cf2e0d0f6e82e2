import type { Colour, Frame, Rect } from "../../media/picture.js";
import type { DrawingScene, DrawingView } from "../../scene/systems/drawing.js";
import { contains, filledFrame, setPixel } from "../screen.js";
import { DrawingModel } from "./processor.js";

function fromRgb565(pixel: number): Colour {
  const widened = (value: number, bits: number): number => (value << (8 - bits)) | (value >> (2 * bits - 8));
  return (widened(pixel >> 11, 5) << 16) | (widened((pixel >> 5) & 63, 6) << 8) | widened(pixel & 31, 5);
}

function underCursor({ rect, shape }: { rect: Rect; shape: string }, x: number, y: number): boolean {
  const [inColumns, inRows] = [
    x >= rect.x && x < rect.x + rect.width,
    y >= rect.y && y < rect.y + rect.height,
  ];
  return shape === "crosshair" ? inColumns || inRows : inColumns && inRows;
}

/** What the screen shows of a memory. */
function drawingScreen(scene: DrawingScene, memory: Uint16Array): Frame {
  const { mode, bits, pitch, palette, cursor } = scene;
  const frame = filledFrame({ width: mode.h.active, height: mode.v.active }, scene.background);
  const topFirst = [scene.window, scene.upper, scene.base, scene.lower].filter((view) => view !== undefined);

  function shown({ rect, scroll, zoom }: DrawingView, x: number, y: number): Colour {
    const column = scroll[0] + Math.floor((x - rect.x) / zoom[0]);
    const row = scroll[1] + Math.ceil(rect.height / zoom[1]) - 1 - Math.floor((y - rect.y) / zoom[1]);
    const address = (scene.frameBuffer.height - 1 - row) * pitch + ((column * bits) >> 4);
    const pixel = (memory[address & (memory.length - 1)] >> ((column * bits) & 15)) & (2 ** bits - 1);
    return bits === 16 ? fromRgb565(pixel) : palette[pixel];
  }

  for (let y = 0, at = 0; y < frame.height; y++) {
    for (let x = 0; x < frame.width; x++, at++) {
      const view = topFirst.find(({ rect }) => contains(rect, x, y));
      if (cursor && underCursor(cursor, x, y)) setPixel(frame, at, cursor.color);
      else if (view && !view.blank) setPixel(frame, at, shown(view, x, y));
    }
  }
  return frame;
}

/** The processor after the host's setup and the scene's list. */
export function runDrawing({ bits, pitch, memoryWords, setup, words }: DrawingScene): DrawingModel {
  return new DrawingModel({ bits, pitches: [pitch, pitch, pitch, pitch], memoryWords })
    .write(setup)
    .write(words);
}

/** The frames that the scene should show. Treat them as read-only. */
export async function* drawingModel(scene: DrawingScene): AsyncGenerator<Frame> {
  const frame = drawingScreen(scene, runDrawing(scene).memory);
  for (let n = 0; n < scene.frames; n++) yield frame;
}
