// The drawing system's test card: colour bars, and a figure of each kind, drawn by the processor itself.
import type { DrawingOptions } from "../../../hdl/systems/drawing/options.js";
import type { Mode } from "../../../hdl/video/mode.js";
import { draw } from "../../drawing/builder.js";
import { fullPalette, setupWords } from "../../drawing/setup.js";
import { wholeOf } from "../../media/picture.js";
import type { DrawingScene } from "../../scene/systems/drawing.js";
import type { TestCard } from "../driver.js";

const BARS = 8;

/** It has as many colours, up to 16, and as fine pixels as the memory allows. */
export function drawingCard(mode: Mode, options: DrawingOptions): TestCard<DrawingScene> | undefined {
  const screen = { width: mode.h.active, height: mode.v.active };
  const fit = [1, 2, 4, 8, 16]
    .flatMap((zoom) =>
      [4, 2].map((bits) => {
        const [width, height] = [screen.width, screen.height].map((size) => Math.ceil(size / zoom));
        return { zoom, bits, width, height, pitch: Math.ceil((width * bits) / 16) };
      }),
    )
    .find(({ pitch, height }) => pitch * height <= options.words);
  if (!fit) return undefined;
  const { zoom, bits, width, height, pitch } = fit;
  const ink = (index: number): number[] => draw.wpr("CL1", ((index % 2 ** bits) * 0xffff) / (2 ** bits - 1));
  const [bar, radius] = [Math.ceil(width / BARS), Math.floor(Math.min(width, height) / 3)];
  const words = [
    ...Array.from({ length: BARS }, (_, n) => [
      ink(15 - n),
      draw.amove(n * bar, 0),
      draw.afrct(Math.min(width, (n + 1) * bar) - 1, height >> 3),
    ]).flat(),
    ...[ink(15), draw.amove(0, 0), draw.arct(width - 1, height - 1)],
    ...[draw.amove(width >> 1, (9 * height) >> 4), draw.crcl(radius), ink(14), draw.elps(4, 1, radius)],
    ...[ink(13), draw.rmove(0, radius)],
    draw.rplg([
      [radius, -radius],
      [-radius, -radius],
      [-radius, radius],
    ]),
  ].flat();
  const frameBuffer = { width, height };
  return {
    scene: {
      ...{ system: "drawing", file: "the test card", mode, frames: 1, background: 0, clocks: {}, notes: [] },
      ...{ dram: undefined, priority: "display", bits, memoryWords: options.words, frameBuffer, pitch },
      ...{ palette: fullPalette([], bits), setup: setupWords(frameBuffer, pitch), words },
      ...{ upper: undefined, lower: undefined, window: undefined, cursor: undefined },
      base: { rect: wholeOf(screen), scroll: [0, 0], zoom: [zoom, zoom], blank: false },
    },
  };
}
