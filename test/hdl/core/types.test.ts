// What the compiler and the linter catch before a design runs.
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { ESLint, type Linter } from "eslint";
import ts from "typescript";
import { expect, test } from "vitest";

const ROOT = fileURLToPath(new URL("../../..", import.meta.url));
/** Never written: it has this path so that the project's lint rules for hardware apply. */
const FILE = join(ROOT, "hdl/lib/sample.ts");

const RIGHT = [
  "io.out.set(io.a.add(io.b).xor(io.a));",
  "io.out.set(255);",
  "io.out.set(io.b.extend(8));",
  "io.out.set(io.some);",
  'm.instance("u", part, { in: io.b, pair: { x: io.go } }).out.and(io.b);',
  'm.machine("state", ["idle", "busy"]).go("busy");',
  "m.when(io.go, () => io.out.set(0));",
  "if (io.a.width > 4) io.out.set(0);",
];
const MISTYPED = [
  ["io.outt.set(0);", "'outt' does not exist"],
  ['m.instance("u", part, { inn: io.b, pair: { x: 0 } });', "'inn' does not exist"],
  ['m.instance("u", part, { pair: { x: 0 } });', "'in' is missing"],
  ['m.instance("u", part, { in: io.b, pair: {} });', "readonly x"],
  ['m.instance("u", part, { in: io.b, pair: { x: 0 } }).result.any();', "'result' does not exist"],
  ["io.out.set(io.b);", "width mismatch"],
  ["io.a.and(io.b);", "width mismatch"],
  ["io.out.set(io.a.eq(1));", "width mismatch"],
  ['m.reg("r", 4).set(io.a.add(1));', "width mismatch"],
  ["io.a.not().set(0);", "'set' does not exist"],
  ['m.machine("state", ["idle", "busy"]).go("bussy");', "bussy"],
];
const TESTED_IN_JAVASCRIPT = [
  "if (io.go) io.out.set(0);",
  "if (io.a.eq(1)) io.out.set(0);",
  "io.out.set(io.go ? 1 : 0);",
  "m.when(io.go && io.a.any(), () => io.out.set(0));",
  "m.when(io.go || io.a.any(), () => io.out.set(0));",
  "m.when(!io.go, () => io.out.set(0));",
];

const lines = [
  'import { input, module, output } from "../core/index.js";',
  'const part = module("part", { in: input(4), pair: input({ x: 1 }), out: output(4) }, () => {});',
  "const ports = { go: input(1), a: input(8), b: input(4), some: input(Math.min(8, 9)), out: output(8) };",
  'module("sample", ports, (io, m) => {',
  ...RIGHT,
  ...MISTYPED.map(([line]) => line),
  ...TESTED_IN_JAVASCRIPT,
  "});",
];
const text = lines.join("\n");
const options = { strict: true, lib: ["lib.es2023.d.ts"], module: ts.ModuleKind.NodeNext, types: [] };
const host = ts.createCompilerHost(options, true);
const { readFile } = host;
host.readFile = (name) => (name === FILE ? text : readFile(name));
const program = ts.createProgram([FILE], options, host);

test("the compiler refuses wrong names and literal widths, and nothing else", () => {
  const source = program.getSourceFile(FILE)!;
  const errors = program
    .getSemanticDiagnostics(source)
    .map(({ start, messageText }) => [
      lines[source.getLineAndCharacterOfPosition(start!).line],
      ts.flattenDiagnosticMessageText(messageText, " "),
    ]);
  expect(errors).toEqual(MISTYPED.map(([line, message]) => [line, expect.stringContaining(message)]));
});

test("the project's linter refuses a signal as a JavaScript condition", async () => {
  const overrideConfig: Linter.Config = {
    languageOptions: { parserOptions: { projectService: false, programs: [program] } },
  };
  const [{ messages }] = await new ESLint({ cwd: ROOT, overrideConfig }).lintText(text, { filePath: FILE });
  expect(messages.map(({ line }) => lines[line - 1])).toEqual(TESTED_IN_JAVASCRIPT);
});
