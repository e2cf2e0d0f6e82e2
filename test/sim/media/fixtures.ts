import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { crc32, deflateSync } from "node:zlib";
import { afterAll } from "vitest";

/** A scratch folder that lasts for the test file. `put` writes a file there and gives its path. */
export function scratch() {
  const folder = mkdtempSync(join(tmpdir(), "scanout-test-"));
  afterAll(() => rmSync(folder, { recursive: true }));
  const put = (name: string, content: string | Uint8Array) => {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
    return join(folder, name);
  };
  return { folder, put };
}

export function pngChunk(type: string, data: ArrayLike<number>) {
  const body = Buffer.concat([Buffer.from(type), Uint8Array.from(data)]);
  const chunk = Buffer.alloc(body.length + 8);
  chunk.writeUInt32BE(data.length);
  body.copy(chunk, 4);
  chunk.writeUInt32BE(crc32(body), body.length + 4);
  return chunk;
}

/** A PNG of any kind. `bytes` are its rows, packed as the format wants. */
export function png(
  width: number,
  height: number,
  depth: number,
  type: number,
  bytes: ArrayLike<number>,
  chunks: Buffer[] = [],
) {
  const header = Buffer.from([0, 0, 0, 0, 0, 0, 0, 0, depth, type, 0, 0, 0]);
  header.writeUInt32BE(width);
  header.writeUInt32BE(height, 4);
  const samples = Uint8Array.from(bytes);
  const stride = Math.floor(samples.length / height);
  const rows = Buffer.alloc(height * (stride + 1));
  for (let y = 0; y < height; y++)
    rows.set(samples.subarray(y * stride, (y + 1) * stride), y * (stride + 1) + 1);
  const signature = Buffer.from("\x89PNG\r\n\x1a\n", "latin1");
  const end = [pngChunk("IDAT", deflateSync(rows)), pngChunk("IEND", [])];
  return Buffer.concat([signature, pngChunk("IHDR", header), ...chunks, ...end]);
}

const channelsOf = (colours: readonly number[]) => colours.flatMap((c) => [c >> 16, (c >> 8) & 255, c & 255]);

/** Colours are `0xRRGGBB`. */
export const rgbPng = (width: number, colours: readonly number[]) =>
  png(width, colours.length / width, 8, 2, channelsOf(colours));

export function palettePng(
  width: number,
  indices: ArrayLike<number>,
  palette: readonly number[],
  alphas?: number[],
) {
  const chunks = [pngChunk("PLTE", channelsOf(palette)), ...(alphas ? [pngChunk("tRNS", alphas)] : [])];
  return png(width, indices.length / width, 8, 3, indices, chunks);
}

export const ffmpeg = (args: string[], input?: Uint8Array) =>
  execFileSync("ffmpeg", ["-loglevel", "error", ...args], { input, maxBuffer: 1 << 28 });

/** The chunks of ffmpeg's QOI picture of `0xAARRGGBB` pixels, without its header and its end marker. */
export const ffmpegQoi = (pixels: ArrayLike<number>) =>
  ffmpeg(
    `-f rawvideo -pix_fmt bgra -s ${pixels.length}x1 -i - -pix_fmt rgba -c:v qoi -f image2pipe -`.split(" "),
    new Uint8Array(Uint32Array.from(pixels).buffer),
  ).subarray(14, -8);

/** A lossless clip. `rgba` holds its frames one after another. */
export const clip = (width: number, height: number, rgba: Uint8Array, options: string[] = []) =>
  ffmpeg(
    [
      "-f",
      "rawvideo",
      "-pix_fmt",
      "rgba",
      "-s",
      `${width}x${height}`,
      "-i",
      "-",
      ...options,
      "-c:v",
      "ffv1",
      "-f",
      "nut",
      "-",
    ],
    rgba,
  );

/** The same bytes for the same seed. */
export function noise(length: number, seed = 1) {
  let state = seed;
  return new Uint8Array(length).map(() => (state = (Math.imul(state, 1664525) + 1013904223) >>> 0) >>> 24);
}

export async function take<T>(items: AsyncIterable<T>, count = Infinity) {
  const taken: T[] = [];
  for await (const item of items) if (taken.push(item) === count) break;
  return taken;
}
