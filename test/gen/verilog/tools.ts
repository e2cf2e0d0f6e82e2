import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { runTool } from "../../../gen/tools.js";
import { toVerilog } from "../../../gen/verilog/index.js";
import type { Module } from "../../../hdl/core/index.js";

/** Runs `use` with a temporary folder that holds `files`. */
export async function withFiles<T>(
  files: Iterable<[name: string, text: string]>,
  use: (folder: string) => Promise<T>,
): Promise<T> {
  const folder = mkdtempSync(join(tmpdir(), "scanout-test-"));
  try {
    for (const [name, text] of files) writeFileSync(join(folder, name), text);
    return await use(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

const LINTERS = {
  verilator: (top: string) => ["--lint-only", "-Wall", "--top-module", top],
  iverilog: (top: string) => ["-g2005", "-Wall", "-t", "null", "-s", top],
  yosys: (top: string) => ["-q", "-p", `hierarchy -check -top ${top}; proc; check -assert`],
};
type Linter = keyof typeof LINTERS;

/** What the tools have against a design's Verilog: nothing, if it is clean. */
export function complaints(top: Module, tools = Object.keys(LINTERS) as Linter[]): Promise<string> {
  const files = toVerilog(top);
  return withFiles(files, async (cwd) => {
    let text = "";
    for (const tool of tools) {
      const { ok, stdout, stderr } = await runTool(tool, [...LINTERS[tool](top.name), ...files.keys()], {
        cwd,
      });
      if (!ok || /warning/i.test(stdout + stderr)) text += `${tool}: ${stdout}${stderr}`;
    }
    return text;
  });
}
