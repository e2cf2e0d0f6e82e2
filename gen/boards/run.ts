// Runs a project's tools, as far as they are installed, and reads what they report.
import { existsSync, readFileSync } from "node:fs";
import { dirname } from "node:path";
import { InputError } from "../../hdl/core/errors.js";
import type { Output } from "../output.js";
import { type ClockTiming, readRouting } from "../synthesis/nextpnr.js";
import type { Gates } from "../synthesis/yosys.js";
import { findTool, firstErrors, runTool } from "../tools.js";
import { NETLIST, type Project, ROUTING } from "./family.js";
import { FAMILIES, synthesisStep } from "./index.js";

export interface BuildReport {
  /** The first tool that is not installed. */
  missing?: string;
  bitstream?: string;
  /** The files that the tools wrote. */
  made?: string[];
  clocks?: Record<string, ClockTiming>;
  /** By type, after synthesis. */
  cells?: Record<string, number>;
  /** By kind of site, after placement. */
  utilization?: ReturnType<typeof readRouting>["utilization"];
}

function refuseIfOver({ top, board }: Project, what: string, used: number, available: number): void {
  if (used > available)
    throw new InputError(
      `${top} does not fit: it needs ${used} ${what}, and ${board.device} has ${available}; build it smaller with --param`,
    );
}

function countCells(project: Project, gates: Gates): Record<string, number> {
  const types = Object.values(gates.cells).map(({ type }) => type);
  const { sizes } = FAMILIES[project.board.family];
  for (const [kind, what] of [
    ["luts", "LUTs"],
    ["rams", "block RAMs"],
  ] as const)
    refuseIfOver(
      project,
      what,
      types.reduce((sum, type) => sum + (sizes[kind][type] ?? 0), 0),
      project.board.capacity[kind],
    );
  const cells: Record<string, number> = {};
  for (const type of types.sort()) cells[type] = (cells[type] ?? 0) + 1;
  return cells;
}

/** nextpnr calls a net by any one of its names. */
function clockName({ rates }: Project, { netnames }: Gates, net: string): string {
  const isNet = (name: string): boolean => netnames[name]?.bits[0] === netnames[net]?.bits[0];
  return Object.keys(rates).find((name) => isNet(`${name}_clk`)) ?? net;
}

/** Stops before the bitstream if timing is missed; the report's `clocks` show that. */
export async function runProject(
  project: Project,
  output: Output,
  secondsEach: number,
  onStep?: (tool: string) => void,
): Promise<BuildReport> {
  const report: BuildReport = {};
  let gates: Gates | undefined;
  const family = FAMILIES[project.board.family];
  const checks = family.standalone && !findTool("yosys") ? [] : [synthesisStep];
  const steps = [...checks, ...family.steps(project)];
  for (const {
    command: [tool, ...args],
    makes,
  } of steps) {
    if (!findTool(tool)) return { ...report, missing: tool };
    onStep?.(tool);
    const paths = Object.fromEntries(makes.map((name) => [name, output.pathFor(name)]));
    const routes = makes.includes(ROUTING);
    const result = await runTool(tool, [...args, ...(routes ? ["--timing-allow-fail"] : [])], {
      cwd: dirname(paths[makes[0]]),
      timeout: 1000 * secondsEach,
    });
    if (result.timedOut)
      throw new InputError(
        `${tool} had not finished ${project.top} after ${secondsEach} s; a nearly full part may never place: build it smaller with --param, or raise --timeout`,
      );
    if (!result.ok && existsSync(paths["nextpnr.log"] ?? "")) {
      for (const [, site, used, available] of readFileSync(paths["nextpnr.log"], "utf8").matchAll(
        /(\w+): +(\d+)\/ *(\d+) +\d+%/g,
      ))
        refuseIfOver(project, site, Number(used), Number(available));
    }
    if (!result.ok) throw new InputError(`${tool} cannot build ${project.top}: ${firstErrors(result, 2)}`);

    report.made = [...(report.made ?? []), ...makes];
    if (makes.includes(NETLIST)) {
      gates = (JSON.parse(readFileSync(paths[NETLIST], "utf8")) as { modules: Record<string, Gates> })
        .modules[project.top];
      report.cells = countCells(project, gates);
    }
    if (routes) {
      const { clocks, utilization } = readRouting(paths[ROUTING]);
      report.clocks = Object.fromEntries(
        Object.entries(clocks).map(([net, timing]) => [clockName(project, gates!, net), timing]),
      );
      report.utilization = utilization;
      if (missedClocks(report).length > 0) return report;
    }
  }
  return { ...report, bitstream: steps.at(-1)!.makes.at(-1) };
}

export const missedClocks = ({ clocks = {} }: BuildReport): [string, ClockTiming][] =>
  Object.entries(clocks).filter(([, { requiredMHz, achievedMHz }]) => achievedMHz < requiredMHz);
