import { InputError } from "../../../hdl/core/errors.js";
import {
  chipMode,
  drawingLines,
  type LinkOptions,
  refreshLayer,
  tileOf,
} from "../../../hdl/systems/link/options.js";
import { total } from "../../../hdl/video/mode.js";
import type { LinkScene } from "../../scene/systems/link.js";
import { blockRamRowClocks, chooseMemoryMHz, type LayerDemand } from "../bandwidth.js";
import { planLayer } from "../layer.js";

/** The I2C slave needs 20 clocks in a bit, and the master's quarter bit is a whole number of clocks. */
const LEAST_MHZ = { memory: 2, host: 0.4 };
const DVI_MOST_MHZ = 165;
/** The usual memory clock for each of a tile's pixel clocks, which leaves more time for writing than for refresh. */
const MEMORY_PER_PIXEL = 2.5;
/** The least part of the memory's time that must be left for writing. */
const LEAST_FREE = 0.1;
/** What a write burst that has the memory can add to a row. */
const BURST_CLOCKS = 24;
const CROSSING_CLOCKS = 4;

export interface LinkClocks {
  readonly pixel: number;
  readonly memory: number;
  readonly hosts: readonly number[];
  /** The memory clocks in a microsecond that refresh leaves for writing, even in the picture's lines. */
  readonly free: number;
}

export function refreshDemand({ file }: LinkScene, options: LinkOptions): LayerDemand {
  const tile = tileOf(options);
  const plan = planLayer(
    `${file}: clocks.memory`,
    tile,
    { ...tile, x: 0, y: 0 },
    "nearest",
    chipMode(options),
  )!;
  // A board's memory may be half as wide as a word.
  const rowClocks = blockRamRowClocks((options.alone ? 2 : 1) * tile.width) + BURST_CLOCKS;
  return {
    plan,
    built: refreshLayer(options),
    rowClocks,
    lag: drawingLines(options) * total(chipMode(options).h) + CROSSING_CLOCKS,
  };
}

/** The scene's clocks in MHz, with those that it leaves out filled in. Refuses any that the panel cannot work with. */
export function linkClocks(scene: LinkScene, options: LinkOptions): LinkClocks {
  const mode = chipMode(options);
  const demand = refreshDemand(scene, options);
  const refreshing = (demand.rowClocks * mode.clockMHz) / total(mode.h);
  const given = Array.from({ length: options.hosts }, (_, host) => scene.hosts.at(host) ?? scene.clocks.host);
  const fastest = Math.max(...given.map((megahertz) => megahertz ?? 0));
  const usual = Math.max(
    2 * LEAST_MHZ.memory,
    MEMORY_PER_PIXEL * mode.clockMHz,
    2 * refreshing,
    1.05 * fastest,
  );
  const memory = scene.clocks.memory ?? Math.max(Math.ceil(usual), chooseMemoryMHz([demand], mode));
  const refuse = (key: string, problem: string): never => {
    throw new InputError(`${scene.file}: ${key}: ${problem}`);
  };
  const least = Math.max(LEAST_MHZ.memory, refreshing / (1 - LEAST_FREE));
  if (memory < least) {
    refuse(
      "clocks.memory",
      `memory is too slow: refresh takes ${demand.rowClocks} clocks a line x ${((1e3 * mode.clockMHz) / total(mode.h)).toFixed(1)} kHz = ${refreshing.toFixed(1)} MHz, ` +
        `writing needs a tenth of the time, and DDC needs ${LEAST_MHZ.memory} MHz; use ${Math.ceil(least)} MHz or more`,
    );
  }
  chooseMemoryMHz([demand], mode, memory);
  // Ratios with no small common multiple, so that every phase between two clocks comes up.
  const hosts = given.map(
    (megahertz, host) =>
      megahertz ?? Number((Math.min(0.773 * memory, DVI_MOST_MHZ) / 1.093 ** host).toPrecision(4)),
  );
  const key = scene.hosts.at(0) === undefined ? "clocks.host" : "hosts";
  if (fastest > memory)
    refuse(
      key,
      `the panel takes a word in each memory clock, and ${fastest} MHz is over its ${memory}; lower this or raise clocks.memory`,
    );
  if (Math.min(...hosts) < LEAST_MHZ.host)
    refuse(key, `DDC at 100 kHz needs ${LEAST_MHZ.host} MHz or more; raise this`);
  return { pixel: mode.clockMHz, memory, hosts, free: memory - refreshing };
}
