import { z } from "zod";
import { linkChip } from "../../../hdl/systems/link/chip.js";
import { linkHost } from "../../../hdl/systems/link/host.js";
import { linkMap } from "../../../hdl/systems/link/host-map.js";
import { link, linkCore, linkPanel } from "../../../hdl/systems/link/index.js";
import {
  checkGrid,
  LINK_DEFAULTS,
  type LinkOptions,
  MOST_HOSTS,
  tileOf,
} from "../../../hdl/systems/link/options.js";
import { total } from "../../../hdl/video/mode.js";
import { between, entry, type Entry, flag, mode, powerOfTwo, type Room } from "../entry.js";

/** With fewer LUTs than this there is no room to blend, to correct gamma or to expand QOI. */
const ROOMY = 14_000;
const MOST_TILES = 64;

const checks: Entry<LinkOptions>["checks"] = {
  mode,
  across: between(1, MOST_TILES),
  down: between(1, MOST_TILES),
  hosts: between(1, MOST_HOSTS),
  alone: flag,
  windows: between(1, 32),
  bufferWords: powerOfTwo(512, 65_536),
  lineWidth: powerOfTwo(16, 4096),
  filter: z.enum(["nearest", "linear"]),
  gamma: flag,
  qoi: flag,
  tmds: flag,
};

/** The clocks that reading a row takes from a 16-bit memory, with time left for writing. */
const rowClocks = (width: number): number => 2.3 * width + 42;

/** A host and the top left chip, with the largest tile that the memory can hold, and refresh on the pixel clock. */
function onBoard({ luts, memoryWords, mode }: Room): Partial<LinkOptions> {
  const grid = (tiles: number) => ({ across: tiles, down: tiles });
  const fits = (tiles: number): boolean => {
    const { width, memory } = tileOf({ ...LINK_DEFAULTS, mode, ...grid(tiles) });
    return 2 * 2 ** memory.addressWidth <= memoryWords && rowClocks(width) <= total(mode.h);
  };
  let tiles = 1;
  while (tiles < Math.min(MOST_TILES, mode.v.active) && !fits(tiles)) tiles++;
  return {
    ...grid(tiles),
    alone: true,
    tmds: false,
    bufferWords: 512,
    lineWidth: 256,
    ...(luts < ROOMY && { windows: 4, filter: "nearest", gamma: false, qoi: false }),
  };
}

export const LINK: Entry = entry(
  "windows as packets to a tiled panel that refreshes itself",
  LINK_DEFAULTS,
  checks,
  (options) => ({ top: link(options), map: linkMap(options) }),
  { options: onBoard, core: linkCore },
);

/** A part of the system, with only the options that it heeds. */
function part<K extends keyof LinkOptions>(
  summary: string,
  keys: readonly K[],
  build: Entry<LinkOptions>["build"],
): Entry {
  const only = <T extends Record<K, unknown>>(all: T) =>
    Object.fromEntries(keys.map((key) => [key, all[key]])) as Pick<T, K>;
  return entry(summary, only(LINK_DEFAULTS), only(checks), (given) => {
    const options = { ...LINK_DEFAULTS, ...given };
    checkGrid(options);
    return build(options);
  });
}

const CHIP_KEYS = [
  "mode",
  "across",
  "down",
  "windows",
  "bufferWords",
  "lineWidth",
  "filter",
  "gamma",
  "qoi",
  "tmds",
] as const;

export const LINK_PARTS: Readonly<Record<string, Entry>> = {
  "link-host": part("the host's end of a link", ["windows", "bufferWords", "tmds"], (options) => ({
    top: linkHost(options),
    map: linkMap(options),
  })),
  "link-chip": part("the chip behind one tile of a link's panel", CHIP_KEYS, (options) => ({
    top: linkChip(options),
  })),
  "link-panel": part(
    "a link's chips, with their memories and their bus",
    [...CHIP_KEYS, "hosts"],
    (options) => ({
      top: linkPanel(options),
    }),
  ),
};
