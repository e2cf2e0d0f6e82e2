import { describe, expect, test } from "vitest";
import { fetch } from "../../../hdl/video/fetch.js";
import { FORMATS, isIndexed } from "../../../hdl/video/format.js";
import { store } from "../../../hdl/video/store.js";
import { simulate } from "../../../sim/testbench/index.js";
import { serveMemory } from "../memory/strict-memory.js";
import { noise, streamOf, times } from "./frames.js";

describe("fetch", () => {
  const builds = Object.values(FORMATS).flatMap((format) =>
    [8, 16, 32].filter((width) => width >= format.storedBits).map((width) => ({ format, width })),
  );

  test.each(builds)(
    "reads $format.name from $width-bit words, however it is restarted",
    ({ format, width: wordBits }) => {
      const memory = { width: wordBits, addressWidth: 11 };
      return simulate(
        fetch({ memory, format, sizeBits: 7, queueWords: wordBits === 16 ? 32 : 64 }),
        async (bench) => {
          const { random } = bench;
          const [words] = noise(random, 2048, 1, wordBits);
          const served = serveMemory(bench, words);
          const [rows, sink] = [bench.source("rows", { stall: 0.3 }), bench.sink("out", { strict: false })];
          for (let round = 0; round < 32; round++) {
            const depth = isIndexed(format) ? random.below(4) : Math.log2(format.storedBits);
            const settings = {
              address: random.below(500),
              stride: random.below(100),
              pan_x: random.below(round % 2 ? 128 : 3),
              pan_y: random.below(4),
              width: [1, 127, 2][round] ?? 1 + random.below(70),
            };
            const pixelAt = (x: number, y: number): number => {
              const bit = (settings.pan_x + x) * 2 ** depth;
              const word =
                words[settings.address + (settings.pan_y + y) * settings.stride + Math.floor(bit / wordBits)];
              return (word >>> (bit % wordBits)) % 2 ** Math.min(2 ** depth, format.bits);
            };
            const wanted = times(5, (y) => y === 3 || random.chance(0.7));
            const expected = streamOf(
              wanted.flatMap((is, y) => (is ? [times(settings.width, (x) => pixelAt(x, y))] : [])),
            );

            rows.clear();
            bench.set({ settings: isIndexed(format) ? { ...settings, depth } : settings, restart: 1 });
            await (round % 8 === 7 ? served.reset() : bench.tick());
            bench.set({ restart: 0 });
            await bench.until(() => !bench.get("restarting"));
            sink.items.length = 0;
            [served.stall, served.latency, sink.stall] = [
              random.below(2) / 2,
              random.below(30),
              random.below(3) / 3,
            ];
            void rows.send(wanted.map((is) => ({ wanted: is })));
            // Some pictures are left half read.
            const count = round % 3 === 0 ? 1 + random.below(expected.length) : expected.length;
            expect(await sink.receive(count)).toEqual(expected.slice(0, count));
            if (count < expected.length) continue;
            await bench.tick(40);
            expect(sink.items).toEqual([]);
          }
        },
      );
    },
  );

  test("reads only a row's own words, and sends a pixel a clock from a slow memory", () =>
    simulate(
      fetch({ memory: { width: 16, addressWidth: 12 }, format: FORMATS.rgb565, sizeBits: 11 }),
      async (bench) => {
        const { requests } = serveMemory(bench, [], 0, 40);
        const sink = bench.sink("out");
        await bench.until(() => !bench.get("restarting"));
        void bench.source("rows").send([{ wanted: 1 }]);
        await sink.receive(20);
        expect(await bench.until(() => sink.items.length === 980)).toBe(980);
        expect(requests[0].address).toBe(8);
        expect(requests.reduce((sum, { length }) => sum + length + 1, 0)).toBe(1000);
      },
      { inputs: { settings: { address: 5, pan_x: 3, width: 1000 } } },
    ));

  test("refuses pixels wider than a word", () => {
    const memory = { width: 16, addressWidth: 12 };
    expect(() => fetch({ memory, format: FORMATS.rgb888, sizeBits: 8 })).toThrow(/32 or more/);
  });
});

describe("store", () => {
  const design = store({ memory: { width: 16, addressWidth: 9 }, bits: 12, sizeBits: 4 });

  test.each([0, 0.5])("stores frames whole or not at all, and nothing else, with stalls of %f", (stall) =>
    simulate(design, async (bench) => {
      const { random } = bench;
      const words: number[] = [];
      const memory = serveMemory(bench, words, stall, 10 * stall);
      const source = bench.source("in", { stall });
      const seen = { stored: [] as number[][], refused: 0 };
      bench.onEdge(() => {
        if (bench.get("stored")) seen.stored.push(words.slice());
        seen.refused += bench.get("refused");
      });
      for (let round = 0; round < 60; round++) {
        const [width, height, address] = [
          [1, 8, 9][round] ?? 1 + random.below(30),
          1 + random.below(4),
          random.below(100),
        ];
        const [stride, accept] = [width + random.below(9), round % 5 !== 4];
        const [broken, rows] = times(2, () => noise(random, width, height, 12));
        bench.set({ address, stride, height, accept });
        if (round % 7 === 6) {
          await source.send(streamOf(broken).slice(0, random.below(width * height)));
          await memory.reset();
        }
        words.length = 0;
        Object.assign(seen, { stored: [], refused: 0 });
        // The tail of a frame, the start of another, and then a whole one.
        const cut = random.below(2) * random.below(width * height);
        void source.send([...streamOf(broken).slice(1, 4), ...streamOf(broken).slice(0, cut)]);
        await source.send(streamOf(rows));
        expect(bench.get("busy")).toBe(Number(accept));
        await bench.until(() => !bench.get("busy"));

        const expected: number[] = [];
        rows.forEach((row, y) => row.forEach((pixel, x) => (expected[address + y * stride + x] = pixel)));
        expect(seen).toEqual(
          accept ? { stored: [expected], refused: 0 } : { stored: [], refused: cut ? 2 : 1 },
        );
        expect(words).toEqual(accept ? expected : []);
      }
    }),
  );

  test("writes in bursts of eight", () =>
    simulate(
      design,
      async (bench) => {
        const { requests } = serveMemory(bench, []);
        await bench.source("in").send(streamOf(noise(bench.random, 21, 1, 12)));
        await bench.until(() => bench.get("stored"));
        expect(requests.map(({ length }) => length + 1)).toEqual([3, 8, 8, 2]);
      },
      { inputs: { address: 5, height: 1, accept: 1 } },
    ));
});
