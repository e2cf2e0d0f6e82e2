import sharp from "sharp";
import { describe, expect, test } from "vitest";
import { InputError } from "../../../hdl/core/errors.js";
import { wholeOf } from "../../../sim/media/picture.js";
import { encodePng } from "../../../sim/media/png.js";
import { firstPicture, openMedia } from "../../../sim/media/source.js";
import { ffmpeg, noise, palettePng, png, pngChunk, rgbPng, scratch, take } from "./fixtures.js";

const { put } = scratch();

async function load(bytes: Uint8Array, name = "picture") {
  const file = await openMedia(put(name, bytes));
  return firstPicture(file.source(wholeOf(file)));
}
async function loadIndexed(bytes: Uint8Array) {
  const file = await openMedia(put("indexed", bytes));
  return file.indexed!(wholeOf(file));
}
const fromRgb = (width: number, height: number, data: Uint8Array) =>
  sharp(data, { raw: { width, height, channels: 3 } });
const opaque = (rgb: Uint8Array) => [...rgb].flatMap((value, i) => (i % 3 === 2 ? [value, 255] : [value]));
const worstError = (a: Uint8Array, b: Uint8Array) =>
  Math.max(...[...a].map((value, i) => Math.abs(value - b[i])));
const gradient = new Uint8Array(17 * 9 * 3).map((_, i) => 40 + 60 * (i % 3) + 3 * (Math.floor(i / 3) % 17));

describe("samples are used as stored", () => {
  test("every 16-bit grey rounds to nearest", async () => {
    const samples = Array.from({ length: 65536 }, (_, i) => i);
    const { data } = await load(
      png(
        256,
        256,
        16,
        0,
        samples.flatMap((v) => [v >> 8, v & 255]),
      ),
    );
    expect(samples.filter((v) => data[4 * v + 1] !== Math.round((v * 255) / 65535))).toEqual([]);
    expect(data[4 * 1000 + 3]).toBe(255);
  });

  test("16-bit colour and alpha round to nearest", async () => {
    const { data } = await load(png(1, 1, 16, 6, [0x00, 0xff, 0xff, 0x00, 0x12, 0x34, 0x01, 0xf0]));
    expect([...data]).toEqual([1, 254, 0x12, 2]);
  });

  test("gamma is not applied", async () => {
    const { data } = await load(png(1, 1, 8, 2, [10, 128, 200], [pngChunk("gAMA", [0, 1, 0x86, 0xa0])]));
    expect([...data]).toEqual([10, 128, 200, 255]);
  });

  test("an ICC profile is not applied", async () => {
    const bytes = await fromRgb(17, 9, gradient).withIccProfile("p3").png().toBuffer();
    const stored = ffmpeg(["-i", "-", "-pix_fmt", "rgba", "-f", "rawvideo", "-"], bytes);
    expect([...stored]).not.toEqual(opaque(gradient));
    expect([...(await load(bytes)).data]).toEqual([...stored]);
  });

  test("a transparent pixel keeps its colour", async () => {
    expect([...(await load(png(2, 1, 8, 4, [9, 0, 77, 128]))).data]).toEqual([9, 9, 9, 0, 77, 77, 77, 128]);
  });

  test.each([
    [
      "progressive",
      fromRgb(17, 9, gradient).jpeg({ progressive: true, quality: 98, chromaSubsampling: "4:4:4" }),
    ],
    ["grey", fromRgb(17, 9, gradient).toColourspace("b-w").jpeg()],
    [
      "CMYK",
      fromRgb(17, 9, gradient).toColourspace("cmyk").jpeg({ quality: 98, chromaSubsampling: "4:4:4" }),
    ],
  ])("a %s JPEG agrees with ffmpeg", async (_, image) => {
    const bytes = await image.toBuffer();
    const expected = ffmpeg(["-f", "jpeg_pipe", "-i", "-", "-pix_fmt", "rgba", "-f", "rawvideo", "-"], bytes);
    const { data } = await load(bytes);
    expect(data.length).toBe(17 * 9 * 4);
    expect(worstError(data, expected)).toBeLessThanOrEqual(2);
  });

  test("lossless WebP, TIFF, GIF and BMP are exact stills", async () => {
    const rgb = Uint8Array.of(255, 0, 0, 0, 255, 0, 0, 0, 255);
    const files = [
      await fromRgb(3, 1, rgb).webp({ lossless: true }).toBuffer(),
      await fromRgb(3, 1, rgb).tiff({ compression: "lzw" }).toBuffer(),
      await fromRgb(3, 1, rgb).gif().toBuffer(),
      ffmpeg(["-i", "-", "-c:v", "bmp", "-f", "image2pipe", "-"], rgbPng(3, [0xff0000, 0x00ff00, 0x0000ff])),
    ];
    for (const bytes of files) {
      const file = await openMedia(put("still", bytes));
      expect(file.moving).toBe(false);
      expect([...(await firstPicture(file.source(wholeOf(file)))).data]).toEqual(opaque(rgb));
    }
  });
});

