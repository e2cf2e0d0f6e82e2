// Reads Verilog with Yosys, and gives back its JSON netlist.
import { constants } from "node:buffer";
import { readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../../hdl/core/errors.js";
import { firstErrors, inScratch, runTool, type ToolOptions } from "../tools.js";

/** A net's number within its module, or a constant. */
export type Wire = number | "0" | "1" | "x" | "z";
type Properties = Readonly<Record<string, string | undefined>>;

export interface Cell {
  readonly type: string;
  readonly parameters: Properties;
  readonly attributes: Properties;
  readonly connections: Readonly<Record<string, readonly Wire[]>>;
}

export interface YosysModule {
  readonly attributes: Properties;
  readonly parameter_default_values?: Properties;
  readonly ports: Readonly<
    Record<string, { direction: "input" | "output" | "inout"; bits: readonly Wire[]; signed?: number }>
  >;
  readonly cells: Readonly<Record<string, Cell>>;
  readonly netnames: Readonly<
    Record<string, { hide_name: number; bits: readonly Wire[]; attributes: Properties }>
  >;
}

export type Modules = ReadonlyMap<string, YosysModule>;

export const numberIn = (cell: Cell, parameter: string): number => parseInt(cell.parameters[parameter]!, 2);

export const isMemory = (cell: Cell): boolean => cell.type === "$mem_v2";

/** Declared as one, or a stub: it has ports and nothing else. */
export function isBlackBox({ attributes, cells, ports }: YosysModule): boolean {
  const [inputs, outputs] = ["input", "output"].map((wanted) =>
    Object.values(ports).flatMap(({ direction, bits }) => (direction === wanted ? bits : [])),
  );
  const isEmpty =
    Object.keys(cells).length === 0 &&
    outputs.every((wire) => typeof wire === "number" && !inputs.includes(wire));
  return "blackbox" in attributes || (isEmpty && inputs.length + outputs.length > 0);
}

const REGISTER = "scanout_register";

/**
 * After `hierarchy`. Nothing is optimised, as that would choose values for what the Verilog leaves unknown. Cells that
 * nothing reads go, except for those that `kept` selects.
 */
export const elaboration = (kept?: string): string[] => [
  "proc -norom -noopt",
  `setattr -set ${REGISTER} 1 t:$*dff* t:$dlatch %u %x:+[Q] w:* %i`,
  ...(kept ? [`setattr -set keep 1 ${kept}`] : []),
  // Until this has joined wires to their constants, a memory's initial words are refused.
  "opt_clean",
  "memory_collect",
];

/** The variables that hold state, under the names that they are declared by. */
export function registersOf(module: YosysModule): [name: string, net: YosysModule["netnames"][string]][] {
  const held = new Set(
    Object.values(module.cells).flatMap(({ type, connections }) =>
      /^\$.*(dff|dlatch)/i.test(type) ? (connections.Q ?? []) : [],
    ),
  );
  return Object.entries(module.netnames).filter(
    ([, net]) => !net.hide_name && REGISTER in net.attributes && net.bits.some((bit) => held.has(bit)),
  );
}

export class Unreadable extends InputError {
  constructor(
    what: string,
    readonly complaint: string,
    readonly timedOut = false,
  ) {
    super(`Yosys cannot read ${what}: ${complaint}`);
  }
}

interface YosysOptions extends ToolOptions {
  readonly args?: readonly string[];
}

/** Runs a script in `cwd`. If Yosys refuses, `what` is blamed. */
export async function runYosys(
  scratch: string,
  script: readonly string[],
  what: string,
  { args = [], ...options }: YosysOptions = {},
): Promise<void> {
  const file = join(scratch, "script.ys");
  writeFileSync(file, `${script.join("\n")}\n`);
  const result = await runTool("yosys", ["-q", "-s", file, ...args], { cwd: scratch, ...options });
  if (!result.ok) throw new Unreadable(what, firstErrors(result, 1), result.timedOut);
}

/** The modules that a script leaves. */
export const readModules = (
  script: readonly string[],
  what: string,
  options: YosysOptions,
): Promise<Modules> =>
  inScratch(async (scratch) => {
    const file = join(scratch, "netlist.json");
    await runYosys(scratch, script, what, {
      ...options,
      args: [...(options.args ?? []), "-b", "json", "-o", file],
    });
    if (statSync(file).size > constants.MAX_STRING_LENGTH)
      throw new Unreadable(what, "its netlist is too large");
    const { modules } = JSON.parse(readFileSync(file, "utf8")) as { modules: Record<string, YosysModule> };
    return new Map(Object.entries(modules));
  });
