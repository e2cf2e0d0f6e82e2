import { DesignError } from "../../hdl/core/errors.js";
import type { Module } from "../../hdl/core/module.js";
import { hierarchy, type Netlist } from "../../hdl/core/netlist.js";
import { DocComments } from "./comments.js";
import { type EmitOptions, ModuleWriter } from "./module.js";

/** The Verilog of a design by file name: one module a file, the top first. Black boxes are left to their owners. */
export function toVerilog(top: Module, options: EmitOptions = {}): Map<string, string> {
  const docs = new DocComments();
  const written = new Map<string, { module: Netlist; text: string }>();
  for (const module of hierarchy(top.netlist)) {
    const text = module.blackBox ? "" : new ModuleWriter(module, docs, options).write();
    const earlier = written.get(module.name.toLowerCase());
    if (earlier && earlier.text !== text) {
      throw new DesignError(
        `duplicate name: "${module.name}" and the module at ${earlier.module.site.toString()} differ, but share a name`,
        "Put the parameters that differ into the name.",
        module.site,
      );
    }
    written.set(module.name.toLowerCase(), { module, text });
  }
  return new Map(
    [...written.values()].filter(({ text }) => text).map(({ module, text }) => [`${module.name}.v`, text]),
  );
}
