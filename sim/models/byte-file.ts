// What the 27 bytes of the overlay's 8-bit register file mean.
import type { Mode } from "../../hdl/video/mode.js";
import type { Picture, Rect, Size } from "../media/picture.js";
import type { Region } from "../scene/systems/overlay.js";
import { widen } from "./depth.js";
import { type Filter, scale } from "./scale.js";
import { onScreen } from "./screen.js";

export const FILE_BYTES = 27;

export interface ByteFile {
  readonly bytes: readonly number[];
  readonly input: "host" | "decoder";
  readonly freeze: boolean;
  readonly filter: Filter;
  readonly show: readonly Region[];
  readonly key: { readonly index: number; readonly ignore: number };
  readonly window: Rect;
  readonly positive: Readonly<Record<"h" | "v", boolean>>;
  /** The size of the host's frames, and the part of the input that is stored. */
  readonly total: Size;
  readonly stored: Rect;
  /** The part of the buffer that is scaled: from word `address`, in rows as long as those stored. */
  readonly address: number;
  readonly panned: Rect;
  /** How many pixels each 64 become. */
  readonly per64: Size;
  /** Where the scaled picture lies, cut to the display rectangle. Empty if video is off. */
  readonly rect: Rect;
}

function per64(register: number, size: number, largest: number): number {
  const [zoom, scale] = [register >> 6, register & 63];
  const asked = scale * 2 ** zoom;
  return scale === 0 || (zoom > 0 && scale < 32) || (size * asked) / 64 > largest ? 64 : asked;
}

export function readByteFile(bytes: readonly number[], { h, v }: Mode): ByteFile {
  const bits = (index: number, high: number, low = high): number =>
    (bytes[index] >> low) % 2 ** (high - low + 1);
  const edges = (first: number, overflow: number): Rect => {
    const [left, right, top, bottom] = [
      bits(overflow, 5, 4),
      bits(overflow, 3, 2),
      bits(overflow, 1),
      bits(overflow, 0),
    ].map((high, at) => 256 * high + bytes[first + at]);
    const [width, height] = [Math.max(0, right - left), Math.max(0, bottom - top)];
    return { x: left - h.sync - h.back, y: top - v.sync - v.back, width, height };
  };
  const stored = {
    x: 256 * bits(5, 7) + bytes[21],
    y: bytes[22],
    width: 256 * bits(5, 6, 5) + bytes[23],
    height: 256 * bits(5, 4) + bytes[24],
  };
  const [x, y] = [256 * bits(13, 6) + bytes[18], bytes[19]];
  const panned = { x, y, width: Math.max(0, stored.width - x), height: Math.max(0, stored.height - y) };
  const ratio = { width: per64(bytes[14], stored.width, 1024), height: per64(bytes[15], stored.height, 512) };
  const display = edges(1, 12);
  const shown = (axis: keyof Size): number =>
    bits(0, 0) * Math.min(display[axis], Math.floor((panned[axis] * ratio[axis]) / 64));
  return {
    bytes,
    input: bits(0, 7) ? "host" : "decoder",
    freeze: !!bits(0, 6),
    filter: bits(0, 1) ? "linear" : "nearest",
    show: (["neither", "window", "key", "key+window"] as const).filter((_, at) => bits(0, 2 + at)),
    key: { index: bytes[16], ignore: bytes[17] },
    window: edges(8, 13),
    positive: { h: !bits(20, 0), v: !bits(20, 1) },
    total: { width: 256 * bits(5, 3, 2) + bytes[25], height: 256 * bits(5, 1) + bytes[26] },
    stored,
    address: 65_536 * bits(5, 0) + 256 * bytes[6] + bytes[7],
    panned,
    per64: ratio,
    rect: { ...display, width: shown("width"), height: shown("height") },
  };
}

/** What shows of the stored picture: its pixels as a 6-bit DAC gets them, and where on the screen they lie. */
export function placeByFile(buffer: Picture, file: ByteFile, screen: Size): Picture & Rect {
  const { address, panned, rect, filter } = file;
  const visible = onScreen(rect, screen);
  if (visible.width * visible.height === 0) return { ...visible, height: 0, data: new Uint8Array() };
  // Repeating the edges up to a multiple of 64 makes the ratio exact, and is what the scaler's clamp does anyway.
  const [across, down] = [Math.ceil(panned.width / 64), Math.ceil(panned.height / 64)];
  const [width, height] = [64 * across, 64 * down];
  const data = new Uint8Array(4 * width * height);
  for (let pixel = 0; pixel < width * height; pixel++) {
    const x = panned.x + Math.min(pixel % width, panned.width - 1);
    const y = panned.y + Math.min(Math.floor(pixel / width), panned.height - 1);
    const word = address + y * buffer.width + x;
    data.set(buffer.data.subarray(4 * word, 4 * word + 4), 4 * pixel);
  }
  const size = { width: across * file.per64.width, height: down * file.per64.height };
  const part = { ...visible, x: visible.x - rect.x, y: visible.y - rect.y };
  const scaled = scale({ width, height, data }, size, filter, part).data;
  return {
    ...visible,
    data: scaled.map((value, at) => widen(at % 4 === 1 ? value >> 2 : 2 * (value >> 3), 6)),
  };
}
