import { describe, expect, test } from "vitest";
import { input, module, output, signed } from "../../../hdl/core/index.js";
import { asyncFifo } from "../../../hdl/lib/async-fifo.js";
import { counter } from "../../../hdl/lib/counter.js";
import { fifo } from "../../../hdl/lib/fifo.js";
import { wordStream } from "../../../hdl/lib/stream.js";
import { checkAgainst, checkStream, ENGINES, simulate } from "../../../sim/testbench/index.js";

const words = (count) => Array.from({ length: count }, (_, index) => ({ data: (index * 37) % 256 }));

const crossFifo = (engine) =>
  simulate(
    asyncFifo(8, 4),
    async (bench) => {
      const waves = bench.waves(["out.valid", "in.ready"], "read");
      const sent = bench.source("in", { stall: 0.3 }).send(words(200));
      const [received] = await Promise.all([bench.sink("out", { stall: 0.5 }).receive(200), sent]);
      return { received, time: bench.time, waves: String(waves) };
    },
    { engine, clocks: { write: 10, read: 7.5 } },
  );

describe.each(ENGINES)("%s", (engine) => {
  test("streams cross clocks, edge for edge as on the other engines", async () => {
    const result = await crossFifo(engine);
    expect(result.received).toEqual(words(200));
    expect(result).toEqual(await crossFifo("builtin"));
  });

  test("sets, reads, steps, resets and draws", () =>
    simulate(
      counter(3),
      async (bench) => {
        const waves = bench.waves();
        bench.set({ enable: true });
        await bench.tick(5);
        expect(String(waves).split("\n")).toEqual([
          "enable ‾‾‾‾‾‾‾‾‾‾",
          "count  |0|1|2|0|1",
          "wrap   ____‾‾____",
        ]);
        expect(bench.get("wrap")).toBe(1);
        bench.set("enable", 0);
        expect(bench.get("wrap")).toBe(0);
        await bench.reset("clk");
        expect(bench.get("count")).toBe(0);
        bench.set({ enable: 1 });
        expect(await bench.until(() => bench.get("wrap"))).toBe(2);
      },
      { engine },
    ));
});

const multiplier = module(
  "multiplier",
  { a: input(signed(40)), b: input(signed(9)), product: output(signed(49)), wide: output(signed(80)) },
  (io, m) => {
    m.registered(io.product).set(io.a.times(io.b));
    m.registered(io.wide).set(io.a.times(io.a));
  },
);

describe("checking against a function", () => {
  test("passes a right model, with numbers and bigints", () =>
    checkAgainst(multiplier, ({ a, b }) => ({ product: a * b, wide: BigInt(a) ** 2n }), { latency: 1 }));

  test("names the port and inputs of a difference", async () => {
    const check = checkAgainst(multiplier, ({ a, b }) => ({ product: a + b }), {
      latency: 1,
      cases: [
        { a: 2, b: 2 },
        { a: -3, b: 2 },
      ],
    });
    await expect(check).rejects.toThrow('"product" is -6, but the model gives -1 in case 1, { a: -3, b: 2 }');
    await expect(checkAgainst(multiplier, () => ({}))).rejects.toThrow("no output");
  });

  test("lets the model keep state", () => {
    let count = 0;
    return checkAgainst(counter(7), ({ enable }) => {
      const outputs = { count, wrap: enable && count === 6 };
      count = (count + enable) % 7;
      return outputs;
    });
  });

  test("finds a wrong, extra or missing item of a stream", async () => {
    const check = (model) => checkStream(fifo(8, 4), words(20), model, { maxClocks: 500 });
    await check((items) => items);
    await expect(check((items) => items.with(3, { data: 0 }))).rejects.toThrow("item 3 is { data: 111 }");
    await expect(check((items) => items.slice(0, -1))).rejects.toThrow("after the model's last");
    await expect(check((items) => [...items, items[0]])).rejects.toThrow('items from "out"');
  });
});

