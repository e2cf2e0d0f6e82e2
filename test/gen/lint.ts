import { type Sources, withSources } from "../../gen/synthesis/index.js";
import { runTool } from "../../gen/tools.js";
import type { Module } from "../../hdl/core/module.js";

const LINTERS = {
  verilator: (top: string) => ["--lint-only", "-Wall", "--top-module", top],
  iverilog: (top: string) => ["-g2005", "-Wall", "-t", "null", "-s", top],
  // Yosys warns of its own limits at every `z`, which a memory's data pins cannot do without.
  yosys: (top: string) => [
    "-q",
    "-w",
    "limited support for tri-state",
    "-p",
    `hierarchy -check -top ${top}; proc; flatten; check -assert`,
  ],
};

/** What the tools have against a design, warnings included. `only` names the tools to run, with more arguments. */
export const lint = (
  design: Module | Sources,
  only: Partial<Record<keyof typeof LINTERS, string[]>> = { verilator: [], iverilog: [], yosys: [] },
): Promise<string[]> =>
  withSources(design, async ({ files, top }) => {
    const complaints: string[] = [];
    for (const [tool, more] of Object.entries(only)) {
      const { ok, stdout, stderr } = await runTool(tool, [...LINTERS[tool](top), ...more, ...files]);
      if (!ok || /warning/i.test(stdout + stderr)) complaints.push(`${tool}: ${stderr}${stdout}`);
    }
    return complaints;
  });
