// Edits a copy of a system's TypeScript, and looks at what that does to its Verilog.
import { execFileSync } from "node:child_process";
import { cpSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { contents } from "../cli/run.js";
import { compared, edited, type Edit } from "../sim/diff/fixtures.js";
import { studio } from "../sim/harness/fixtures.js";

const SOURCE = "hdl/systems/overlay/select.ts";
const { folder } = studio();

beforeAll(() => {
  for (const path of ["cli", "gen", "hdl", "sim", "package.json", "tsconfig.json"])
    cpSync(path, join(folder, path), { recursive: true });
  symlinkSync(resolve("node_modules"), join(folder, "node_modules"));
});

test.each<[string, Edit, string[], number]>([
  ["changing a constant", [".eq(0)", ".eq(1)"], [], 2],
  [
    "adding a register",
    ["allOf(key.enable,", 'allOf(m.stage("keying", key.enable),'],
    ["register keying"],
    4,
  ],
  [
    "adding an instance",
    [
      "const inWindow",
      'm.instance("border", rectangle(sizeBits - 1), { beam: io.beam, bounds: { ...window, ...window_size } }); const inWindow',
    ],
    ["instance border"],
    19,
  ],
])("%s changes a few lines of one module, and renames nothing", async (_, edit, added, mostLines) => {
  writeFileSync(join(folder, SOURCE), edited({ source: readFileSync(SOURCE, "utf8") }, edit).source);
  execFileSync(process.execPath, ["cli/scanout.js", "gen", "overlay", "-o", "out"], { cwd: folder });
  const { modules, registers } = await compared(contents("gen/rtl/overlay"), contents(join(folder, "out")));
  const touched = modules.filter(({ diff }) => diff.length > 0);
  expect(touched.map(({ name }) => name)).toEqual(["overlay_select"]);
  expect(registers).toEqual([]);
  const [{ changes, diff }] = touched;
  expect(changes.map(({ kind, name }) => `${kind} ${name}`)).toEqual(added);
  const marked = (mark: string): string[] => diff.filter((line) => line[0] === mark);
  expect(marked("+").length + marked("-").length).toBeLessThanOrEqual(mostLines);
  const namesIn = (lines: string[]): string[] => lines.join(" ").match(/(?<!['\w])[a-z]\w*/g) ?? [];
  expect(namesIn(marked("+"))).toEqual(expect.arrayContaining(namesIn(marked("-"))));
});
