// The memory joint. Any client runs on any memory.
import { cat, flip, type Signals, type Value } from "../core/index.js";
import { stream } from "../lib/stream.js";

/** A burst is 1 to 16 consecutive words, and never crosses a multiple of 16: so never a DRAM page or 4 KB either. */
export const BURST_BITS = 4;
export const BURST_WORDS = 2 ** BURST_BITS;

export interface MemoryShape {
  /** Bits in a word. */
  readonly width: number;
  /** Bits in a word address; more than `BURST_BITS`. */
  readonly addressWidth: number;
}

/**
 * Requests take effect in order. `length` is the number of words less one.
 *
 * - A write's words are taken only after its request. From the clock after the request is taken they are on offer
 *   without a gap, so a memory may stream them.
 * - A read's words come in order, one or more clocks after its request is taken, with gaps or without. They cannot be
 *   stalled: a client asks only for what it has room for.
 * - `last` marks the last word of each burst. A memory and its clients share a reset.
 */
export const memoryPort = ({ width, addressWidth }: MemoryShape) => ({
  request: stream({ write: 1, address: addressWidth, length: BURST_BITS }),
  write: stream({ data: width, last: 1 }),
  reply: flip({ valid: 1, data: width, last: 1 }),
});

export type MemoryPort = ReturnType<typeof memoryPort>;

/** For module names. */
export const shapeName = ({ width, addressWidth }: MemoryShape): string => `${width}x${addressWidth}`;

/** The shape of the port of a memory of so many words. */
export const shapeFor = (width: number, words: number): MemoryShape => ({
  width,
  addressWidth: Math.max(BURST_BITS + 1, Math.ceil(Math.log2(words))),
});

export const shapeOfPort = (port: Signals<MemoryPort>): MemoryShape => ({
  width: port.write.data.width,
  addressWidth: port.request.address.width,
});

/** The next address of a burst. Only the low bits count. */
export const nextInBurst = (address: Value): Value =>
  cat(address.slice(address.width - 1, BURST_BITS), address.truncate(BURST_BITS).add(1));
