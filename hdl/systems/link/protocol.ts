// The bits on the link and on the control channel. docs/link-protocol.md says what they mean.
import { cat, constant, type Value } from "../../core/index.js";
import type { Crc } from "../../lib/crc.js";

export const WORD_BITS = 24;
export const LINK_CRC: Crc = { bits: WORD_BITS, polynomial: 0x864cfb, start: 0xb704ce };
/** The clocks with data enable low that follow each packet. A TMDS receiver finds its alignment in them. */
export const GAP_CLOCKS = 12;
export const SEQUENCE_BITS = 16;

export const KIND = { pixels: 0, handler: 1, gamma: 2, clear: 3 } as const;
export const MODE = { rgb24: 0, qoi: 1, grey16: 2, rgb30: 4, masked: 5, parity: 6 } as const;

/** The highest and the lowest bit of each field of a word. */
export type Layout<K extends string = string> = Readonly<Record<K, readonly [number, number]>>;

/** Every packet's first two words. */
export const HEAD = { id: [23, 16], kind: [15, 14], sync: [13, 13], mode: [2, 0] } as const;
export const NUMBER = { y_whole: [17, 17], x_whole: [16, 16], sequence: [SEQUENCE_BITS - 1, 0] } as const;
export const PAIR = { y: [23, 12], x: [11, 0] } as const;
export const SETTINGS = {
  id: HEAD.id,
  rank: [15, 8],
  smooth: [4, 4],
  gamma: [3, 3],
  mode: HEAD.mode,
} as const;

/** The rest of a pixel packet's header, and the body of a handler packet. */
export const PLACEMENT = ["offset", "size", "source", "x_start", "y_start"] as const;
export const HANDLER = ["settings", "position", "first", "last", "step", "x_step", "y_step"] as const;
/** A handler takes a power of two of words in a memory. */
export const HANDLER_WORD_BITS = 3;
/** The longest header, and the footer. */
export const FRAMING_WORDS = 2 + PLACEMENT.length + 1;

/** The bits above a 30-bit pixel: `written` under a mask, or the even parity of each half. */
export const SPARE = { written: 30, halfBits: 15 };

export const DEVICE = { edid: 0x50, panel: 0x2c };
/** Offsets in the panel's device. Each register is four bytes, the highest first; `ids` is a byte for each handler. */
export const OFFSET = { status: 0x00, vertical: 0x04, job: 0x08, ids: 0x20 };

export const FAULTS = ["damaged", "overrun", "skipped", "refused", "parity", "underflow"] as const;
export type Fault = (typeof FAULTS)[number];

export const STATUS = { expected: [31, 16], locked: [15, 15], busy: [14, 14], faults: [13, 8] } as const;
/** The XOR of the four bytes of the status, so that neither all zeros nor all ones is one. */
export const STATUS_CHECK = 0x5a;
export const VERTICAL = {
  count: [31, 16],
  handlers: [15, 8],
  buffer_bits: [7, 3],
  linear: [2, 2],
  gamma: [1, 1],
  qoi: [0, 0],
} as const;

const mapLayout = <K extends string, T>(layout: Layout<K>, field: (high: number, low: number) => T) =>
  Object.fromEntries(
    Object.entries<readonly [number, number]>(layout).map(([key, [high, low]]) => [key, field(high, low)]),
  ) as Record<K, T>;

export const fieldsOf = <K extends string>(layout: Layout<K>, word: Value): Record<K, Value> =>
  mapLayout(layout, (high, low) => word.slice(high, low));

/** A word of `bits` bits. A layout lists its fields from the top, and the bits between them are 0. */
export function wordOf<K extends string>(
  layout: Layout<K>,
  fields: Record<NoInfer<K>, Value | number | boolean>,
  bits = WORD_BITS,
): Value {
  const parts: Value[] = [];
  const pad = (to: number): void => void (bits > to && parts.push(constant(0, bits - to)));
  for (const key of Object.keys(layout) as K[]) {
    const [[high, low], field] = [layout[key], fields[key] as Value | number | boolean];
    pad(high + 1);
    parts.push(typeof field === "object" ? field : constant(Number(field), high - low + 1));
    bits = low;
  }
  pad(0);
  return cat(parts);
}

export const decode = <K extends string>(layout: Layout<K>, word: number): Record<K, number> =>
  mapLayout(layout, (high, low) => (word >>> low) % 2 ** (high - low + 1));

/** Each value wraps at its field's width. */
export const encode = <K extends string>(
  layout: Layout<K>,
  values: Partial<Record<NoInfer<K>, number | boolean>>,
): number =>
  (Object.keys(values) as K[]).reduce((word, key) => {
    const [high, low] = layout[key];
    return word + (Number(values[key]) & (2 ** (high - low + 1) - 1)) * 2 ** low;
  }, 0);