test.each([
  [1, 3, [1, 2, 3, 4, 5, 6]],
  [2, 3, [3, 2, 1, 6, 5, 4]],
  [3, 3, [6, 5, 4, 3, 2, 1]],
  [4, 3, [4, 5, 6, 1, 2, 3]],
  [5, 2, [1, 4, 2, 5, 3, 6]],
  [6, 2, [4, 1, 5, 2, 6, 3]],
  [7, 2, [6, 3, 5, 2, 4, 1]],
  [8, 2, [3, 6, 2, 5, 1, 4]],
])("EXIF orientation %i is applied before the crop", async (orientation, width, order) => {
  const greys = png(3, 2, 8, 0, [40, 80, 120, 160, 200, 240]);
  const bytes = await sharp(greys).withMetadata({ orientation }).jpeg({ quality: 100 }).toBuffer();
  const file = await openMedia(put("turned.jpg", bytes));
  const seen = async (crop) =>
    [...(await firstPicture(file.source(crop))).data]
      .filter((_, i) => i % 4 === 0)
      .map((v) => Math.round(v / 40));
  expect([file.width, file.height]).toEqual([width, 6 / width]);
  expect(await seen(wholeOf(file))).toEqual(order);
  expect(await seen({ x: 1, y: 0, width: 1, height: 2 })).toEqual([order[1], order[1 + width]]);
});

describe("a palette PNG", () => {
  test("keeps its indices and order, with equal colours apart and alpha flattened", async () => {
    const picture = await loadIndexed(
      palettePng(2, [3, 0, 1, 2], [0xff0000, 0x102030, 0x102030, 0xffffff], [128]),
    );
    expect([...picture.indices]).toEqual([3, 0, 1, 2]);
    expect(picture.palette).toEqual([0x800000, 0x102030, 0x102030, 0xffffff]);
  });

  test("of 2 bits a pixel is unpacked", async () => {
    const picture = await loadIndexed(
      png(5, 1, 2, 3, [0b11100100, 0b10000000], [pngChunk("PLTE", noise(12))]),
    );
    expect([...picture.indices]).toEqual([3, 2, 1, 0, 2]);
  });

  test("shows black for an index past its palette", async () => {
    expect((await loadIndexed(palettePng(2, [0, 2], [0xffffff]))).palette).toEqual([0xffffff, 0, 0]);
  });
});

describe("refusals", () => {
  const good = palettePng(32, noise(32 * 32), [...noise(256)]);
  const flipped = (at: number) => good.map((byte, i) => (i === at ? byte ^ 0x10 : byte));

  test.each([
    ["a cut file", good.subarray(0, good.length - 200)],
    ["a cut palette", good.subarray(0, 47)],
    ["a bad header", flipped(18)],
    ["a bad palette", flipped(60)],
    ["bad data", flipped(good.length - 100)],
    ["a bad data checksum", flipped(good.length - 14)],
    ["no palette", png(1, 1, 8, 3, [0])],
    ["no such depth", png(1, 1, 3, 2, [0, 0])],
    ["no such colour type", png(1, 1, 8, 9, [0])],
    ["no data", Buffer.concat([good.subarray(0, 33 + 780), pngChunk("IEND", [])])],
  ])("%s", async (_, bytes) => {
    await expect(load(bytes, "bad.png")).rejects.toThrow(/bad\.png is damaged/);
    await expect(loadIndexed(bytes)).rejects.toThrow(InputError);
  });

  test("a cut JPEG", async () => {
    const bytes = await fromRgb(64, 64, noise(64 * 64 * 3))
      .jpeg()
      .toBuffer();
    await expect(load(bytes.subarray(0, bytes.length / 2))).rejects.toThrow(/damaged/);
  });

  test("text, such as a playlist, and an empty file", async () => {
    await expect(load(Buffer.from("ffconcat version 1.0\nfile a.png\n"))).rejects.toThrow(/is text/);
    await expect(load(Buffer.alloc(0))).rejects.toThrow(/is empty/);
  });

  test("the pixel limit is judged from the header", async () => {
    expect((await openMedia(put("at.png", png(10_000, 10_000, 8, 0, [])))).width).toBe(10_000);
    await expect(openMedia(put("past.png", png(10_001, 10_000, 8, 0, [])))).rejects.toThrow(/100 megapixels/);
  });
});

test("a still repeats, whatever its name", async () => {
  const file = await openMedia(put("a[0].png[page=2]", rgbPng(1, [0x010203])));
  const pictures = await take(file.source(wholeOf(file)).frames(), 3);
  expect(pictures.map(({ data }) => [...data])).toEqual(Array(3).fill([1, 2, 3, 255]));
});

test("a frame is written as 8-bit RGB, even if it is grey", async () => {
  for (const data of [noise(5 * 3 * 3), new Uint8Array(5 * 3 * 3)]) {
    const bytes = await encodePng({ width: 5, height: 3, data });
    expect([bytes[24], bytes[25]]).toEqual([8, 2]);
    expect([...(await load(bytes)).data]).toEqual(opaque(data));
  }
});
