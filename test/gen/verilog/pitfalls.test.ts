// Faults that other hardware languages have had. The refusals among them are in test/hdl/core/refusals.test.ts.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { runTool } from "../../../gen/tools.js";
import { toVerilog } from "../../../gen/verilog/index.js";
import * as hdl from "../../../hdl/core/index.js";
import { constant, input, module, output, signed } from "../../../hdl/core/index.js";
import { counter } from "../../../hdl/lib/counter.js";
import { ENGINES, simulate, type Testbench } from "../../../sim/testbench/index.js";
import { lint } from "../lint.js";
import { withFiles } from "./tools.js";

const ramPorts = { write: input(1), address: input(8), data: input(16), word: output(16) };

const ram = module("ram", ramPorts, (io, m) => {
  const words = m.memory("words", { width: 16, depth: 256, init: [] });
  m.registered(io.word).set(words.read(io.address));
  m.when(io.write, () => words.write(io.address, io.data));
});

async function checkOldWordIsRead(bench: Testbench<typeof ramPorts>): Promise<void> {
  const read = [];
  for (const [write, data] of [1, 1, 0, 0].map((write, at) => [write, 0x1111 * (at + 1)])) {
    bench.set({ write, address: 7, data });
    await bench.tick();
    read.push(bench.get("word"));
  }
  expect(read).toEqual([0, 0x1111, 0x2222, 0x2222]);
}

const ports = {
  ...{ a: input(8), b: input(8), c: input(8), s: input(signed(8)), wide: input(16) },
  ...{ amount: input(14), dword: input(32), big: input(64), by: input(32) },
  grouped: output({ difference: 8, equal: 1 }),
  minus_one: output(signed(8)),
  filled: output(8),
  beside: output({ sum: 16, shifted: 16, equal: 1, inverted: 16 }),
  left: output([5, 32, 64]),
  right: output([5, 32, 64, signed(8)]),
  bounded: output(32),
  huge: output([8, 8]),
  single: output({ count: 1, wrap: 1 }),
  steady: output(8),
  decoded: output(8),
  ...ramPorts,
};

const shifter = module("shifter", { a: input(8), by: input(64), out: output(8) }, (io) =>
  io.out.set(io.a.shl(io.by)),
);

const pitfalls = module("pitfalls", ports, (io, m) => {
  const { a, b, c, s, wide, amount } = io;
  hdl.connect(io.grouped, { difference: a.sub(b.sub(c)), equal: a.eq(b.and(c)) });
  io.minus_one.set(-1);
  io.filled.set(s.shr(amount).asUnsigned().xor(0x0f));
  hdl.connect(io.beside, {
    sum: wide.add(a.add(b)),
    shifted: wide.add(a.shl(4)),
    equal: wide.eq(a.add(b)),
    inverted: wide.add(a.not()),
  });
  const shifted = [a.truncate(5), io.dword, io.big];
  hdl.connect(io.left, shifted.map((value) => value.shl(amount)) as never);
  hdl.connect(io.right, [...shifted, s].map((value) => value.shr(amount)) as never);
  io.bounded.set(io.dword.shl(io.by));
  hdl.connect(io.huge, [a.shl(2 ** 40), m.instance("tied", shifter, { a, by: 2 ** 40 }).out]);
  m.instance("ones", counter(1), { enable: 1, ...io.single });

  const fixed = m.wire("fixed", 8);
  fixed.set(5);
  m.when(fixed.eq(5), () => io.steady.set(fixed.add(constant(37, 8)))).otherwise(() => io.steady.set(0));
  m.switch(
    a.truncate(2),
    [0, 1, 2, 3].map((at) => [at, () => io.decoded.set(10 + at)]),
  );
  m.instance("memory", ram, { write: io.write, address: io.address, data: io.data, word: io.word });
});

