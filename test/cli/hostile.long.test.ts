// Every path that a user chooses holds shell, Tcl, make, HTML, URL and Verilog syntax, and stays a name.
import { mkdirSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { afterEach, expect, test } from "vitest";
import { smallMode } from "../sim/harness/fixtures.js";
import { rgbPng, scratch } from "../sim/media/fixtures.js";
import { contents, scanoutIn } from "./run.js";

const NAME = "-é $(touch ran) `touch ran`; [exec touch ran] <script>'\"&%s%20#* (x)";
const { folder, put } = scratch();
const cwd = join(folder, NAME);
const inside = (name: string, content: string | Buffer) => (put(join(NAME, name), content), `./${name}`);
const TMPDIR = join(cwd, "temporary");
mkdirSync(TMPDIR, { recursive: true });
const run = (...args: string[]) => scanoutIn({ cwd, env: { TMPDIR } }, ...args);
const fine = { status: 0, stderr: "" };

const scene = inside(
  `${NAME}.json`,
  JSON.stringify({
    system: "overlay",
    mode: smallMode(4, 2),
    video: { source: inside(`${NAME}.png`, rgbPng(2, [0xff0000, 0x00ff00])) },
  }),
);
const design = inside(
  `${NAME}.ts`,
  `import { connect, module, output } from "scanout";
  const screen = { hsync: 1, vsync: 1, de: 1, red: 8, green: 8, blue: 8 };
  /** Black. */
  export default module("mine", { screen: output(screen) }, (io, m) => {
    const odd = m.reg("odd", 1, { reset: 0 });
    odd.set(odd.not());
    m.assert("even", odd.not());
    connect(io.screen, { hsync: odd, vsync: 0, de: 0, red: 0, green: 0, blue: 0 });
  });`,
);

afterEach(() => {
  expect(readdirSync(folder, { recursive: true }).filter((path) => /(^|\/)ran$/.test(path))).toEqual([]);
});

test("cosim runs Verilog from such a folder, traces into another, and escapes its page", () => {
  const small = ["videoWords=64", "graphicsWords=64", "yuv=false"].flatMap((pair) => ["--param", pair]);
  expect(run("gen", scene, "-o", `${NAME} rtl`, ...small)).toMatchObject(fine);
  const flags = ["--rtl", `${NAME} rtl`, "--engine", "icarus", "--trace", "--animation"];
  expect(run("cosim", scene, "-o", NAME, ...flags)).toMatchObject(fine);
  const files = contents(join(cwd, NAME));
  expect(files["trace.vcd"]).toContain("$enddefinitions");
  expect(files["report.html"]).toContain("&lt;script&gt;&#39;&quot;&amp;");
  expect(files["report.html"]).not.toContain("<script");
});

test("build takes a design and a board, and neither name reaches a script", () => {
  const board = inside(`${NAME} b.json`, JSON.stringify({ extends: "arty-a7", summary: `\n${NAME}\n` }));
  expect(run("build", design, "--board", board, "--sources-only", "-o", "built")).toMatchObject(fine);
  const files = contents(join(cwd, "built"));
  expect(files["mine.v"]).toContain("// Black.");
  expect(Object.entries(files).flat().join("\n")).not.toMatch(/touch ran/);
});

test("prove names the line of a failure", () => {
  const { status, stdout } = run("prove", design, "-o", `${NAME} proof`);
  expect([status, stdout]).toEqual([1, expect.stringContaining(`${NAME}.ts:7`)]);
});

test("diff proves a difference between such folders and files, and escapes its page", () => {
  const side = (name: string, value: string) => {
    inside(
      `${NAME} ${name}/${NAME}.v`,
      `module m(input a, output b);\nassign b = ${value}; // ${NAME}\nendmodule\n`,
    );
    return `./${NAME} ${name}`;
  };
  const { status, stdout } = run("diff", side("old", "a"), side("new", "!a"), "--prove", "--html");
  expect([status, stdout]).toEqual([1, expect.stringMatching(/different[^]*&lt;script&gt;/)]);
  expect(stdout).not.toContain("<script");
});

test("a terminal's control codes in a scene are shown, not obeyed", () => {
  const codes = inside("codes.json", JSON.stringify({ system: "overlay", video: { source: "\x1b[2J\x9b" } }));
  expect(run("sim", codes, "-o", "none").stderr).toContain("cannot find \\x1b[2J\\x9b");
});
