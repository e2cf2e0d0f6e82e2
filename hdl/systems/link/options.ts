import { bitsFor, InputError } from "../../core/index.js";
import { powerOfTwoFor } from "../../lib/powers.js";
import { BURST_WORDS, shapeFor } from "../../memory/port.js";
import { FORMATS } from "../../video/format.js";
import type { LayerOptions } from "../../video/layer-registers.js";
import { type Mode, total, VGA } from "../../video/mode.js";
import { type Filter, FRACTION_BITS } from "../../video/scaler/axis.js";

export interface LinkOptions {
  /** The whole panel. */
  readonly mode: Mode;
  /** The grid of chips. */
  readonly across: number;
  readonly down: number;
  /** Host `n` is plugged into chip `n`, counted along the rows. */
  readonly hosts: number;
  /** Build only the top left chip, and show its tile in its place on a screen of the whole `mode`. */
  readonly alone: boolean;
  /** Handlers on each side. */
  readonly windows: number;
  /** The words of packets that each side can hold: a power of two. A pixel packet may take half. */
  readonly bufferWords: number;
  /** The most source pixels in a row of a packet: a power of two. */
  readonly lineWidth: number;
  /** The best filter. "linear" can do either. */
  readonly filter: Filter;
  readonly gamma: boolean;
  readonly qoi: boolean;
  /** Without it the link is 24 data lines and data enable. */
  readonly tmds: boolean;
}

export const LINK_DEFAULTS: LinkOptions = {
  mode: VGA,
  across: 2,
  down: 2,
  hosts: 1,
  alone: false,
  windows: 8,
  bufferWords: 8192,
  lineWidth: 2048,
  filter: "linear",
  gamma: true,
  qoi: true,
  tmds: true,
};

export const MOST_HOSTS = 8;
/** Coordinates and sizes in packets have this many bits. */
export const PLACE_BITS = 12;
/** A chip's own have one more, so that what hangs off the right or the bottom does not come round again. */
export const SIZE_BITS = PLACE_BITS + 1;

export const chipCount = ({ across, down, alone }: LinkOptions): number => (alone ? 1 : across * down);
export const handlerBits = ({ windows }: LinkOptions): number => bitsFor(windows - 1);

/** The port and the clock of host `n`, or the screen of chip `n`: `host`, `host1`, `host2` and so on. */
export const numbered = (name: string, n: number): string => `${name}${n || ""}`;

export function checkGrid(options: LinkOptions): void {
  const { mode, across, down, hosts, alone } = options;
  const { width, height } = tileOf(options);
  if (Math.min(width, height) < 1 || (!alone && (mode.h.active % across || mode.v.active % down))) {
    throw new InputError(
      `link: ${mode.h.active}x${mode.v.active} does not divide into ${across}x${down} equal tiles; change across, down or mode`,
    );
  }
  if (hosts > chipCount(options))
    throw new InputError(
      `link: ${hosts} hosts need a chip each, and there are ${chipCount(options)}; change hosts, across or down`,
    );
}

export function tileOf({ mode, across, down }: LinkOptions) {
  const [width, height] = [Math.floor(mode.h.active / across), Math.floor(mode.v.active / down)];
  const stride = BURST_WORDS * Math.ceil(width / BURST_WORDS);
  return { width, height, stride, memory: shapeFor(32, stride * height) };
}

/** The top left pixel of a chip's tile. */
export function originOf(options: LinkOptions, chip: number): { x: number; y: number } {
  const { width, height } = tileOf(options);
  return { x: width * (chip % options.across), y: height * Math.floor(chip / options.across) };
}

/** The timing of each chip's screen: the panel's blanking and frame rate, round one tile. */
export function chipMode(options: LinkOptions): Mode {
  const { mode, alone } = options;
  if (alone) return mode;
  const { width, height } = tileOf(options);
  const h = { ...mode.h, active: width };
  const v = { ...mode.v, active: height };
  return { clockMHz: (mode.clockMHz * total(h) * total(v)) / (total(mode.h) * total(mode.v)), h, v };
}

/** The pixel clocks that reading a tile out needs before the picture, beyond one line. */
const READ_AHEAD = 128;

/** The lines of vertical blank before the tile is read again. What is drawn in them shows in the coming frame. */
export function drawingLines(options: LinkOptions): number {
  const { h, v } = chipMode(options);
  return Math.max(0, total(v) - v.active - 1 - Math.ceil(READ_AHEAD / total(h)));
}

/** The kit's layer, as it reads a tile's memory out. */
export function refreshLayer(options: LinkOptions): LayerOptions {
  const { width, memory } = tileOf(options);
  const { h, v } = chipMode(options);
  return {
    memory,
    format: FORMATS.argb8888,
    filter: "none",
    lineWidth: width,
    queuePixels: powerOfTwoFor(width, 64),
    sizeBits: bitsFor(powerOfTwoFor(h.active, v.active, 16)),
    fractionBits: FRACTION_BITS,
    panning: false,
  };
}

/** The clocks of scaling after which a chip gives a packet up. Filling the whole panel takes less than half. */
export const scalingLimit = ({ mode, lineWidth, bufferWords }: LinkOptions): number =>
  powerOfTwoFor(2 * mode.v.active * (Math.max(mode.h.active, lineWidth) + 8) + 16 * bufferWords);
