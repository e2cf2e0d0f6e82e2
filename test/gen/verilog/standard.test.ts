import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { runTool } from "../../../gen/tools.js";
import { toVerilog } from "../../../gen/verilog/index.js";
import { blackBox, cat, input, type Module, module, output, pick } from "../../../hdl/core/index.js";
import { counter } from "../../../hdl/lib/counter.js";
import { simulate } from "../../../sim/testbench/index.js";
import { sample } from "./sample.js";
import { lint } from "../lint.js";
import { withFiles } from "./tools.js";

const pathOf = (relative: string): string => fileURLToPath(new URL(relative, import.meta.url));
const textOf = (top: Module): string => toVerilog(top).get(`${top.name}.v`)!;

test("a design reads as its author wrote it, and is clean", async () => {
  await expect(textOf(sample())).toMatchFileSnapshot("sample.v");
  expect(await lint(sample())).toEqual([]);
});

test("the bytes are the same whatever was built before, and under tsx as under vitest", async () => {
  const files = toVerilog(sample());
  toVerilog(sample(true));
  expect(toVerilog(sample())).toEqual(files);
  await withFiles([], async (cwd) => {
    const args = [pathOf("../../../cli/scanout.js"), "gen", pathOf("sample.ts"), "-o", "."];
    expect(await runTool(process.execPath, args, { cwd })).toMatchObject({ ok: true });
    for (const [name, text] of files) expect(readFileSync(join(cwd, name), "utf8")).toBe(text);
  });
});

test("an unrelated port, register and instance leave all other text the same", () => {
  const [before, after] = [sample(), sample(true)].map((top) =>
    textOf(top)
      .split("\n")
      .filter((line) => !line.includes("unused")),
  );
  let kept = 0;
  for (const line of after) if (line === before[kept]) kept++;
  expect(before.slice(kept)).toEqual([]);
  expect(after.length - before.length).toBeLessThan(20);
});

test("a long chain of choices has a line for each, and masks show their bits", () => {
  const top = module(
    "choices",
    { index: input(2), long_name_of_an_input: input(6), out: output(6) },
    (io) => {
      const value = io.long_name_of_an_input;
      io.out.set(
        pick(io.index, [
          value.and(0b110000),
          value.shr(2),
          cat(value.bit(0), value.bit(5)).extend(4).extend(6),
        ]),
      );
    },
  );
  expect(textOf(top)).toContain(`
    assign out = index[1] ? {4'd0, long_name_of_an_input[0], long_name_of_an_input[5]}
        : index[0] ? (long_name_of_an_input >> 2)
        : (long_name_of_an_input & 6'b110000);
`);
});

const AWKWARD = [
  "ends */ endmodule /* here",
  "two\nassign out = 0;\rassign out = 0;\u2028assign out = 0;",
  '`include "missing.v"',
  "verilator lint_off NOSUCHRULE",
  "synthesis translate_off",
  "a last backslash \\",
  'quote " percent %d nul \0 escape \x1b reversed \u202e Größe 画面',
  `${"long ".repeat(23)}verilator public`,
];

test("comments stay comments", async () => {
  const commented = (docs: readonly string[]) =>
    module(
      "commented",
      { in: input(1, docs.join("\n")), out: output(1) },
      (io, m) =>
        io.out.set(AWKWARD.reduce((last, _, at) => m.stage(`r${at}`, last, { doc: docs[at] }), io.in)),
      docs.join(" "),
    );
  const code = (top: Module): string[] =>
    textOf(top)
      .split("\n")
      .filter((line) => !/^\s*(\/\/|$)/.test(line));
  const top = commented(AWKWARD);
  expect(code(top)).toEqual(code(commented([])));
  expect(textOf(top)).toContain("Größe 画面");
  expect(textOf(top)).not.toMatch(/[^\P{Cc}\n]|[\u202e\u2028]|\\$|\/\/\s*(verilator|synthesis)/mu);
  expect(await lint(top)).toEqual([]);
});

test("a black box's strings arrive byte for byte", async () => {
  const text = AWKWARD.join(" : ");
  const bytes = Buffer.from(text);
  const ports = { out: output(8 * bytes.length) };
  const box = blackBox("box", ports, { parameters: { TEXT: text }, attributes: { NOTE: text } });
  const top = module("boxed", ports, (io, m) => void m.instance("u", box, io));
  const source = `module box #(parameter TEXT = "") (output [${8 * bytes.length - 1}:0] out); assign out = TEXT; endmodule`;
  const got = await withFiles([["box.v", source]], (folder) =>
    simulate(top, (bench) => bench.get("out"), { engine: "icarus", sources: [join(folder, "box.v")] }),
  );
  expect(got).toBe(BigInt(`0x${bytes.toString("hex")}`));
});

test("awkward names are legal, and made-up names keep out of their way", async () => {
  const long = "n".repeat(200);
  const ports = { a: input(4), unused: input(1), out_sum: input(1), out: output(2), _x__y: output(1) };
  const top = module("names", ports, (io, m) => {
    io.out.set(io.a.add(1).slice(3, 2));
    const state = m.machine("valid", ["sum", "other"]);
    state.go("sum");
    const valid = m.named("template", state.is("other"));
    io._x__y.set(m.instance("count", counter(2), { enable: m.named(long, valid.xor(io.out_sum)) }).wrap);
    m.cover(`c${long.slice(140)}`, io.a.eq(1));
  });
  expect(await lint(top)).toEqual([]);
  await simulate(
    top,
    async (bench) => {
      bench.set({ a: 1 });
      await bench.tick(2);
      expect(Object.values(bench.covers())).toEqual([2]);
    },
    { engine: "icarus" },
  );
});

test("Icarus runs a shift of a fixed word of a memory, and a shift by one", async () => {
  const top = module("fixed_word", { by: input(4), out: output([4, 4]) }, (io, m) => {
    const rom = m.memory("rom", { width: 4, depth: 2, init: [2, 8] });
    io.out[0].set(rom.read(1).asSigned().shr(io.by).asUnsigned());
    io.out[1].set(io.by.shl(rom.read(0)));
  });
  const got = await simulate(top, (bench) => bench.get("out"), { engine: "icarus", inputs: { by: 1 } });
  expect(got).toEqual([12, 4]);
});
