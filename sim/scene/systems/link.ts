import { z } from "zod";
import { wholeOf, type DeepPicture, type Rect, type Size, type Source } from "../../media/picture.js";
import type { Filter } from "../../models/scale.js";
import {
  changeKeys,
  changeList,
  checkEntries,
  glideRect,
  stackAt,
  type Change,
  type Stack,
} from "../changes.js";
import { clockRate, hardwareCount, sceneSystem, screenOf, screenRate, type CommonScene } from "../common.js";
import type { KeyPath, SceneContext } from "../context.js";
import { openSource, pictureKeys, placementIn, resolvePicture, swapsOf, type Swap } from "../picture.js";
import { area, cutList, expecting, filePath, frameRate, list, pair, rect, whole } from "../values.js";

const MAX_WINDOWS = 32;
const MAX_TILES = 8;
const MAX_HOSTS = 8;
const MAX_BLOCK = 64;
const GAMMA_ENTRIES = 256;
const GAMMA_WHITE = 2 ** 14 - 1;

/** A file that a window shows at some time, already cropped. */
export interface WindowBuffer {
  readonly path: string;
  readonly source: Source;
  /** Takes the place of `source` where a 16-bit still is sent in a deep format. */
  readonly deep: DeepPicture | undefined;
}

export interface LinkWindow {
  readonly id: number;
  /** The host that sends it. */
  readonly host: number;
  readonly buffers: readonly WindowBuffer[];
  /** Which of `buffers` shows. */
  readonly buffer: number;
  readonly crop: Rect;
  readonly rect: Rect;
  /** In the panel's coordinates. */
  readonly clip: Rect;
  /** Before any change. The order of `windowsAt` is what counts. */
  readonly priority: number;
  readonly filter: Filter;
  readonly format: "rgb888" | "rgb565" | "rgb101010" | "grey16";
  readonly spare: "none" | "mask" | "parity";
  readonly packets: "lines" | "blocks";
  readonly block: Size;
  readonly compression: "none" | "qoi";
  /** 256 entries of 14 bits. */
  readonly gamma: readonly number[] | undefined;
  /** Pictures a second, at most the scene's `rate`. */
  readonly rate: number;
}

export type LinkFaults = Readonly<z.output<typeof faults>>;

export interface LinkScene extends CommonScene<"link"> {
  readonly tiles: { readonly across: number; readonly down: number };
  /** The panel's frames a second, to the nearest whole number. */
  readonly rate: number;
  /** Before any change: `windowsAt` gives them at a frame. */
  readonly windows: readonly LinkWindow[];
  readonly changes: readonly Change<LinkWindow>[];
  /** Each host's clock in MHz, where the scene gives it. */
  readonly hosts: readonly (number | undefined)[];
  readonly faults: LinkFaults;
  readonly hardware: { readonly windows: number; readonly tmds: boolean };
}

export function windowsAt({ windows, changes }: LinkScene, frame: number): Stack<LinkWindow> {
  const order = [...windows.keys()].sort((a, b) => windows[a].priority - windows[b].priority);
  return stackAt({ entries: windows, order }, changes, { rect: glideRect, clip: glideRect }, frame);
}

const notGamma = expecting(
  `an exponent from 0.1 to 10, or ${GAMMA_ENTRIES} entries from 0 to ${GAMMA_WHITE}`,
);
const level = whole(0, GAMMA_WHITE);
const gamma = z.preprocess(
  cutList(level, GAMMA_ENTRIES),
  z.union([z.number(notGamma).min(0.1).max(10), z.array(level, notGamma).length(GAMMA_ENTRIES)], notGamma),
);

