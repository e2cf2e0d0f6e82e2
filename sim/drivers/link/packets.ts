// Windows as handlers and packets. All the division is here, so that neither end's hardware needs any.
import { type LinkOptions, tileOf } from "../../../hdl/systems/link/options.js";
import {
  encode,
  FRAMING_WORDS,
  HANDLER,
  type KIND,
  MODE,
  PAIR,
  SETTINGS,
} from "../../../hdl/systems/link/protocol.js";
import { type AxisPlan, type Filter, FRACTION_BITS, planAxis } from "../../../hdl/video/scaler/axis.js";
import type { Colour, Rect } from "../../media/picture.js";
import type { LinkWindow } from "../../scene/systems/link.js";
import { onScreen } from "../layer.js";
import { type Items, modeOf } from "./items.js";
import { qoiChunks } from "./qoi.js";

const ONE = 2 ** FRACTION_BITS;
/** A chip's clocks for a packet, for each row that it makes and for each pixel that it writes, with some to spare. */
const COST = { packet: 96, row: 16, pixel: 1.3 };

/** A run of a window's pixels along one axis, and the source pixels that it needs. */
export interface Span extends Omit<AxisPlan, "step"> {
  readonly offset: number;
  readonly size: number;
}

export interface Packet {
  readonly kind: keyof typeof KIND;
  readonly handler: number;
  readonly sync?: boolean;
  readonly place?: { readonly x: Span; readonly y: Span };
  /** A handler packet has none: its body comes from the host's handler. */
  readonly items?: Uint32Array;
  /** The memory clocks that it takes a chip. */
  readonly work: number;
}

/** What both ends keep of a window. */
export function handlerWords(window: LinkWindow, rank: number, options: LinkOptions): number[] {
  const { id, rect, crop } = window;
  const filter = filterOf(window);
  const cover = coverOf(window, options) ?? { x: 1, y: 1, width: 0, height: 0 };
  const [x, y] = [
    planAxis(filter, crop.width, rect.width).step,
    planAxis(filter, crop.height, rect.height).step,
  ];
  const words = {
    settings: encode(SETTINGS, {
      id,
      rank,
      smooth: filter === "linear",
      gamma: !!window.gamma,
      mode: modeOf(window),
    }),
    position: encode(PAIR, { x: rect.x, y: rect.y }),
    first: encode(PAIR, { x: cover.x, y: cover.y }),
    last: encode(PAIR, { x: cover.x + cover.width - 1, y: cover.y + cover.height - 1 }),
    step: encode(PAIR, { x: Math.floor(x / ONE), y: Math.floor(y / ONE) }),
    x_step: x % ONE,
    y_step: y % ONE,
  };
  return HANDLER.map((name) => words[name]);
}

export const handlerPacket = (handler: number): Packet => ({ kind: "handler", handler, work: COST.packet });

export const gammaPacket = (handler: number, table: readonly number[]): Packet => ({
  kind: "gamma",
  handler,
  items: Uint32Array.from(table),
  work: COST.packet + table.length,
});

export function clearPacket(colour: Colour, options: LinkOptions): Packet {
  const { width, height } = tileOf(options);
  return {
    kind: "clear",
    handler: 0,
    items: Uint32Array.of(colour),
    work: COST.packet + height * rowCost(1, width),
  };
}

const rowCost = (source: number, made: number): number =>
  Math.max(source, Math.ceil(COST.pixel * made)) + COST.row;

/** At its own size a picture is the same through either filter, and nearest needs no neighbours. */
export const filterOf = ({ filter, crop, rect }: LinkWindow): Filter =>
  crop.width === rect.width && crop.height === rect.height ? "nearest" : filter;

/** The part of the panel that is in both the window's rectangle and its clip, if any is. */
export function coverOf({ rect, clip }: LinkWindow, { mode }: LinkOptions): Rect | undefined {
  const [x, y] = [Math.max(rect.x, clip.x), Math.max(rect.y, clip.y)];
  const width = Math.min(rect.x + rect.width, clip.x + clip.width) - x;
  const height = Math.min(rect.y + rect.height, clip.y + clip.height) - y;
  return onScreen({ x, y, width, height }, mode);
}

