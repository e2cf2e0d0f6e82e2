import { closeSync, mkdirSync, openSync } from "node:fs";
import { dirname } from "node:path";
import { InputError } from "../../hdl/core/errors.js";
import type { Module } from "../../hdl/core/module.js";
import type { Engine, Setup, Simulation } from "./engine.js";

export type { ClockSetup, Feed, Setup, Simulation, Tap } from "./engine.js";

export const ENGINES = ["builtin", "verilator", "icarus"] as const;
export type EngineName = (typeof ENGINES)[number];

const LOADERS: Record<EngineName, () => Promise<Engine>> = {
  builtin: async () => (await import("./builtin/index.js")).builtin,
  verilator: async () => (await import("./external/verilator.js")).verilator,
  icarus: async () => (await import("./external/icarus.js")).icarus,
};

export async function openSimulation(name: EngineName, top: Module, setup: Setup): Promise<Simulation> {
  if (!ENGINES.includes(name)) {
    throw new InputError(`There is no engine "${name}". Choose from ${ENGINES.join(", ")}.`);
  }
  if (setup.trace !== undefined) {
    try {
      mkdirSync(dirname(setup.trace), { recursive: true });
      closeSync(openSync(setup.trace, "a"));
    } catch (error) {
      throw new InputError(
        `Cannot write the trace ${setup.trace} (${(error as NodeJS.ErrnoException).code}).`,
      );
    }
  }
  return (await LOADERS[name]())(top, setup);
}