describe.each(ENGINES)("on %s", (engine) => {
  const on = (name: string, body: (bench: Testbench<typeof ports>) => unknown): void =>
    test(name, () => simulate(pitfalls, body, { engine, resetClocks: 0 }).then(() => {}));

  on("logic whose inputs never change has its value at time 0", (bench) => {
    expect([bench.get("steady"), bench.get("decoded"), bench.get("minus_one")]).toEqual([42, 10, -1]);
  });

  on("grouping survives", (bench) => {
    bench.set({ a: 4, b: 6, c: 5 });
    expect(bench.get("grouped")).toEqual({ difference: 3, equal: 1 });
  });

  on("the sign fill survives an unsigned neighbour", (bench) => {
    bench.set({ s: -128, amount: 3 });
    expect(bench.get("filled")).toBe(0xff);
  });

  on("a wide neighbour never changes a width", (bench) => {
    bench.set({ a: 0xf1, b: 0x20, wide: 0x11 });
    expect(bench.get("beside")).toEqual({ sum: 0x22, shifted: 0x21, equal: 1, inverted: 0x1f });
  });

  on("a shift amount never wraps", (bench) => {
    bench.set({ a: 0xff, s: -2, dword: 2 ** 32 - 1, big: 2n ** 64n - 1n, amount: 32 });
    expect(bench.get("left")).toEqual([0, 0, 0xffffffff00000000n]);
    expect(bench.get("right")).toEqual([0, 0, 0xffffffffn, -1]);
    for (const amount of [64, 65, 256, 8193]) {
      bench.set({ amount });
      expect([...bench.get("left"), ...bench.get("right")]).toEqual([0, 0, 0n, 0, 0, 0n, -1]);
    }
    expect(bench.get("huge")).toEqual([0, 0]);
  });

  on("a shift by a 32-bit signal keeps 32 bits", (bench) => {
    const results = [31, 32, 2 ** 31, 2 ** 32 - 1].map(
      (by) => (bench.set({ dword: 3, by }), bench.get("bounded")),
    );
    expect(results).toEqual([2 ** 31, 0, 0, 0]);
  });

  on("a counter of modulus 1 wraps at every clock", async (bench) => {
    await bench.reset();
    for (let clock = 0; clock < 3; clock++, await bench.tick())
      expect(bench.get("single")).toEqual({ count: 0, wrap: 1 });
  });

  on("a read of the address being written gives the old word", (bench) => checkOldWordIsRead(bench as never));
});

test("their Verilog is clean, and -1 is 8'hff", async () => {
  expect(await lint(pitfalls)).toEqual([]);
  expect(toVerilog(pitfalls).get("pitfalls.v")).toContain("assign minus_one = 8'hff;");
});

test("a read gives the old word after synthesis to an iCE40 block RAM", () =>
  withFiles(toVerilog(ram), async (cwd) => {
    const script = `read_verilog ram.v; synth_ice40 -top ram -run :map_ffram; select -assert-count 1 t:SB_RAM40_4K;
      opt_clean; write_verilog -noattr ram.v; write_file cells.v +/ice40/cells_sim.v`;
    expect(await runTool("yosys", ["-q", "-p", script.replace("\n", "")], { cwd })).toMatchObject({
      ok: true,
    });
    const cells = readFileSync(join(cwd, "cells.v"), "utf8");
    writeFileSync(join(cwd, "cells.v"), `\`define NO_ICE40_DEFAULT_ASSIGNMENTS\n${cells}`);
    await simulate(ram, checkOldWordIsRead, { engine: "icarus", rtl: cwd });
  }));

test("a chain of 100,000 ORs overflows no stack, and has lines of readable length", async () => {
  const chain = module("chain", { bits: input(16), last: input(1), out: output(1) }, (io) => {
    const bits = io.bits.split();
    io.out.set(
      hdl.anyOf(
        io.last,
        Array.from({ length: 100_000 }, (_, at) => bits[at % 16]),
      ),
    );
  });
  const lines = toVerilog(chain).get("chain.v")!.split("\n");
  expect(lines.filter((line) => line.length > 120)).toEqual([]);
  await simulate(chain, (bench) => {
    const given = [{}, { last: 1 }, { last: 0, bits: 0x8000 }];
    expect(given.map((inputs) => (bench.set(inputs), bench.get("out")))).toEqual([0, 1, 1]);
  });
});
