import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { prove, type ProveOptions } from "../../gen/formal/prove.js";
import { blackBox, input, type Module, module, output } from "../../hdl/core/index.js";

const verdicts = async (top: Module, options?: ProveOptions) => {
  const { passed, checks } = await prove(top, options);
  const each = checks.map(({ name, verdict, clocks }) => [name, `${verdict} ${clocks ?? ""}`.trim()]);
  return { passed, ...Object.fromEntries(each) };
};

/** Counts enabled clocks up to 5, and claims to stay below `limit`. */
const counting = (limit: number, { assumeIdle = false } = {}) =>
  module("counting", { enable: input(1), count: output(3) }, (io, m) => {
    const count = m.registered(io.count, { reset: 0 });
    m.when(io.enable.and(count.lt(5)), () => count.set(count.add(1)));
    m.assert("stays_low", count.lt(limit));
    m.cover("gets_to_two", count.eq(2));
    if (assumeIdle) m.assume("idle", io.enable.not());
  });

describe.each(["abc", "z3"] as const)("%s", (engine) => {
  test("proves what holds", async () => {
    expect(await verdicts(counting(6), { engine, depth: 4 })).toEqual({
      passed: true,
      stays_low: "proved",
      gets_to_two: "reached 3",
    });
  });

  test("finds what does not", async () => {
    expect(await verdicts(counting(4), { engine, depth: 6 })).toMatchObject({
      passed: false,
      stays_low: "failed 5",
    });
  });
});

test("a bound passes only where it was asked for", async () => {
  const shallow = { stays_low: "bounded 3", gets_to_two: "reached 3" };
  expect(await verdicts(counting(5), { depth: 3, bounded: true })).toEqual({ passed: true, ...shallow });
  expect(await verdicts(counting(5), { depth: 3, engine: "z3" })).toEqual({ passed: false, ...shallow });
});

test("an assumption that makes a proof empty is shown up by the cover", async () => {
  expect(await verdicts(counting(1, { assumeIdle: true }))).toEqual({
    passed: false,
    stays_low: "proved",
    gets_to_two: "unreachable",
  });
});

test("clocks keep no ratio", async () => {
  const race = module("race", {}, (_, m) => {
    const [a, b] = ["a", "b"].map((name) => m.within(name, () => m.reg(`${name}_count`, 3, { reset: 0 })));
    for (const count of [a, b]) count.set(count.add(1));
    m.within("a", () => m.cover("a_runs_alone", a.eq(7).and(b.eq(0))));
    m.within("b", () => m.assert("in_step", a.eq(b)));
  });
  expect(await verdicts(race)).toMatchObject({
    a_runs_alone: "reached 8",
    in_step: expect.stringMatching(/^failed/),
  });
});

test.each(["a register", "a memory", "a black box"])("%s with no start may hold anything", async (source) => {
  const top = module("unknown", { write: input(1) }, (io, m) => {
    const [kept, words] = [m.reg("kept", 1), m.memory("words", { width: 1, depth: 2 })];
    m.when(io.write, () => (kept.set(0), words.write(0, 0)));
    const { level } = m.instance("pad", blackBox("pad_cell", { level: output(1) }), {});
    m.assert(
      "is_low",
      { "a register": kept, "a memory": words.read(0), "a black box": level }[source]!.not(),
    );
  });
  expect(await verdicts(top)).toMatchObject({ is_low: "failed 1" });
});

test("a memory starts with its initial words", async () => {
  const top = module("squares", { at: input(2) }, (io, m) => {
    const word = m.memory("words", { width: 4, depth: 4, init: [0, 1, 4, 9] }).read(io.at);
    m.assert("is_below_ten", word.lt(10));
    m.cover("is_nine", word.eq(9));
  });
  expect(await verdicts(top)).toMatchObject({ is_below_ten: "proved", is_nine: "reached 1" });
});

describe("the command", () => {
  const folder = mkdtempSync(join(tmpdir(), "scanout-test-"));
  afterAll(() => rmSync(folder, { recursive: true }));
  const run = (...args: string[]) =>
    spawnSync(process.execPath, [resolve("cli/scanout.js"), "prove", ...args], {
      encoding: "utf8",
      cwd: folder,
    });

  test("names a failed check and its line, and leaves a VCD", () => {
    const lines = [
      'import { input, module } from "scanout";',
      'const inner = module("inner", { a: input(4) }, (io, m) => {',
      '  m.assert("not_nine", m.stage("seen", io.a, { reset: 0 }).ne(9));',
      "});",
      'export default module("mine", { a: input(4) }, (io, m) => void m.instance("part", inner, io));',
    ];
    writeFileSync(join(folder, "mine.ts"), lines.join("\n"));
    const { status, stdout } = run("mine.ts");
    expect([status, stdout]).toEqual([
      1,
      expect.stringMatching(/part\.not_nine +FAILS at clock 2 .*mine\.ts:3\b/),
    ]);
    const vcd = readFileSync(join(folder, "out/prove/mine.part.not_nine.vcd"), "utf8");
    const code = (name: string): string => new RegExp(`wire \\d+ (\\S+) ${name} `).exec(vcd)![1];
    expect(vcd.split("#20\n")[1].split("\n")).toEqual(
      expect.arrayContaining([`b1001 ${code("seen")}`, `1${code("clk")}`]),
    );
  });

  test("proves a block of the kit", () => {
    const { status, stdout } = run("fifo", "--param", "depth=3");
    expect([status, stdout]).toEqual([
      0,
      expect.stringMatching(/keeps_order +proved for all time \(ABC pdr\)/),
    ]);
  });

  test.each([
    [["counter"], /counter has no proof/],
    [["counter", "--streams"], /sends no stream/],
    [["fifo", "--depth", "deep"], /--depth.*'deep'.*whole number from 1/],
  ])("refuses %j", (args, message) => {
    expect(run(...args)).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
  });
});
