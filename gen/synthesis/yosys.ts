import { readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { InputError } from "../../hdl/core/errors.js";
import { firstErrors, runTool } from "../tools.js";

/** A net's number, or "0", "1", "x" or "z". */
export type Bit = number | string;

export interface Cell {
  type: string;
  parameters?: object;
  port_directions: Record<string, string>;
  connections: Record<string, Bit[]>;
}

/** One module of Yosys's JSON. */
export interface Gates {
  ports: Record<string, { direction: string; bits: Bit[] }>;
  cells: Record<string, Cell>;
  netnames: Record<string, { bits: Bit[] }>;
}

export interface Area {
  readonly luts: number;
  readonly flipFlops: number;
  readonly rams: number;
}

export interface Sources {
  /** Paths of Verilog files, generated or not. */
  readonly files: readonly string[];
  readonly top: string;
}

export interface Synthesis extends Area {
  /** The path of the JSON netlist, for `placeAndRoute`. */
  readonly netlist: string;
  readonly gates: Gates;
  /** How many there are of each kind of cell. */
  readonly cells: Readonly<Record<string, number>>;
}

/** Runs `synth_ice40`, with any `flags` such as `-spram`. It leaves `netlist.json` and `yosys.log` in `folder`. */
export async function synthesize(
  { files, top }: Sources,
  folder: string,
  flags: readonly string[] = [],
): Promise<Synthesis> {
  if (!/^[A-Za-z_][\w$]*$/.test(top)) throw new InputError(`${JSON.stringify(top)} is not a module's name`);
  const script = ["synth_ice40", ...flags, "-top", top, "-json", "netlist.json"].join(" ");
  const paths = files.map((file) => resolve(file));
  const result = await runTool("yosys", ["-q", "-l", "yosys.log", "-p", script, ...paths], { cwd: folder });
  if (!result.ok) throw new InputError(`Yosys cannot synthesize ${top}: ${firstErrors(result)}`);

  const netlist = join(folder, "netlist.json");
  const gates = (JSON.parse(readFileSync(netlist, "utf8")) as { modules: Record<string, Gates> }).modules[
    top
  ];
  const types = Object.values(gates.cells).map(({ type }) => type);
  const count = (kind: RegExp): number => types.filter((type) => kind.test(type)).length;
  const cells: Record<string, number> = {};
  for (const type of types) cells[type] = (cells[type] ?? 0) + 1;
  return { netlist, gates, cells, luts: count(/LUT4/), flipFlops: count(/DFF/), rams: count(/RAM/) };
}
