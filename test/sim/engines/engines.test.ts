import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { toVerilog } from "../../../gen/verilog/index.js";
import { blackBox, cat, inout, input, InputError, module, output } from "../../../hdl/core/index.js";
import { asyncFifo } from "../../../hdl/lib/async-fifo.js";
import { counter } from "../../../hdl/lib/counter.js";
import { wordStream } from "../../../hdl/lib/stream.js";
import { ENGINES, openSimulation } from "../../../sim/engines/index.js";
import { Random, simulate } from "../../../sim/testbench/index.js";

const scratch = mkdtempSync(join(tmpdir(), "engines é $x "));
afterAll(() => rmSync(scratch, { recursive: true }));

function folderOf(name, files) {
  mkdirSync(join(scratch, name), { recursive: true });
  for (const [file, text] of files) writeFileSync(join(scratch, name, file), text);
  return join(scratch, name);
}

const watcher = module("watcher", { value: input(8) }, (io, m) => {
  m.assert("not_ninety", io.value.ne(90));
  m.cover("odd", io.value.bit(0));
});

// One design for most tests, as each costs a Verilator build.
const sampler = module(
  "sampler",
  {
    in: input(wordStream(12)),
    out: output(wordStream(12)),
    watched: input(8),
    a: input(300),
    square: output(300),
    swapped: output(16),
    pin: inout(4),
    speak: input(1),
  },
  (io, m) => {
    const [write, read] = [m.domain("write"), m.domain("read")];
    m.instance("queue", asyncFifo(12, 4), { in: io.in, out: io.out }, { write, read });
    m.within(read, () => m.instance("inner", watcher, { value: io.watched }));
    io.square.set(io.a.mul(io.a));
    const [x, y] = [write, read].map((domain, index) =>
      m.within(domain, () => m.reg(`side_${index}`, 8, { init: index + 1, crossing: "held" })),
    );
    x.set(y);
    y.set(x);
    io.swapped.set(cat(x, y));
    io.pin.drive(5, io.speak);
  },
);

async function using(engine, periods, more, body) {
  const clocks = ["write_clk", "read_clk"].map((port, index) => ({ port, period: periods[index] }));
  const simulation = await openSimulation(engine, sampler, { clocks, ...more });
  try {
    return await body(simulation);
  } finally {
    await simulation.close();
  }
}

const ITEMS = 17_000;
const pump = (engine) =>
  using(
    engine,
    [4000, 6000],
    {
      feeds: [{ clock: "write_clk", valid: "in_valid", ready: "in_ready", data: ["in_data"] }],
      taps: [{ clock: "read_clk", when: "out_valid", ports: ["out_ready", "out_data"] }],
    },
    (simulation) => {
      const random = new Random(5);
      simulation.set("read_rst", 1n);
      simulation.run("read_clk", 2);
      simulation.set("read_rst", 0n);
      simulation.run("read_clk", 30);
      simulation.set("out_ready", 1n);
      simulation.take(0);
      const words = Uint32Array.from({ length: 2 * ITEMS }, (_, at) =>
        at % 2 ? random.below(9) >> 3 : at / 2,
      );
      simulation.push(0, words);
      simulation.run("read_clk", 20_000);
      const midway = [simulation.queued(0), simulation.stalls(0), simulation.get("in_data")];
      while (simulation.queued(0) > 0) simulation.run("write_clk", 100);
      for (let steps = 0; steps < 50; steps++) simulation.step();
      return { midway, stalls: simulation.stalls(0), records: [...simulation.take(0)] };
    },
  );

/** The times and values of a signal in a VCD file. */
function changesOf(vcd, scope, name) {
  const code = new RegExp(`\\$scope module ${scope} .*?\\$var +\\w+ +\\d+ (\\S+) ${name} `, "s").exec(vcd)[1];
  const changes = new Map();
  let time;
  for (const line of vcd.split("\n")) {
    const [, bits, changed] = /^b(\w+) (.+)/.exec(line) ?? /^([01])(.+)/.exec(line) ?? [];
    if (line.startsWith("#")) time = Number(line.slice(1));
    else if (changed === code) changes.set(time, parseInt(bits, 2));
  }
  return Object.fromEntries(changes);
}