/** The most bytes that a pixel takes on the link. */
const mostBytes = (mode: number): number => ({ [MODE.rgb24]: 3, [MODE.grey16]: 2 })[mode] ?? 4;

/** The source pixels that a packet takes each way: a line or a block, or less where the hardware has no room for that. */
function blockOf(window: LinkWindow, options: LinkOptions): { width: number; height: number } {
  const wanted = window.packets === "blocks" ? window.block : { width: window.crop.width, height: 1 };
  const neighbours = Number(filterOf(window) === "linear");
  const room = Math.floor((3 * (options.bufferWords / 2 - FRAMING_WORDS)) / mostBytes(modeOf(window)));
  const width = Math.min(
    wanted.width,
    Math.min(options.lineWidth, Math.floor(room / (1 + neighbours))) - neighbours,
  );
  return { width, height: Math.min(wanted.height, Math.floor(room / (width + neighbours)) - neighbours) };
}

/** Divides what is on the panel by the block in which its source begins, and leaves out spans that miss the cover. */
function spansOf(window: LinkWindow, axis: "x" | "y", cover: Rect, options: LinkOptions): Span[] {
  const extent = axis === "x" ? "width" : "height";
  const [edge, source, size] = [window.rect[axis], window.crop[extent], window.rect[extent]];
  const plan = (offset: number, shown: number): AxisPlan =>
    planAxis(filterOf(window), source, size, offset, shown);
  const block = blockOf(window, options)[extent];
  const blockAt = (offset: number): number => Math.floor(plan(offset, 1).first / block);
  const end = Math.min(size, options.mode[axis === "x" ? "h" : "v"].active - edge);
  const spans: Span[] = [];
  for (let offset = Math.max(0, -edge), next = offset + 1; offset < end; next++) {
    if (next < end && blockAt(next) === blockAt(offset)) continue;
    if (edge + next > cover[axis] && edge + offset < cover[axis] + cover[extent])
      spans.push({ ...plan(offset, next - offset), offset, size: next - offset });
    offset = next;
  }
  return spans;
}

/** Bytes as link words, the first in the lowest bits. */
function inWords(bytes: Uint8Array): Uint32Array {
  const words = new Uint32Array(Math.ceil(bytes.length / 3));
  bytes.forEach((byte, at) => (words[Math.floor(at / 3)] |= byte << (8 * (at % 3))));
  return words;
}

/** A picture's packets, from the top. */
export function* pixelPackets(
  handler: number,
  window: LinkWindow,
  picture: Items,
  options: LinkOptions,
  compress: (pixels: Uint32Array) => Uint8Array = qoiChunks,
): Generator<Packet> {
  const cover = coverOf(window, options);
  if (!cover) return;
  const columns = spansOf(window, "x", cover, options);
  const mode = modeOf(window);
  for (const y of spansOf(window, "y", cover, options)) {
    for (const x of columns) {
      const pixels = new Uint32Array(x.count * y.count);
      for (let row = 0; row < y.count; row++) {
        const from = (y.first + row) * picture.width + x.first;
        pixels.set(picture.data.subarray(from, from + x.count), row * x.count);
      }
      const items = mode === MODE.qoi ? inWords(compress(pixels)) : pixels;
      // Taking a row in and making one go on together.
      const taking =
        mode === MODE.qoi
          ? 3 * items.length + 2 * pixels.length
          : Math.ceil(pixels.length * Math.max(1, mostBytes(mode) / 3));
      const shared = filterOf(window) === "linear" ? 0 : Math.min(y.count, y.size) * x.count;
      const work = COST.packet + y.size * rowCost(x.count, x.size) + y.count * COST.row + taking - shared;
      yield { kind: "pixels", handler, place: { x, y }, items, work };
    }
  }
}
