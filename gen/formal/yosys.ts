// Reads Verilog with Yosys, and gives back its JSON netlist.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { InputError } from "../../hdl/core/errors.js";
import { firstErrors, runTool } from "../tools.js";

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

const REGISTER = "scanout_register";

/** After `hierarchy`. Nothing is optimised, as that would choose values for what the Verilog leaves unknown. */
export const ELABORATE = [
  "proc -norom -noopt",
  `setattr -set ${REGISTER} 1 t:$*dff* t:$dlatch %u %x:+[Q] w:* %i`,
  "memory_collect",
  "opt_clean",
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

/** Runs `work` in a new temporary folder, which goes when it ends or we do. */
export async function inScratch<T>(work: (folder: string) => Promise<T>): Promise<T> {
  const folder = mkdtempSync(join(tmpdir(), "scanout-"));
  const remove = (): void => rmSync(folder, { recursive: true, force: true });
  process.on("exit", remove);
  try {
    return await work(folder);
  } finally {
    process.off("exit", remove);
    remove();
  }
}

/** Runs a script in `cwd`. If Yosys refuses, `what` is blamed. */
export async function runYosys(
  scratch: string,
  script: readonly string[],
  what: string,
  { cwd = scratch, args = [] }: { cwd?: string; args?: readonly string[] } = {},
): Promise<void> {
  const file = join(scratch, "script.ys");
  writeFileSync(file, `${script.join("\n")}\n`);
  const result = await runTool("yosys", ["-q", "-s", file, ...args], { cwd });
  if (!result.ok) throw new InputError(`Yosys cannot read ${what}: ${firstErrors(result, 1)}`);
}

/** The modules that a script leaves. */
export const readModules = (script: readonly string[], what: string, cwd: string): Promise<Modules> =>
  inScratch(async (scratch) => {
    const file = join(scratch, "netlist.json");
    await runYosys(scratch, script, what, { cwd, args: ["-b", "json", "-o", file] });
    const { modules } = JSON.parse(readFileSync(file, "utf8")) as { modules: Record<string, YosysModule> };
    return new Map(Object.entries(modules));
  });