describe.each(ENGINES)("%s", (engine) => {
  test("feeds and taps carry more items than a batch, with the same stalls on every engine", async () => {
    const result = await pump(engine);
    expect(result.records).toEqual(Array.from({ length: ITEMS }, (_, index) => 4096 + (index % 4096)));
    expect(result.midway[1]).toBeGreaterThan(0);
    expect(result).toEqual(await pump("builtin"));
  });

  test("edges at one instant happen together", () =>
    using(engine, [1000, 1000], {}, (simulation) => {
      expect(simulation.get("swapped")).toBe(0x0102n);
      expect(simulation.step()).toEqual(["write_clk", "read_clk"]);
      expect(simulation.get("swapped")).toBe(0x0201n);
    }));

  test("steps in order of time", () =>
    using(engine, [2000, 3000], {}, (simulation) => {
      const steps = Array.from({ length: 4 }, () => simulation.step().join());
      expect(steps).toEqual(["write_clk", "read_clk", "write_clk", "write_clk,read_clk"]);
    }));

  test("wide logic settles with no clock", () =>
    using(engine, [1000, 1300], {}, (simulation) => {
      const a = new Random(1).bits(300);
      simulation.set("a", a);
      expect(simulation.get("square")).toBe(BigInt.asUintN(300, a * a));
    }));

  test("a tri-state pin shows whoever drives it", () =>
    using(engine, [1000, 1300], {}, (simulation) => {
      for (const outside of [10n, 5n, 0n]) {
        simulation.set("pin", outside);
        simulation.set("speak", 0n);
        expect([simulation.driving("pin"), simulation.get("pin")]).toEqual([false, outside]);
        simulation.set("speak", 1n);
        expect([simulation.driving("pin"), simulation.get("pin")]).toEqual([true, 5n]);
      }
    }));

  test("counts covers, and a failed assertion names its clock and line", () =>
    using(engine, [1000, 1300], {}, (simulation) => {
      simulation.set("watched", 3n);
      simulation.run("read_clk", 7);
      simulation.set("watched", 90n);
      simulation.set("read_rst", 1n);
      simulation.run("read_clk", 2);
      expect(simulation.covers().get("inner.odd")).toBe(7);
      simulation.set("read_rst", 0n);
      expect(() => simulation.run("write_clk", 100)).toThrow(
        /engines\.test\.ts:\d+: the assertion "inner.not_ninety" failed at edge 10 of read_clk \(13 ns\)/,
      );
    }));

  test("writes a trace with hierarchy and both clock edges", async () => {
    const trace = join(scratch, `${engine} trace.vcd`);
    await using(engine, [1000, 1300], { trace }, (simulation) => {
      simulation.run("read_clk", 1);
      simulation.set("watched", 6n);
      simulation.run("read_clk", 1);
    });
    const vcd = readFileSync(trace, "utf8");
    expect(changesOf(vcd, "inner", "value")).toEqual({ 0: 0, 1300: 6 });
    expect(changesOf(vcd, "inner", "clk")).toEqual({ 0: 0, 1300: 1, 1950: 0, 2600: 1 });
  });
});

const late = blackBox("late", { c: input(1), d: input(4), q: output(4) }, { parameters: { ADD: 2 } });
const boxed = module("boxed", { d: input(4), q: output(4), slow: output(4) }, (io, m) => {
  m.instance("box", late, { c: m.domain().clock, d: io.d, q: io.q });
  const half = m.reg("half", 1, { init: 0 });
  half.set(half.not());
  m.within(m.domain("slow", { clock: half }), () => m.registered(io.slow, { init: 0 }).set(io.slow.add(1)));
});

