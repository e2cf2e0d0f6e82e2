import { describe, expect, test } from "vitest";
import { cropPicture } from "../../../sim/media/picture.js";
import { encodeYuv422, YUV_ENCODINGS } from "../../../sim/media/yuv.js";
import { colourAtDepth, reduce, widen } from "../../../sim/models/depth.js";
import { scale } from "../../../sim/models/scale.js";
import { decodeYuv422 } from "../../../sim/models/yuv.js";
import { noise } from "../media/fixtures.js";

const paint = (width: number, height: number, value: (x: number, y: number, i: number) => number) => ({
  width,
  height,
  data: new Uint8Array(width * height * 4).map((_, i) =>
    value((i >> 2) % width, Math.floor(i / 4 / width), i),
  ),
});
const reds = ({ data }) => [...data].filter((_, i) => i % 4 === 0);

describe("nearest", () => {
  const shown = (width: number) =>
    reds(
      scale(
        paint(64, 1, (x) => x),
        { width, height: 1 },
        "nearest",
      ),
    );

  test("gives the worked values", () => {
    const all = [...Array(64).keys()];
    expect(shown(16)).toEqual(all.filter((x) => x % 4 === 0));
    expect(shown(48)).toEqual(all.filter((x) => x % 4 !== 3));
  });

  test("shows exactly n different pixels of 64", () => {
    for (let n = 1; n < 64; n++) expect(new Set(shown(n)).size).toBe(n);
  });
});

describe("linear", () => {
  function exactly({ width, height, data }, size, x: number, y: number, c: number) {
    const position = (i, from, to) => Math.min(Math.max(((i + 0.5) * from) / to - 0.5, 0), from - 1);
    const [u, v] = [position(x, width, size.width), position(y, height, size.height)];
    const at = (i, j) => data[4 * (j * width + i) + c];
    const row = (j) => at(Math.floor(u), j) * (1 - (u % 1)) + at(Math.ceil(u), j) * (u % 1);
    return row(Math.floor(v)) * (1 - (v % 1)) + row(Math.ceil(v)) * (v % 1);
  }

  const random = noise(4096 * 3 * 4);
  const HARD = {
    checks: (x, y) => ((x + y) & 1) * 255,
    stripes: (x) => (x & 1) * 255,
    "black and white noise": (_x, _y, i) => (random[i] >> 7) * 255,
    noise: (_x, _y, i) => random[i],
  };
  const SIZES = [
    [64, 64, 63, 65],
    [37, 23, 296, 184],
    [100, 100, 33, 7],
    [2, 2, 255, 129],
    [1, 1, 9, 9],
    [4096, 3, 4095, 5],
    [3, 4095, 2, 4096],
    [4096, 2, 65, 3],
    [3, 3, 4096, 4],
  ];

  test.each(Object.keys(HARD))("is within 4 codes and 45 dB of floating point on %s", (name) => {
    for (const [w, h, width, height] of SIZES) {
      const picture = paint(w, h, HARD[name]);
      let [worst, squares] = [0, 0];
      scale(picture, { width, height }, "linear").data.forEach((value, i) => {
        const error =
          value - exactly(picture, { width, height }, (i >> 2) % width, Math.floor(i / 4 / width), i % 4);
        worst = Math.max(worst, Math.abs(error));
        squares += error ** 2;
      });
      expect(worst).toBeLessThanOrEqual(4);
      expect(10 * Math.log10((255 ** 2 * width * height * 4) / squares)).toBeGreaterThanOrEqual(45);
    }
  });

  test("gives values worked from the rule", () => {
    const ramp = paint(2, 1, (x) => 255 * x);
    expect(reds(scale(ramp, { width: 4, height: 1 }, "linear"))).toEqual([0, 64, 191, 255]);
    // Weights of 0.1 and 0.9 round to 13 and 115 of 128.
    expect(reds(scale(ramp, { width: 5, height: 1 }, "linear"))).toEqual([0, 26, 128, 229, 255]);
  });

  test("rounds rows before it blends columns", () => {
    const square = (values) => paint(2, 2, (x, y) => values[2 * y + x]);
    expect(reds(scale(square([1, 0, 2, 1]), { width: 1, height: 1 }, "linear"))).toEqual([2]);
    expect(reds(scale(square([1, 1, 0, 2]), { width: 1, height: 1 }, "linear"))).toEqual([2]);
    expect(reds(scale(square([1, 0, 1, 2]), { width: 1, height: 1 }, "linear"))).toEqual([1]);
  });
});