const window = z.strictObject({
  ...pictureKeys,
  id: whole(0, 255).optional().describe("Its number on the link. Default: the lowest that is free."),
  host: whole(0, MAX_HOSTS - 1)
    .default(0)
    .describe("The host that sends it, from 0."),
  clip: area.optional().describe("The part of the panel that it may write. Default: all of it."),
  priority: whole(0, 255).default(0).describe("Higher lies on top. Among equals, later does."),
  format: z
    .enum(["rgb888", "rgb565", "rgb101010", "grey16"])
    .default("rgb888")
    .describe("How its pixels travel."),
  spare: z
    .enum(["none", "mask", "parity"])
    .default("none")
    .describe("What the two spare bits of rgb101010 carry."),
  packets: z.enum(["lines", "blocks"]).default("lines").describe("What a packet's body is."),
  block: pair(1, MAX_BLOCK, "[width, height]").default([32, 32]).describe("A block's size in source pixels."),
  compression: z.enum(["none", "qoi"]).default("none").describe("How 24-bit pixels are compressed."),
  gamma: gamma.optional().describe("An exponent, or a table of 256 entries from 0 to 16383. Default: none."),
  rate: frameRate.optional().describe("Pictures a second. Default: the panel's."),
});

type WindowKeys = z.output<typeof window>;

const change = z.strictObject({
  ...changeKeys,
  window: whole(0, MAX_WINDOWS - 1).describe("Its place in windows, from 0."),
  rect: rect.optional().describe("Moves and resizes it."),
  clip: area.optional().describe("Moves and resizes its clip."),
  source: filePath.optional().describe("Swaps to this file, of the same size."),
});

const hardware = z.strictObject({
  windows: whole(1, MAX_WINDOWS)
    .optional()
    .describe("Handlers on each side. Default: 8, or as many as the scene has."),
  tmds: z.boolean().default(true).describe("False joins the ends by 24 data lines and data enable."),
});

const notHosts = expecting(`a count from 1 to ${MAX_HOSTS}, or a list of that many clock rates in MHz`);
const hosts = z.preprocess(
  cutList(clockRate, MAX_HOSTS),
  z.union(
    [z.int(notHosts).min(1).max(MAX_HOSTS), z.array(clockRate, notHosts).min(1).max(MAX_HOSTS)],
    notHosts,
  ),
);

const faults = z.strictObject({
  flips: whole(0, 10_000).default(0).describe("How many times a bit of a packet is inverted."),
  cuts: whole(0, 10_000).default(0).describe("How many packets are cut short."),
  unplugs: whole(0, 100).default(0).describe("How many times the cable is pulled out for a while."),
  apart: whole(1, 100_000_000)
    .default(1000)
    .describe("The link words from one fault to the next, on average."),
  skew: whole(0, 9).default(0).describe("The bits by which TMDS symbols are out of alignment."),
  seed: whole(0, 2 ** 31 - 1)
    .default(1)
    .describe("Chooses the order and the moments."),
});

const keys = {
  tiles: pair(1, MAX_TILES, "[across, down]")
    .default([1, 1])
    .describe("The grid of chips. The mode is the whole panel."),
  windows: list(window, MAX_WINDOWS).default([]).describe("The pictures that the host sends."),
  hosts: hosts.prefault(1).describe("How many hosts there are, or the clock of each. Each needs a tile."),
  faults: faults.prefault({}).describe("What goes wrong on each cable. The picture is right all the same."),
  changes: changeList(change),
  hardware: hardware.prefault({}).describe("Build options."),
};

const isDeep = ({ format }: WindowKeys): boolean => format === "rgb101010" || format === "grey16";

function checkWindow(own: WindowKeys, at: KeyPath, context: SceneContext): void {
  if (own.filter === "linear" && isDeep(own))
    throw context.refusal([...at, "filter"], 'linear needs 24-bit pixels; use "nearest" or "rgb888"');
  if (own.spare !== "none" && own.format !== "rgb101010")
    throw context.refusal(
      [...at, "spare"],
      `${own.format} has no spare bits; set "format" to "rgb101010" or remove this`,
    );
  if (own.compression === "qoi" && isDeep(own))
    throw context.refusal(
      [...at, "compression"],
      'QOI holds 8 bits a channel; set "format" to "rgb888" or remove this',
    );
}

