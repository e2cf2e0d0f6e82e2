import { describe, expect, test } from "vitest";
import { axiMaster } from "../../../hdl/memory/bus-masters.js";
import { MT48LC16M16 } from "../../../hdl/memory/sdram-parts.js";
import { sdram } from "../../../hdl/memory/sdram.js";
import { spram } from "../../../hdl/memory/spram.js";
import { K6R4016 } from "../../../hdl/memory/sram.js";
import { portsOf } from "../../../sim/devices/device.js";
import { type Random, simulate } from "../../../sim/testbench/index.js";
import {
  pace,
  whole,
  axiOf,
  wishboneOf,
  BASE,
  type Burst,
  type Kind,
  MEMORIES,
  QUICK_SDRAM,
  runBursts,
  sdramAt,
  sramAt,
  withPort,
} from "./memories.js";

/** Fills a block for each address bit, so that no two may alias, and then reads and writes among them at random. */
function traffic(random: Random, width: number, addressWidth: number): Burst[] {
  const blocks = [0, 48, ...Array.from({ length: addressWidth - 4 }, (_, bit) => 16 * 2 ** bit)];
  const words = (length: number) => Array.from({ length: length + 1 }, () => random.below(2 ** width));
  const mixed = Array.from({ length: 200 }, (): Burst => {
    const start = random.chance(0.3) ? 0 : random.below(16);
    const length = [0, 15 - start, random.below(16 - start)][random.below(3)];
    const address = blocks[random.below(random.chance(0.5) ? 3 : blocks.length)] + start;
    const gap = random.chance(0.2) ? random.below(30) : 0;
    return { address, length, gap, words: random.chance(0.4) ? words(length) : undefined };
  });
  const sweeps = blocks.map((address) => ({ address, length: 15 }));
  return [...sweeps.map((burst) => ({ ...burst, words: words(15) })), ...mixed, ...sweeps];
}

function expectedReplies(bursts: readonly Burst[]) {
  const held = new Map<number, number>();
  return bursts.flatMap(({ address, length, words }) => {
    words?.forEach((word, index) => held.set(address + index, word));
    if (words) return [];
    return Array.from({ length: length + 1 }, (_, index) => ({
      data: held.get(address + index),
      last: +(index === length),
    }));
  });
}

const keepsContract = (memory: Kind, width: number, addressWidth: number) =>
  simulate(
    withPort(memory, width, addressWidth),
    async (bench) => {
      memory.model(bench, width);
      const bursts = traffic(bench.random, width, addressWidth);
      expect(await runBursts(bench, bursts)).toEqual(expectedReplies(bursts));
    },
    { maxClocks: 100_000 },
  );

describe("the port's contract", () => {
  describe.each(Object.entries(MEMORIES))("%s", (_, memory) => {
    test.each([16, 32])("with a %i-bit client", (width) => keepsContract(memory, width, 15));
  });
  test.each([10, 25.175, 100, 125, 133.33])("SDRAM at %d MHz", (MHz) => keepsContract(sdramAt(MHz), 16, 24));
  test.each([-1, 1] as const)("SDRAM read %i clock late", (readShift) =>
    keepsContract(sdramAt(40, { readShift }), 16, 8),
  );
  test("SDRAM with its real start-up", () => keepsContract(sdramAt(25, { part: MT48LC16M16 }), 16, 8));
  test("SDRAM of two banks, with slow times", () => {
    const part = { ...QUICK_SDRAM, bankBits: 1, rowBits: 11, columnBits: 8, tRC: 130, tRRD: 70, tWR: 35 };
    return keepsContract(sdramAt(100, { part }), 16, 20);
  });
  test.each([74.25, 100, 150])("SRAM at %d MHz", (MHz) => keepsContract(sramAt(MHz), 16, 18));
  test.each([16, 128])("16-bit words on buses of %i bits", async (bits) => {
    await keepsContract(axiOf(bits), 16, 8);
    await keepsContract(wishboneOf(bits), 16, 8);
  });
  test.each(Object.entries(MEMORIES))("%s, after a reset in mid-burst", (_, memory) =>
    simulate(withPort(memory, 32, 8), async (bench) => {
      // The model comes after the reset, as a bus's slave shares it.
      bench.set({ port: { request: { valid: 1, length: 15 } } });
      await bench.tick(9);
      bench.set({ port: { request: { valid: 0 } } });
      await bench.reset();
      memory.model(bench, 32);
      const bursts = traffic(bench.random, 32, 8).slice(0, 30);
      expect(await runBursts(bench, bursts)).toEqual(expectedReplies(bursts));
    }),
  );
  test("a 55 ns SRAM", () =>
    keepsContract(sramAt(100, { part: { ...K6R4016, tAA: 55, tWP: 40, tOHZ: 20 } }), 16, 8));
});

describe("words a clock", () => {
  test.each([
    [55, 1],
    [56, 0.5],
    [111, 0.5],
  ])("SRAM at %d MHz reads %d", async (MHz, share) =>
    expect(await pace(sramAt(MHz), whole(100))).toBeCloseTo(share, 2),
  );

  test.each([50, 100, 125, 133.33])(
    "SDRAM at %d MHz keeps 90% of its bus busy, refreshes included",
    async (MHz) => {
      expect(await pace(sdramAt(MHz), whole(400))).toBeGreaterThan(0.9);
      expect(await pace(sdramAt(MHz), whole(400, { words: new Array<number>(16).fill(1) }))).toBeGreaterThan(
        0.9,
      );
    },
  );
});

describe.each(["AXI4", "Wishbone"] as const)("%s", (name) => {
  test.each([undefined, [5]])("places words from its base, and outlives an error (words %j)", (words) =>
    simulate(withPort(MEMORIES[name], 32, 8), async (bench) => {
      const model = MEMORIES[name].model(bench, 32);
      await runBursts(bench, [{ address: 19, length: 0, words: [77] }, ...whole(1)]);
      expect([...model.words]).toEqual([[BASE / 4 + 19, 77]]);
      expect(portsOf(bench).get("error")).toBe(0);
      model.failing = true;
      await runBursts(bench, [{ address: 0, length: 0, words }]);
      await bench.tick(40);
      model.failing = false;
      expect(await runBursts(bench, [{ address: 19, length: 0 }])).toEqual([{ data: 77, last: 1 }]);
      expect(portsOf(bench).get("error")).toBe(1);
    }),
  );
});

test("refuses what cannot be built", () => {
  expect(() => withPort(MEMORIES.SRAM, 32, 18)).toThrow(/at most 524288 bytes/);
  expect(() => spram(32, 65_536)).toThrow(/32768 of 32/);
  expect(() => sdram({ clockMHz: 150 })).toThrow(/10 to 133.34 MHz/);
  expect(() => axiMaster({ width: 32, addressWidth: 8, base: 0xff0 })).toThrow(/multiple of 64/);
});
