// Measures a block on an iCE40 HX8K.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Module } from "../../hdl/core/module.js";
import { inScratch } from "../tools.js";
import { toVerilog } from "../verilog/index.js";
import { placeAndRoute } from "./nextpnr.js";
import { registerPorts } from "./register-ports.js";
import { type Area, type Sources, synthesize } from "./yosys.js";

export { placeAndRoute, type RouteOptions, type Routing } from "./nextpnr.js";
export { type Area, type Sources, type Synthesis, synthesize } from "./yosys.js";

export interface Speed {
  readonly mhz: number;
  /** The slowest clock's port. */
  readonly clock: string;
  readonly criticalPath: string;
}

export interface Measurement extends Area {
  /** Of the median seed. Missing if no seed was given, or if no output depends on anything. */
  readonly speed?: Speed;
}

/** Runs `work` on the Verilog of a module, or on files as they stand, with a folder that is removed afterwards. */
export const withSources = <T>(
  block: Module | Sources,
  work: (sources: Sources, folder: string) => Promise<T>,
): Promise<T> =>
  inScratch((folder) => {
    if ("files" in block) return work(block, folder);
    const files = [...toVerilog(block)].map(([name, text]) => {
      writeFileSync(join(folder, name), text);
      return join(folder, name);
    });
    return work({ files, top: block.name }, folder);
  });

/** The area of the bare block, and the rate of its slowest clock with every port registered. */
export const measure = (
  block: Module | Sources,
  seeds: readonly number[] = [1, 2, 3],
): Promise<Measurement> =>
  withSources(block, async (sources, folder) => {
    const { gates, luts, flipFlops, rams } = await synthesize(sources, folder);
    const netlist = join(folder, "registered.json");
    writeFileSync(netlist, JSON.stringify({ modules: { [sources.top]: registerPorts(gates) } }));
    const bySpeed = (a: Speed, b: Speed): number => a.mhz - b.mhz;
    const runs: Speed[] = [];
    for (const seed of seeds) {
      const { clocks } = await placeAndRoute(netlist, folder, { seed });
      const speeds = Object.entries(clocks).map(([clock, { achievedMHz: mhz, criticalPath }]) => ({
        mhz,
        clock,
        criticalPath,
      }));
      runs.push(...speeds.sort(bySpeed).slice(0, 1));
    }
    return { luts, flipFlops, rams, speed: runs.sort(bySpeed).at(Math.floor((runs.length - 1) / 2)) };
  });
