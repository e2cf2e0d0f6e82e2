import { type Sources, withSources } from "../../gen/synthesis/index.js";
import { runTool } from "../../gen/tools.js";
import type { Module } from "../../hdl/core/module.js";

/**
 * What `verilator --lint-only -Wall`, `iverilog -g2005` and Yosys's `check -assert` have against a design:
 * `expect(await lint(design)).toEqual([])`.
 */
export const lint = (design: Module | Sources): Promise<string[]> =>
  withSources(design, async ({ files, top }, folder) => {
    const commands = {
      verilator: ["--lint-only", "-Wall", "--top-module", top],
      iverilog: ["-g2005", "-s", top, "-o", `${folder}/lint.vvp`],
      yosys: ["-q", "-p", `hierarchy -check -top ${top}; proc; flatten; check -assert`],
    };
    const complaints: string[] = [];
    for (const [tool, args] of Object.entries(commands)) {
      const { ok, stdout, stderr } = await runTool(tool, [...args, ...files]);
      if (!ok) complaints.push(`${tool}: ${stderr}${stdout}`);
    }
    return complaints;
  });
