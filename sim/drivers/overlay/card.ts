// The overlay's test card: colour bars and a grey scale, under a small picture that is enlarged and moves.
import { powerOfTwoFor } from "../../../hdl/lib/powers.js";
import { overlayMap } from "../../../hdl/systems/overlay/map.js";
import type { OverlayOptions } from "../../../hdl/systems/overlay/options.js";
import type { Mode } from "../../../hdl/video/mode.js";
import { stillSource } from "../../media/source.js";
import { wholeOf } from "../../media/picture.js";
import type { OverlayScene } from "../../scene/systems/overlay.js";
import type { TestCard } from "../driver.js";

const BARS = [0xffffff, 0xffff00, 0x00ffff, 0x00ff00, 0xff00ff, 0xff0000, 0x0000ff, 0x000000];
const GREYS = Array.from({ length: 8 }, (_, step) => 0x010101 * Math.round((255 * step) / 7));
const [WHITE, BLACK] = [0, 7];
const SWATCH = { width: 12, height: 8 };

function cardIndex(x: number, y: number, width: number, height: number): number {
  if (x === 0 || y === 0 || x === width - 1 || y === height - 1) return (x + y) % 2 ? BLACK : WHITE;
  const column = Math.floor((8 * (x - 0.5)) / (width - 2));
  return y < 0.7 * height ? column : BARS.length + column;
}

/** Red rises to the right and green downwards, so a mirrored or swapped wire shows. */
function swatch(): Uint8Array {
  const { width, height } = SWATCH;
  return Uint8Array.from({ length: 4 * width * height }, (_, at) => {
    const [x, y] = [(at >> 2) % width, Math.floor((at >> 2) / width)];
    return [(255 * x) / (width - 1), (255 * y) / (height - 1), (x + y) % 2 ? 160 : 96, 255][at % 4];
  });
}

export function overlayCard(mode: Mode, options: OverlayOptions): TestCard<OverlayScene> {
  const screen = { width: mode.h.active, height: mode.v.active };
  const cell = Math.min(powerOfTwoFor(screen.width / 32, 1), 2 ** options.graphicsFractionBits);
  const [width, height] = [Math.ceil(screen.width / cell), Math.ceil(screen.height / cell)];
  const indices = Uint8Array.from({ length: width * height }, (_, at) =>
    cardIndex(at % width, Math.floor(at / width), width, height),
  );
  const times = Math.max(
    1,
    Math.floor(Math.min(screen.width / SWATCH.width, screen.height / SWATCH.height) / 3),
  );
  const rect = wholeOf({ width: times * SWATCH.width, height: times * SWATCH.height });
  const source = stillSource(SWATCH, async () => ({ ...SWATCH, data: swatch() }));
  const file = "the test card";
  const { video } = overlayMap(options).registers;
  return {
    scene: {
      ...{ system: "overlay", file, mode, frames: 1, background: 0, clocks: {}, notes: [] },
      graphics: {
        ...{ path: file, width, height, indices, palette: [...BARS, ...GREYS], format: "index4", bits: 4 },
        crop: wholeOf({ width, height }),
        rect: wholeOf({ width: cell * width, height: cell * height }),
      },
      video: {
        ...{ path: file, crop: wholeOf(SWATCH), rect, source, uncropped: source },
        ...{ filter: options.filter, format: options.videoFormat, input: "host", encoding: "rgb" },
      },
      window: wholeOf(screen),
      key: undefined,
      show: ["window"],
      paletteBits: options.paletteBits,
      hardware: options,
    },
    wander: {
      address: video.offset + video.members.position.offset,
      x: screen.width - rect.width,
      y: screen.height - rect.height,
    },
  };
}