function gammaTable(given: WindowKeys["gamma"]): number[] | undefined {
  if (typeof given !== "number") return given;
  if (given === 1) return undefined;
  return Array.from({ length: GAMMA_ENTRIES }, (_, i) =>
    Math.round(GAMMA_WHITE * (i / (GAMMA_ENTRIES - 1)) ** given),
  );
}

function resolveIds(windows: readonly WindowKeys[], context: SceneContext): number[] {
  const given = windows.map(({ id }) => id);
  let free = 0;
  return given.map((id, i) => {
    if (id === undefined) {
      while (given.includes(free)) free++;
      return free++;
    }
    if (given.indexOf(id) < i)
      throw context.refusal(
        ["windows", i, "id"],
        `windows[${given.indexOf(id)}] is also ${id}; give each its own`,
      );
    return id;
  });
}

async function resolveBuffer(
  own: WindowKeys,
  { source: name, at }: Swap,
  context: SceneContext,
): Promise<WindowBuffer> {
  const { path, source, crop } = await resolvePicture({ ...own, source: name }, at, context);
  const file = isDeep(own) && !source.moving ? await openSource(name, [...at, "source"], context) : undefined;
  return { path, source, deep: await context.at([...at, "source"], () => file?.deep?.(crop)) };
}

export const link = sceneSystem("link", keys, async (own, common, context): Promise<LinkScene> => {
  const panel = screenOf(common);
  const [across, down] = own.tiles;
  if (panel.width % across !== 0 || panel.height % down !== 0)
    throw context.refusal(
      ["tiles"],
      `${panel.width}x${panel.height} does not divide into ${across}x${down} equal tiles; change this or "mode"`,
    );
  const hosts = typeof own.hosts === "number" ? Array<undefined>(own.hosts).fill(undefined) : own.hosts;
  if (hosts.length > across * down)
    throw context.refusal(
      ["hosts"],
      `${hosts.length} hosts need a tile each, and there ${across * down > 1 ? `are ${across * down}` : "is one"}; raise "tiles"`,
    );
  checkEntries(own.changes, "window", own.windows.length, context);
  const count = hardwareCount(
    "windows",
    own.hardware.windows,
    { needed: own.windows.length, usual: 8 },
    context,
  );
  const ids = resolveIds(own.windows, context);
  const rate = Math.max(Math.round(screenRate(common)), 1);

  const located = own.changes.map((keys, i) => ({ ...keys, at: ["changes", i] }));
  const windows: LinkWindow[] = [];
  const names: string[][] = [];
  for (const [i, keys] of own.windows.entries()) {
    const at = ["windows", i];
    checkWindow(keys, at, context);
    if (keys.host >= hosts.length)
      throw context.refusal(
        [...at, "host"],
        `there is no host ${keys.host}; count them from 0, or raise "hosts"`,
      );
    const { source, block, ...settings } = keys;
    const file = await openSource(source, [...at, "source"], context);
    const { crop, rect } = placementIn(file, keys, at, context);
    const swaps = await swapsOf(
      { source, at },
      file,
      located.filter(({ window }) => window === i),
      context,
    );
    const buffers = [];
    for (const swap of swaps) buffers.push(await resolveBuffer(keys, swap, context));
    names.push(swaps.map((swap) => swap.source));
    windows.push({
      ...settings,
      id: ids[i],
      buffers,
      buffer: 0,
      crop,
      rect,
      clip: keys.clip ?? wholeOf(panel),
      block: { width: block[0], height: block[1] },
      gamma: gammaTable(keys.gamma),
      rate: Math.min(keys.rate ?? rate, rate),
    });
  }
  const changes = own.changes.map(({ frame, over, raise, window, source, ...set }) => ({
    frame,
    over,
    raise,
    entry: window,
    set: { ...set, buffer: source === undefined ? undefined : names[window].indexOf(source) },
  }));
  return {
    ...common,
    tiles: { across, down },
    rate,
    windows,
    changes,
    hosts,
    faults: own.faults,
    hardware: { ...own.hardware, windows: count },
  };
});
