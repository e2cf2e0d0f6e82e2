import { describe, expect, test } from "vitest";
import { asyncFifo } from "../../../hdl/lib/async-fifo.js";
import { fifo } from "../../../hdl/lib/fifo.js";
import { skidBuffer } from "../../../hdl/lib/stream.js";
import { checkStream, simulate } from "../../../sim/testbench/index.js";

const numbered = (length: number, first = 0) =>
  Array.from({ length }, (_, index) => ({ data: first + index }));

const QUEUES = [
  { name: "skid buffer", design: () => skidBuffer(16), holds: 2, fullRate: true },
  ...[2, 3, 5, 8].map((depth) => ({
    name: `fifo of ${depth}`,
    design: () => fifo(16, depth),
    holds: depth,
    fullRate: depth > 2,
  })),
  ...[2, 4, 16, 128].map((depth) => ({
    name: `async fifo of ${depth}`,
    design: () => asyncFifo(16, depth),
    holds: depth + 1,
    fullRate: depth > 4,
  })),
].map((queue) => ({ ...queue, design: queue.design() as ReturnType<typeof skidBuffer> }));

describe.each(QUEUES)("$name", ({ design, holds, fullRate }) => {
  const clocks = Object.fromEntries([...design.netlist.domains.keys()].map((name) => [name || "clk", 10]));

  test.each([0.1, 0.6])("keeps words in order with stalls of %f", (stall) =>
    checkStream(design, numbered(600), (words) => words, { stall }),
  );

  test("holds what it says, and a reset empties it", () =>
    simulate(design, async (bench) => {
      const [source, sink] = [bench.source("in"), bench.sink("out", { stall: 1, strict: false })];
      void source.send(numbered(holds + 5));
      await bench.tick(2 * holds + 40);
      expect(source.sent).toBe(holds);
      source.clear();
      await bench.reset();
      sink.stall = 0;
      void source.send(numbered(3, 1000));
      expect(await sink.receive(3)).toEqual(numbered(3, 1000));
    }));

  if (fullRate)
    test("moves a word every clock", () =>
      simulate(
        design,
        async (bench) => {
          const sink = bench.sink("out");
          void bench.source("in").send(numbered(101));
          await sink.receive(1);
          expect(await bench.until(() => sink.items.length === 100)).toBe(100);
        },
        { clocks },
      ));
});

test("a fifo's level counts the words in it", () =>
  simulate(fifo(16, 6), async (bench) => {
    const [source, sink] = [bench.source("in", { stall: 0.5 }), bench.sink("out", { stall: 0.5 })];
    void source.send(numbered(200));
    while (sink.items.length < 200) {
      await bench.tick();
      expect(bench.get("level")).toBe(source.sent - sink.items.length);
    }
  }));

test("impossible depths are refused", () => {
  expect(() => fifo(8, 1)).toThrow(/2 or more/);
  expect(() => asyncFifo(8, 12)).toThrow(/power of two/);
});

describe.each([
  { write: 10, read: 10.3 },
  { write: 3, read: 23.7 },
  { write: 31.1, read: 4 },
])("async fifo with periods of $write and $read", (clocks) => {
  const design = asyncFifo(16, 8);
  const slower = clocks.write > clocks.read ? "write" : "read";

  test.each(
    [["write"], ["read"], ["write", "read"], ["read", "write"], ["write", "write"], ["read", "read"]].map(
      (sides) => [sides],
    ),
  )("resetting %j leaves no stale word and no false one", (sides) =>
    simulate(
      design,
      async (bench) => {
        const { random } = bench;
        const [source, sink] = [bench.source("in", { stall: 0.2 }), bench.sink("out", { strict: false })];
        for (let round = 0; round < 16; round++) {
          const [old, fresh] = [numbered(60, 200 * round), numbered(11, 200 * round + 100)];
          sink.stall = [0, 0.7, 1][round % 3];
          void source.send(old);
          await bench.tick(10 + random.below(20), "write");
          source.clear();
          const resets = [];
          for (const side of sides) {
            resets.push(bench.reset(side, 1 + random.below(3)));
            await bench.tick(1 + random.below(round + 1), random.chance(0.5) ? "write" : "read");
          }
          await Promise.all(resets);
          await bench.tick(6, slower);
          // What got out before the news crossed is the start of what went in.
          const escaped = sink.items.splice(0);
          expect(escaped).toEqual(old.slice(0, escaped.length));

          sink.stall = 0.2;
          await bench.tick(20, slower);
          await source.send(fresh);
          await bench.tick(20, slower);
          expect(sink.items.splice(0)).toEqual(fresh);
        }
      },
      { clocks },
    ),
  );

  test("loses no word that it takes after a reset of the writer", () =>
    simulate(
      design,
      async (bench) => {
        const [source, sink] = [bench.source("in"), bench.sink("out", { strict: false })];
        for (let gap = 1; gap < 40; gap++) {
          await bench.reset("write");
          await bench.tick(gap, "write");
          await bench.reset("write");
          void source.send(numbered(3, gap));
          expect(await sink.receive(3)).toEqual(numbered(3, gap));
        }
      },
      { clocks, maxClocks: 100_000 },
    ));
});
