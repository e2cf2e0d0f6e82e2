// The Verilog that an external engine compiles, gathered under names that are safe in any tool.
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { decodeText, encodingOf } from "../../../gen/decode-text.js";
import { noteInput } from "../../../gen/inputs.js";
import { toVerilog } from "../../../gen/verilog/index.js";
import { InputError } from "../../../hdl/core/errors.js";
import type { Module } from "../../../hdl/core/module.js";
import { hierarchy, inputsFirst, type Netlist } from "../../../hdl/core/netlist.js";
import type { Setup } from "../engine.js";
import type { Plan } from "../plan.js";

/** Verilog is bytes to us: this encoding keeps every one as it is. */
const BYTES = "latin1";
export const HARNESS = "scanout_harness";

export interface Sources {
  /** The files to compile, by relative path. */
  readonly files: Map<string, string>;
  /** The files that those include. */
  readonly included: Map<string, string>;
  /** Something may act on a falling edge or a clock's level, so those edges must come at their true times. */
  readonly needsFallingEdges: boolean;
}

function readVerilog(path: string): string {
  noteInput(path);
  try {
    const bytes = readFileSync(path);
    return (encodingOf(bytes) === "utf-8" ? bytes : Buffer.from(decodeText(bytes)))
      .toString(BYTES)
      .replace(/^\xef\xbb\xbf/, "");
  } catch (error) {
    throw new InputError(`Cannot read the Verilog file ${path} (${(error as NodeJS.ErrnoException).code}).`);
  }
}

function verilogIn(folder: string): string[] {
  try {
    const names = readdirSync(folder).filter((name) => /^[^.].*\.v$/i.test(name));
    if (names.length > 0) return names.sort().map((name) => join(folder, name));
  } catch (error) {
    throw new InputError(`Cannot read the folder ${folder} (${(error as NodeJS.ErrnoException).code}).`);
  }
  throw new InputError(`There is no .v file in ${folder}. "scanout gen" writes them.`);
}

function readsClock({ logic, domains, ports }: Netlist): boolean {
  const driven = ports.flatMap(({ drive }) => (drive ? [drive.value, drive.enable] : []));
  const read = new Set(inputsFirst([...logic.drivers.values(), ...driven]));
  return [...domains.values()].some(({ clock }) => read.has(clock.node));
}

export function gatherSources(top: Module, { rtl, sources = [], trace }: Setup): Sources {
  const files = new Map<string, string>();
  const included = new Map<string, string>();
  if (rtl === undefined) {
    for (const [name, text] of toVerilog(top, { monitors: true })) {
      files.set(`rtl/${name}`, Buffer.from(text).toString(BYTES));
    }
  }
  const include = (text: string, folder: string): string =>
    text.replace(/(`include\s*")([^"\n]+)"/g, (whole, head: string, name: string) => {
      const path = resolve(folder, Buffer.from(name, BYTES).toString());
      if (!existsSync(path)) return whole;
      if (!copies.has(path)) {
        copies.set(path, `include/${copies.size}_${safeName(path)}`);
        included.set(copies.get(path)!, include(readVerilog(path), dirname(path)));
      }
      return `${head}${copies.get(path)}"`;
    });
  const copies = new Map<string, string>();
  const paths = [...(rtl === undefined ? [] : verilogIn(rtl)), ...sources].map((path) => resolve(path));
  for (const path of new Set(paths)) {
    const taken = [...files.keys()].some(
      (name) => name.toLowerCase() === `rtl/${safeName(path)}`.toLowerCase(),
    );
    files.set(
      `rtl/${taken ? `${files.size}/` : ""}${safeName(path)}`,
      include(readVerilog(path), dirname(path)),
    );
  }
  const modules = hierarchy(top.netlist);
  const needsFallingEdges =
    trace !== undefined ||
    modules.some((module) => module.blackBox !== undefined || readsClock(module)) ||
    [...files.values(), ...included.values()].some((text) => /\bnegedge\b/.test(text));
  return { files, included, needsFallingEdges };
}

const safeName = (path: string): string => basename(path).replace(/[^\w.-]/g, "_");

export function writeFiles(folder: string, files: Iterable<[string, string]>): void {
  for (const [name, text] of files) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text, BYTES);
  }
}

/** The design inside a harness in which port N is `pN`. The outside drives a tri-state port weakly, from `dN`. */
export function placeDesign({ ports, scopes: [{ module }] }: Plan): string {
  const weak = ports.flatMap(({ kind }, port) =>
    kind === "inout" ? `assign (weak0, weak1) p${port} = d${port};\n` : [],
  );
  const connections = ports.map(({ name }, port) => `  .${name}(p${port})`);
  return `${weak.join("")}${module.name} ${module.name} (\n${connections.join(",\n")}\n);`;
}