test.each(["nearest", "linear"] as const)(
  "%s changes nothing at 1:1, and a part is a part of the whole",
  (filter) => {
    const picture = { width: 13, height: 7, data: noise(13 * 7 * 4) };
    expect(scale(picture, picture, filter)).toEqual(picture);
    const [size, part] = [
      { width: 31, height: 5 },
      { x: 9, y: 2, width: 20, height: 3 },
    ];
    expect(scale(picture, size, filter, part)).toEqual(cropPicture(scale(picture, size, filter), part));
  },
);

test("depth rounds down to fewer bits and repeats up to more", () => {
  expect([4, 5, 127, 128, 250, 251].map((value) => reduce(value, 5))).toEqual([0, 1, 15, 16, 30, 31]);
  expect([widen(0b10110, 5), widen(0b101, 3), widen(0b10, 2)]).toEqual([0b10110101, 0b10110110, 0b10101010]);
  for (let bits = 1; bits <= 8; bits++) expect(colourAtDepth(0xff00ff, bits)).toBe(0xff00ff);
});

describe("YUV", () => {
  const COLOURS = [
    [0, 0, 0],
    [255, 255, 255],
    [255, 0, 0],
    [0, 255, 0],
    [0, 0, 255],
  ];
  const SAMPLES = {
    bt601: [16, 128, 128, 235, 128, 128, 81, 90, 240, 145, 54, 34, 41, 240, 110],
    "bt601-full": [0, 128, 128, 255, 128, 128, 76, 85, 255, 150, 44, 21, 29, 255, 107],
    bt709: [16, 128, 128, 235, 128, 128, 63, 102, 240, 173, 42, 26, 32, 240, 118],
    "bt709-full": [0, 128, 128, 255, 128, 128, 54, 99, 255, 182, 30, 12, 18, 255, 116],
  };

  test.each(YUV_ENCODINGS)("%s gives the standard's test colours", (encoding) => {
    const { data } = encodeYuv422(
      paint(2, 5, (_, y, i) => COLOURS[y][i % 4]),
      encoding,
    );
    expect([...data].filter((_, i) => i % 4 !== 2)).toEqual(SAMPLES[encoding]);
  });

  test.each(YUV_ENCODINGS)("%s comes back within 2 codes", (encoding) => {
    const random = noise(4000);
    const picture = paint(2, 1000, (_, y, i) => (i % 4 === 3 ? 255 : random[4 * y + (i % 4)]));
    const { data } = decodeYuv422(encodeYuv422(picture, encoding), encoding);
    expect(Math.max(...data.map((value, i) => Math.abs(value - picture.data[i])))).toBeLessThanOrEqual(2);
  });

  test("a pair's chroma is its mean, and a last odd pixel has its own", () => {
    const { data } = encodeYuv422(
      paint(3, 1, (x, _, i) => COLOURS[x + 2][i % 4]),
      "bt601",
    );
    expect([...data]).toEqual([81, 72, 145, 137, 41, 240]);
  });

  test("the last pixel of an odd line borrows Cr, or takes 128", () => {
    const decode = (...data) =>
      decodeYuv422({ width: data.length / 2, height: 1, data: Uint8Array.from(data) }, "bt601-full").data;
    expect([...decode(100, 128, 100, 138, 50, 148)]).toEqual([
      114, 93, 100, 255, 114, 93, 100, 255, 64, 36, 85, 255,
    ]);
    expect([...decode(50, 148)]).toEqual([50, 43, 85, 255]);
  });
});