describe.each(["verilator", "icarus"])("%s with users' Verilog", (engine) => {
  const verilog = toVerilog(counter(5));
  const edited = (name, edit) => folderOf(name, [["counter 5.v", edit(verilog.get("counter_5.v"))]]);

  test("runs a black box on its falling edge, and a clock made from logic", () => {
    const folder = folderOf("box", [
      ["body.vh", "always @(negedge c) q <= d + ADD;\n"],
      [
        "late.v",
        '\ufeffmodule late #(parameter ADD = 0) (input c, input [3:0] d, output reg [3:0] q);\r\n`include "body.vh"\r\nendmodule\r\n',
      ],
    ]);
    return simulate(
      boxed,
      async (bench) => {
        bench.set({ d: 5 });
        await bench.tick();
        expect([bench.get("q"), bench.get("slow")]).toEqual([7, 3]);
        await bench.tick(6);
        expect(bench.get("slow")).toBe(6);
      },
      { engine, sources: [join(folder, "late.v")] },
    );
  });

  test("runs edited Verilog as it stands, lint warnings and all, and reports when it stops", () =>
    simulate(
      counter(5),
      async (bench) => {
        bench.set({ enable: 1 });
        await bench.tick(1);
        expect(bench.get("count")).toBe(3);
        await bench.tick(5);
      },
      {
        engine,
        rtl: edited("edited", (text) =>
          text
            .replace("+ 3'd1", "+ 3")
            .replace("endmodule", "always @(posedge clk) if (count == 6) $finish;\n$&"),
        ),
      },
    ).then(
      () => expect.unreachable(),
      (error) => expect(error.message).toMatch(/simulator has stopped/),
    ));

  test.each([
    ["a syntax error", (text) => text.replace("assign", "assign assign"), /counter_5\.v:\d+/],
    ["a missing port", (text) => text.replaceAll("wrap", "carry"), /wrap/],
    ["a missing module", (text) => text.replace("module counter_5", "module other"), /counter_5/],
  ])("%s is bad input", async (name, edit, message) => {
    const error = await simulate(counter(5), () => {}, { engine, rtl: edited(name, edit) }).catch((e) => e);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(message);
  });
});

describe("icarus", () => {
  test("names a port that holds X, read or tapped", async () => {
    const clocks = [{ port: "clk", period: 1000 }];
    const taps = [{ clock: "clk", ports: ["wrap", "count"] }];
    const simulation = await openSimulation("icarus", counter(5), { clocks, taps });
    expect(() => simulation.get("count")).toThrow('"count" holds X');
    expect(() => simulation.run("clk", 5)).toThrow('"count" holds X');
    await simulation.close();
  });
});

describe("builtin", () => {
  test("refuses black boxes and clocks made from logic, naming the other engines", async () => {
    await expect(simulate(boxed, () => {})).rejects.toThrow(/black box "late".*"verilator" or "icarus"/s);
    const gated = module("gated", { a: input(1), b: input(1), q: output(1) }, (io, m) => {
      m.within(m.domain("made", { clock: io.a.and(io.b) }), () => m.registered(io.q).set(io.q.not()));
    });
    await expect(simulate(gated, () => {})).rejects.toThrow(/made from logic.*"verilator" or "icarus"/s);
  });

  test("holds 4096 x 4096 words", () => {
    const ports = { address: input(24), data: input(32), store: input(1), word: output(32) };
    const big = module("big", ports, (io, m) => {
      const words = m.memory("words", { width: 32, depth: 2 ** 24 });
      m.when(io.store, () => words.write(io.address, io.data));
      m.registered(io.word).set(words.read(io.address));
    });
    return simulate(big, async (bench) => {
      bench.set({ address: 2 ** 24 - 1, data: 0xfedcba98, store: 1 });
      await bench.tick();
      expect(bench.get("word")).toBe(0);
      await bench.tick();
      expect(bench.get("word")).toBe(0xfedcba98);
    });
  });

  test("runs a chain of 60,000 shared terms, and 65,536 bits", () => {
    const ports = { a: input(32), sum: output(32), wide: input(65_536), shifted: output(65_536) };
    const deep = module("deep", ports, (io) => {
      let sum = io.a;
      for (let link = 0; link < 60_000; link++) sum = sum.add(sum.shr(3));
      io.sum.set(sum);
      io.shifted.set(io.wide.mul(io.wide).shr(io.a));
    });
    return simulate(deep, (bench) => {
      const wide = bench.random.bits(65_536);
      let sum = 12_345;
      bench.set({ a: sum, wide });
      for (let link = 0; link < 60_000; link++) sum = (sum + (sum >>> 3)) >>> 0;
      expect(bench.get("sum")).toBe(sum);
      expect(bench.get("shifted")).toBe(BigInt.asUintN(65_536, wide * wide) >> 12_345n);
    });
  });

  test("runs two domains of a module on one clock", () => {
    const joined = module("joined", { in: input(wordStream(8)), out: output(wordStream(8)) }, (io, m) => {
      m.instance(
        "queue",
        asyncFifo(8, 4),
        { in: io.in, out: io.out },
        { write: m.domain(), read: m.domain() },
      );
    });
    const items = Array.from({ length: 100 }, (_, data) => ({ data }));
    return simulate(joined, async (bench) => {
      bench.source("in", { stall: 0.4 }).send(items);
      expect(await bench.sink("out", { stall: 0.4 }).receive(100)).toEqual(items);
    });
  });
});
