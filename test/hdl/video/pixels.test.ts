import { describe, expect, test } from "vitest";
import { crop } from "../../../hdl/video/crop.js";
import { FORMATS } from "../../../hdl/video/format.js";
import { mixer, mixerLatency } from "../../../hdl/video/mixer.js";
import { palette } from "../../../hdl/video/palette.js";
import { reduceDepth } from "../../../hdl/video/reduce.js";
import { MATRICES, yuvToRgb } from "../../../hdl/video/yuv.js";
import { colourAt } from "../../../sim/media/picture.js";
import { reduce, widen } from "../../../sim/models/depth.js";
import { decodeYuv422 } from "../../../sim/models/yuv.js";
import { checkAgainst, checkStream, Random, simulate } from "../../../sim/testbench/index.js";
import { noise, type Rows, streamOf, times } from "./frames.js";

describe("crop", () => {
  test.each([0, 0.4])("keeps any rectangle, whatever broke off before, with stalls of %f", (stall) =>
    simulate(crop(12, 4), async (bench) => {
      const { random } = bench;
      const [source, sink] = [bench.source("in", { stall }), bench.sink("out", { stall })];
      for (let round = 0; round < 120; round++) {
        const rows = noise(random, 1 + random.below(round % 2 ? 15 : 3), 1 + random.below(5), 12);
        const [x, y] = [random.below(rows[0].length), random.below(rows.length)];
        const [width, height] = [1 + random.below(rows[0].length - x), 1 + random.below(rows.length - y)];
        bench.set({ bounds: { x, y, width, height } });
        await bench.tick();
        const frame = streamOf(rows);
        await source.send(frame.slice(0, random.below(frame.length)));
        if (round % 5 === 0) await bench.reset();
        await bench.until(() => !bench.get("out.valid"));
        sink.items.length = 0;

        const began = bench.edges();
        await source.send([...frame, ...frame]);
        if (stall === 0) expect(bench.edges() - began).toBe(2 * frame.length);
        await bench.until(() => !bench.get("out.valid"));
        const kept = streamOf(rows.slice(y, y + height).map((row) => row.slice(x, x + width)));
        expect(sink.items.splice(0)).toEqual([...kept, ...kept]);
      }
    }),
  );
});

describe("reduce", () => {
  test.each([FORMATS.rgb565.channels, [3, 3, 2], [4, 7, 8], [1, 5, 4]])(
    "rounds every value to %i, %i and %i bits",
    (...channels) => {
      const bits = channels[0] + channels[1] + channels[2];
      const colours = times(256, (value) => [value, 255 - value, (value * 7) % 256]);
      const pack = (values: number[], widths: readonly number[]): number =>
        values.reduce((all, value, index) => (all << widths[index]) | value, 0);
      const narrowed = colours.map((values) => values.map((value, index) => reduce(value, channels[index])));
      return checkStream(
        reduceDepth({ name: "narrow", bits, storedBits: 32, channels }),
        streamOf([colours.map((values) => pack(values, [8, 8, 8]))]),
        () => streamOf([narrowed.map((values) => pack(values, channels))]),
      );
    },
  );
});

describe("YUV to RGB", () => {
  const design = yuvToRgb();
  const converted = (rows: Rows, matrix: number) => {
    const [width, height] = [rows[0].length, rows.length];
    const data = Uint8Array.from(rows.flat().flatMap((pixel) => [pixel & 255, pixel >> 8]));
    const picture = decodeYuv422({ width, height, data }, MATRICES[matrix]);
    return streamOf(times(height, (y) => times(width, (x) => colourAt(picture.data, 4 * (y * width + x)))));
  };
  const ends = [0, 16, 128, 235, 255];
  const corners = ends.flatMap((y) => ends.map((cb) => ends.flatMap((cr) => [(cb << 8) | y, (cr << 8) | y])));

  describe.each([0, 0.4])("with stalls of %f", (stall) => {
    test.each(MATRICES)("%s: extremes, noise and odd widths", (name) => {
      const matrix = MATRICES.indexOf(name);
      const random = new Random(matrix);
      const frames = [corners, ...[1, 2, 3, 1, 7, 40].map((width) => noise(random, width, 5, 16))];
      const model = () => frames.flatMap((rows) => converted(rows, matrix));
      return checkStream(design, frames.flatMap(streamOf), model, { stall, inputs: { matrix } });
    });
  });

  test("is in step again after a frame that breaks off, or a reset, and takes a pixel a clock", () =>
    simulate(design, async (bench) => {
      const [source, sink] = [bench.source("in"), bench.sink("out")];
      for (let cut = 1; cut < 12; cut++) {
        const rows = noise(bench.random, 1 + (cut % 5), 3, 16);
        const frame = streamOf(rows);
        await source.send(streamOf(noise(bench.random, 5, 3, 16)).slice(0, cut));
        if (cut % 3 === 0) await bench.reset();
        void source.send(frame);
        expect(await bench.until(() => source.pending === 0)).toBe(frame.length);
        await bench.tick(16);
        expect(sink.items.splice(0).slice(-frame.length)).toEqual(converted(rows, 0));
      }
    }));
});

test.each([8, 6, 1])("a palette of %i bits shows what the host wrote on another clock", (bits) =>
  simulate(palette(bits), async (bench) => {
    const [colours] = noise(bench.random, 256, 1, 32);
    for (const [address, data] of colours.entries()) {
      bench.set("bus", { valid: 1, write: 1, address, data });
      expect(bench.get("bus")).toMatchObject({ ready: 1, reply: { valid: 0 } });
      await bench.tick();
    }
    bench.set("bus", { write: 0, data: 0 });
    await bench.tick();
    expect(bench.get("bus.reply")).toEqual({ valid: 1, data: 0 });
    for (const [index, colour] of colours.entries()) {
      bench.set({ index });
      await bench.tick(1, "pixel");
      const shown = [16, 8, 0].map((shift) => widen(((colour >> shift) & 255) >> (8 - bits), bits) << shift);
      expect(bench.get("color")).toBe(shown[0] | shown[1] | shown[2]);
    }
  }),
);

test.each([1, 3, 4, 15, 16])("a mixer of %i layers shows the top one", (layers) => {
  const random = new Random(layers);
  const cases = times(300, () => ({
    background: random.below(2 ** 24),
    layer: times(layers, () => ({ shown: random.chance(1 / (layers + 1)), color: random.below(2 ** 24) })),
  }));
  return checkAgainst(
    mixer(layers),
    ({ background, layer }) => ({ color: layer.filter(({ shown }) => shown).at(-1)?.color ?? background }),
    { cases, latency: mixerLatency(layers) },
  );
});