describe("processes", () => {
  test("run side by side on their own clocks", () =>
    simulate(
      asyncFifo(8, 4),
      async (bench) => {
        const log = [];
        const note = (clock) => async () => {
          for (;;) {
            await bench.tick(1, clock);
            log.push(`${clock} ${bench.time}`);
          }
        };
        bench.fork(note("write"));
        bench.fork(note("read"));
        await bench.tick(3, "write");
        expect(log.slice(0, 4)).toEqual(["write 10", "read 15", "write 20", "read 29"]);
      },
      { clocks: { write: 10, read: { period: 14, phase: 1 } }, resetClocks: 0 },
    ));

  test("long waits end on their own edges, and at maxClocks", async () => {
    const clocks = { write: 10, read: { period: 14, phase: 100 } };
    const log = [];
    const run = simulate(
      asyncFifo(8, 4),
      (bench) => {
        const note = async (count, clock) => {
          await bench.tick(count, clock);
          log.push([bench.time, bench.edges("write"), bench.edges("read")]);
        };
        return Promise.all([note(5, "write"), note(500, "read"), note(900, "write"), note(2000, "read")]);
      },
      { clocks, resetClocks: 0, maxClocks: 1000 },
    );
    await expect(run).rejects.toThrow("after 1000 edges of write (maxClocks) for: edge 2000 of read");
    expect(log).toEqual([
      [50, 5, 0],
      [7100, 710, 500],
      [9000, 900, 635],
    ]);
  });

  test("one that throws fails the test", async () => {
    const run = simulate(counter(3), async (bench) => {
      bench.fork(async () => {
        await bench.tick(2);
        throw new Error("from the side");
      });
      await bench.tick(10);
    });
    await expect(run).rejects.toThrow("from the side");
  });

  test("a hang fails and says what was awaited", async () => {
    const run = simulate(counter(3), (bench) => bench.until(() => bench.get("wrap")), { maxClocks: 100 });
    await expect(run).rejects.toThrow(/after 100 edges of clk.*"wrap"/);
  });

  test("a hook sees values before the edge and drives after it", () =>
    simulate(counter(8), async (bench) => {
      const seen = [];
      bench.onEdge(() => {
        seen.push(bench.get("count"));
        return () => bench.set({ enable: 1 });
      });
      await bench.tick(4);
      expect(seen).toEqual([0, 0, 1, 2]);
    }));

  test("one domain is reset in mid-run", () =>
    simulate(asyncFifo(8, 4), async (bench) => {
      const [source, sink] = [bench.source("in"), bench.sink("out", { stall: 1, strict: false })];
      await source.send(words(3));
      await bench.reset("write");
      await bench.tick(30);
      sink.stall = 0;
      source.send([{ data: 9 }]);
      expect(await sink.receive(1)).toEqual([{ data: 9 }]);
    }));
});

describe("mistakes", () => {
  const rude = (fault) =>
    module("rude", { out: output(wordStream(4)) }, (io, m) => {
      const count = m.reg("count", 4, { reset: 0 });
      count.set(count.add(1));
      io.out.valid.set(fault === "withdrew" ? count.bit(0) : 1);
      io.out.data.set(fault === "changed" ? count : 0);
    });

  test.each(["withdrew", "changed"])("a sink fails a source that %s its item", async (fault) => {
    const run = simulate(rude(fault), (bench) => bench.sink("out", { stall: 0.5 }).receive(50));
    await expect(run).rejects.toThrow(`"out" ${fault} { data:`);
  });

  test("bad names and values are named", () =>
    simulate(fifo(8, 4), async (bench) => {
      expect(() => bench.get("in.dat")).toThrow("valid, ready, data");
      expect(() => bench.set({ in: { data: 256 } })).toThrow("0 to 255, not 256");
      expect(() => bench.set({ level: 0 })).toThrow("cannot be set");
      expect(() => bench.source("out")).toThrow("give it a sink");
      expect(() => bench.sink("level")).toThrow("not a stream");
      await expect(bench.tick(1, "pixel")).rejects.toThrow('no clock "pixel"');
    }));
});
