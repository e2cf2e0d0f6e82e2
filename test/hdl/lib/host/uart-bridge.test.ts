import { expect, test } from "vitest";
import { uartBridge } from "../../../../hdl/lib/host/uart-bridge.js";
import { encodeRequest } from "../../../../sim/drivers/serial-frames.js";
import { SerialHost } from "../../../../sim/drivers/serial-host.js";
import { type EngineName, simulate } from "../../../../sim/testbench/index.js";
import { type Access, type BenchLine, benchLine, hostTarget, noise, type Pins, pinsOf } from "./models.js";

const IDENTITY = "overlay a-board-with-a-long-name";

interface Link {
  readonly bench: Pins & { reset(): Promise<void> };
  readonly line: BenchLine;
  readonly host: SerialHost;
  readonly seen: Access[];
}

const linked = (body: (link: Link) => Promise<void>, { clockMHz = 8, skew = 1, engine = "builtin" } = {}) =>
  simulate(
    uartBridge(26, { clockMHz, identity: IDENTITY }),
    async (bench) => {
      const seen = hostTarget(pinsOf(bench));
      const line = benchLine(pinsOf(bench), clockMHz, skew);
      const host = await SerialHost.connect(line, { latency: 0.1, patience: 15 });
      await body({ bench: bench as unknown as Link["bench"], line, host, seen });
    },
    { inputs: { uart: { rx: 1 } }, engine: engine as EngineName },
  );

/** Random accesses, rich in the bytes that must be escaped. Each must happen once, in order. */
async function exercise({ bench: { random }, host, seen }: Link, rounds: number): Promise<void> {
  const wanted: Access[] = [];
  const word = (): number => (random.chance(0.3) ? 0x7e7d5e7e : Number(random.bits(32)));
  for (let round = 0; round < rounds; round++) {
    const [address, step] = [random.below(2 ** 26 - 8), random.below(2)];
    const words = Uint32Array.from({ length: 1 + random.below(5) }, word);
    await host.writeWords(4 * address, words, step ? 4 : 0);
    words.forEach((data, index) => wanted.push(["write", address + index * step, data]));
    if (random.chance(0.5)) wanted.push(["read", address, await host.read(4 * address)]);
  }
  await host.flush();
  expect(seen).toEqual(wanted);
}

test.each([
  { clockMHz: 8, skew: 1 },
  { clockMHz: 13, skew: 0.975 },
  { clockMHz: 16, skew: 1.025 },
])("works with no retry at $clockMHz clocks a bit and a host bit of $skew", (options) =>
  linked(async (link) => {
    expect(link.host.identity).toBe(IDENTITY);
    await exercise(link, 4);
    expect(link.host.retries).toBe(0);
  }, options),
);

test("starts cleanly from unknown state, in Icarus", () =>
  linked(async ({ host, seen }) => expect([["read", 1, await host.read(4)]]).toEqual(seen), {
    engine: "icarus",
  }));

test("does each access once on a line that drops, damages and doubles bytes", () =>
  linked(async (link) => {
    link.line.toBridge = noise(link.bench.random, 0.01);
    link.line.toHost = noise(link.bench.random, 0.04);
    await exercise(link, 48);
    expect(link.host.retries).toBeGreaterThan(10);
  }));

test("ignores requests that come again, at once or late", () =>
  linked(async (link) => {
    let before: number[] = [];
    link.line.toBridge = (bytes) => [...before, ...bytes, ...(before = bytes)];
    await exercise(link, 5);
  }));

test("repeats a read's result when the reply is lost, and does not read again", () =>
  linked(async ({ host, line, seen }) => {
    line.toHost = (bytes) => (host.retries < 2 ? [] : bytes);
    const results = await Promise.all([host.read(8), host.read(12)]);
    expect(seen).toEqual(results.map((data, index) => ["read", 2 + index, data]));
  }));

test("sends bulk writes in full requests, and splits them at 4 KB", () =>
  linked(async ({ host, line, seen }) => {
    const words = Uint32Array.from({ length: 260 }, (_, index) => index * 0x01000193);
    await host.writeWords(4 * 890, words);
    await host.flush();
    expect(seen).toEqual([...words].map((data, index) => ["write", 890 + index, data]));
    expect(host.retries).toBe(0);
    expect((4 * words.length) / line.sent).toBeGreaterThan(0.9);
  }));

test("drops a request that is too long for its buffer", () =>
  linked(async (link) => {
    link.line.send(Uint8Array.from(encodeRequest(2, 0, new Array<number>(130).fill(1))));
    await exercise(link, 1);
  }));

test("after a reset it does nothing, and the host says why", () =>
  linked(async ({ bench, host, seen }) => {
    await bench.tick(100);
    await bench.reset();
    host.write(0, 1);
    await expect(host.flush()).rejects.toThrow("the board has been reset");
    expect(seen).toEqual([]);
  }));

test("the host gives up on a dead line", () =>
  linked(async ({ host, line }) => {
    line.toBridge = () => [];
    await expect(host.read(0)).rejects.toThrow("nothing has got through");
  }));

test("frames carry the standard CRC-16/CCITT-FALSE", () => {
  const digits = Buffer.from("23456789");
  const frame = encodeRequest(0, 0x31, [digits.readUInt32LE(0), digits.readUInt32LE(4)]);
  expect(frame).toEqual([0x7e, ...Buffer.from("123456789"), 0x29, 0xb1, 0x7e]);
});

test("refuses a rate that the clock cannot make, and a name that does not fit", () => {
  expect(() => uartBridge(8, { clockMHz: 12, baud: 3e6 })).toThrow("4.00 clocks a bit");
  expect(() => uartBridge(8, { clockMHz: 12.5 })).toThrow("12.50 clocks a bit");
  expect(() => uartBridge(8, { identity: `${IDENTITY}!` })).toThrow("up to 32");
});
