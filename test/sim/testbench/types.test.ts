import { fileURLToPath } from "node:url";
import ts from "typescript";
import { expect, test } from "vitest";

const RIGHT = [
  'bench.set({ in: { valid: true, data: 3 }, wide: 1n }); bench.set("out.ready", 1);',
  'bench.get("out.data") satisfies number; bench.get("wide") satisfies bigint;',
  'bench.source("in").send([{ data: 1 }]); (await bench.sink("out").receive(1))[0].data satisfies number;',
];
const WRONG = [
  "bench.set({ inn: {} });",
  "bench.set({ in: { date: 1 } });",
  'bench.get("out.date");',
  'bench.get("wide") satisfies number;',
  'bench.source("in").send([{ date: 1 }]);',
  'bench.waves(["wider"]);',
];

test("the compiler knows a design's ports, and refuses a wrong name or type", () => {
  const lines = [
    'import { input, module, output } from "../../../hdl/core/index.js";',
    'import { wordStream } from "../../../hdl/lib/stream.js";',
    'import { simulate } from "../../../sim/testbench/testbench.js";',
    "const ports = { in: input(wordStream(8)), out: output(wordStream(8)), wide: input(64) };",
    'void simulate(module("sample", ports, () => {}), async (bench) => {',
    ...RIGHT,
    ...WRONG,
    "});",
  ];
  // It is never written.
  const file = fileURLToPath(new URL("sample.ts", import.meta.url));
  const options = { strict: true, lib: ["lib.es2023.d.ts"], module: ts.ModuleKind.NodeNext, types: [] };
  const disk = ts.createCompilerHost(options);
  const getSourceFile = (name, version) =>
    name === file ? ts.createSourceFile(name, lines.join("\n"), version) : disk.getSourceFile(name, version);
  const program = ts.createProgram([file], options, { ...disk, getSourceFile });
  const source = program.getSourceFile(file);
  const refused = program
    .getSemanticDiagnostics(source)
    .map(({ start }) => lines[source.getLineAndCharacterOfPosition(start).line]);
  expect(refused).toEqual(WRONG);
});
