import type { Builder, Signals, Value } from "../core/index.js";
import { history } from "../lib/history.js";
import type { Mode } from "./mode.js";

/**
 * Where the beam is. A line begins at hsync's leading edge, and vsync changes there. `x` counts only while `active`;
 * `y` counts from the start of each of the picture's lines.
 */
export const raster = (xBits: number, yBits = xBits) =>
  ({ active: 1, hsync: 1, vsync: 1, x: xBits, y: yBits }) as const;

export type Raster = Signals<ReturnType<typeof raster>>;

/** What any timing generator gives: syncs of either polarity, and data enable. */
export const syncs = { hsync: 1, vsync: 1, de: 1 } as const;

export type Syncs = Readonly<Record<keyof typeof syncs, Value>>;

/** `from`, so many clocks later. After a reset the syncs rest as `mode` has them. */
export function lateSyncs(m: Builder, name: string, from: Syncs, clocks: number, { h, v }: Mode): Syncs {
  const late = (label: string, value: Value, high = false): Value =>
    history(m, `${name}_${label}`, value, clocks, high)[clocks];
  return {
    de: late("active", from.de),
    hsync: late("hsync", from.hsync, !h.positive),
    vsync: late("vsync", from.vsync, !v.positive),
  };
}

/** What goes to a monitor: syncs at their own polarity, data enable, and colour that is 0 outside the picture. */
export const screen = { ...syncs, red: 8, green: 8, blue: 8 } as const;

/** The bits of a screen coordinate: screens go up to 4096 by 4096. */
export const COORDINATE_BITS = 12;

/** What a layer needs to follow the raster: `line` and `blank` are the timing generator's pulses. */
export const beam = (bits: number) => ({ active: 1, x: bits, y: bits, line: 1, blank: 1 }) as const;
