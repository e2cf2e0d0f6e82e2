import { describe, expect, test } from "vitest";
import type { Port, Ports } from "../../../hdl/core/index.js";
import { arbiter } from "../../../hdl/memory/arbiter.js";
import { blockRam } from "../../../hdl/memory/block-ram.js";
import { hostWindow } from "../../../hdl/memory/host-window.js";
import type { MemoryPort } from "../../../hdl/memory/port.js";
import { simulate, type Testbench } from "../../../sim/testbench/index.js";
import { times } from "../video/frames.js";
import { serveMemory } from "./strict-memory.js";

/** Writes 32 words from `base`, then makes random bursts within them, and checks every reply. */
async function exercise<P extends Ports>(
  design: Testbench<P>,
  path: string,
  base: number,
  stall: number,
): Promise<void> {
  const bench = design as unknown as Testbench<{ port: Port<MemoryPort, "input"> }>;
  const port = path as "port";
  const random = bench.random.split();
  const [requests, writes] = [bench.source(`${port}.request`, { stall }), bench.source(`${port}.write`)];
  const [words, expected, replies]: [number[], object[], object[]] = [[], [], []];
  const stop = bench.onEdge(() => {
    const { valid, ...reply } = bench.get(`${port}.reply`);
    if (valid) replies.push(reply);
  });
  for (let burst = 0; burst < 40; burst++) {
    const start = burst < 2 ? 16 * burst : random.below(32);
    const length = burst < 2 ? 15 : random.below(16 - (start % 16));
    const write = burst < 2 || random.chance(0.3);
    const items = times(length + 1, (index) => ({
      data: write ? (words[start + index] = random.below(2 ** 16)) : words[start + index],
      last: Number(index === length),
    }));
    void requests.send([{ write, address: base + start, length }]);
    if (write) void writes.send(items);
    else expected.push(...items);
  }
  await bench.until(() => requests.pending + writes.pending === 0 && replies.length >= expected.length);
  await bench.tick(20);
  stop();
  expect(replies).toEqual(expected);
}

describe("block RAM", () => {
  test.each([0, 0.8])("reads back what was written, with stalls of %f", (stall) =>
    simulate(blockRam(16, 100), (bench) => exercise(bench, "port", 64, stall)),
  );

  test("runs bursts back to back, and a reset ends them", () =>
    simulate(blockRam(8, 32), async (bench) => {
      const requests = bench.source("port.request");
      const reads = [15, 0, 0, 7].map((length) => ({ write: 0, address: 16, length }));
      void requests.send(reads);
      await bench.until(() => bench.get("port.reply.valid"));
      expect(await bench.until(() => !bench.get("port.reply.valid"))).toBe(26);
      await requests.send(reads.slice(0, 1));
      await bench.reset();
      await bench.tick();
      expect(bench.get("port")).toMatchObject({ request: { ready: 1 }, reply: { valid: 0 } });
    }));
});

describe("arbiter", () => {
  const shape = { width: 16, addressWidth: 9 };

  test.each([
    { displays: 1, others: 0, stall: 0, latency: 0 },
    { displays: 0, others: 2, stall: 0.3, latency: 2 },
    { displays: 1, others: 2, stall: 0, latency: 150 },
    { displays: 3, others: 2, stall: 0.4, latency: 5 },
  ])(
    "gives each of $displays displays and $others others its own words, after a reset in mid-burst",
    ({ stall, latency, ...counts }) =>
      simulate(arbiter({ ...shape, ...counts }), async (bench) => {
        const memory = serveMemory(bench, [], stall, latency);
        const paths = [
          ...times(counts.displays, (n) => `display.${n}` as const),
          ...times(counts.others, (n) => `other.${n}` as const),
        ];
        bench.set(`${paths[0]}.request`, { valid: 1, length: 15 });
        await bench.tick(13);
        bench.set(`${paths[0]}.request.valid`, 0);
        await memory.reset();
        await Promise.all(paths.map((path, index) => exercise(bench, path, 32 * index, 0.5)));
      }),
  );

  test("serves displays in turn, then the others in order", () =>
    simulate(arbiter({ ...shape, displays: 3, others: 2 }), async (bench) => {
      const { requests } = serveMemory(bench, [], 0.3);
      const paths = ["display.0", "display.1", "display.2", "other.0", "other.1"] as const;
      await Promise.all(
        paths.map((path, address) =>
          bench.source(`${path}.request`).send(times(3, () => ({ address, length: 3 }))),
        ),
      );
      expect(requests.map(({ address }) => address).join("")).toBe("012012012333444");
    }));
});

describe("host window", () => {
  test.each([
    [16, 0],
    [16, 0.6],
    [32, 0],
    [32, 0.6],
  ])("reaches a %i-bit memory with stalls of %f", (width, stall) =>
    simulate(hostWindow({ width, addressWidth: 6 }), async (bench) => {
      const { random } = bench;
      const [words, written, expected, replies] = times(4, (): number[] => []);
      const memory = serveMemory(bench, words, stall, 1);
      const offer = async (write: number, address: number, data: number): Promise<void> => {
        bench.set("bus", { valid: 1, write, address, data });
        let taken = 0;
        const stop = bench.onEdge(() => void (taken = bench.get("bus.ready")));
        await bench.until(() => taken);
        stop();
        bench.set("bus.valid", 0);
      };
      bench.set("bus", { valid: 1, write: 1 });
      await bench.until(() => bench.get("memory.write.ready"));
      await bench.tick();
      bench.set("bus.valid", 0);
      await memory.reset();

      bench.onEdge(() => void (bench.get("bus.reply.valid") && replies.push(bench.get("bus.reply.data"))));
      for (let access = 0; access < 150; access++) {
        const [address, data] = [access < 32 ? access : random.below(32), random.below(2 ** 32)];
        const write = access < 32 ? 1 : random.below(2);
        if (write) written[address] = data;
        else expected.push(written[address]);
        await offer(write, address, data);
        await bench.tick(random.below(2));
      }
      await bench.tick(2);
      expect(replies).toEqual(expected);
      expect(words).toEqual(width === 32 ? written : written.flatMap((word) => [word & 0xffff, word >>> 16]));
    }),
  );

  test("refuses other widths", () =>
    expect(() => hostWindow({ width: 8, addressWidth: 6 })).toThrow(/16 or 32/));
});
