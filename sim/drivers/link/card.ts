// The link's test card: colour bars, a grey scale and a clipped window on top, each a few pixels that the panel enlarges.
import { type LinkOptions, tileOf } from "../../../hdl/systems/link/options.js";
import type { Mode } from "../../../hdl/video/mode.js";
import { type Rect, wholeOf } from "../../media/picture.js";
import { stillSource } from "../../media/source.js";
import type { LinkScene, LinkWindow } from "../../scene/systems/link.js";
import type { TestCard } from "../driver.js";

const FILE = "the test card";
const BARS = [0xffffff, 0xffff00, 0x00ffff, 0x00ff00, 0xff00ff, 0xff0000, 0x0000ff, 0x000000];
const GREYS = Array.from({ length: 16 }, (_, step) => 0x111111 * step);
/** Red rises to the right and green downwards, so a mirrored or swapped wire shows. */
const SWATCH = Array.from({ length: 16 }, (_, at) => 0x550000 * (at % 4) + 0x5500 * (at >> 2) + 0x80);

export function linkCard(mode: Mode, options: LinkOptions): TestCard<LinkScene> {
  const tile = tileOf(options);
  /** A rectangle in sixteenths of the tile. */
  const part = (...sixteenths: number[]): Rect => {
    const [x, y, width, height] = sixteenths.map((share, at) =>
      Math.floor((share * (at % 2 ? tile.height : tile.width)) / 16),
    );
    return { x, y, width: Math.max(width, 1), height: Math.max(height, 1) };
  };
  const window = (
    id: number,
    colours: readonly number[],
    width: number,
    keys: Partial<LinkWindow> & { rect: Rect },
  ): LinkWindow => {
    const size = { width, height: colours.length / width };
    const data = Uint8Array.from(colours.flatMap((colour) => [colour >> 16, colour >> 8, colour, 255]));
    const source = stillSource(size, async () => ({ ...size, data }));
    return {
      ...{ id, host: 0, buffers: [{ path: FILE, source, deep: undefined }], buffer: 0, crop: wholeOf(size) },
      ...{
        clip: keys.rect,
        priority: 0,
        filter: "nearest",
        format: "rgb888",
        spare: "none",
        packets: "blocks",
      },
      ...{ block: size, compression: "none", gamma: undefined, rate: 1, ...keys },
    };
  };
  const windows = [
    window(0, BARS, BARS.length, { rect: part(1, 1, 14, 9) }),
    window(1, GREYS, GREYS.length, { rect: part(1, 11, 14, 4), format: "grey16" }),
    window(2, SWATCH, 4, {
      rect: part(5, 5, 6, 8),
      clip: part(5, 5, 6, 7),
      format: "rgb101010",
      spare: "parity",
    }),
  ];
  return {
    scene: {
      ...{
        system: "link",
        file: FILE,
        mode,
        frames: 1,
        background: 0x203040,
        clocks: {},
        notes: [],
        rate: 1,
      },
      ...{ tiles: options, hardware: options, hosts: [undefined], changes: [] },
      faults: { flips: 0, cuts: 0, unplugs: 0, apart: 1, skew: 0, seed: 1 },
      windows: windows.slice(0, options.windows),
    },
  };
}
