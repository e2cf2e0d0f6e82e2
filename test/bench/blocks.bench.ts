// Area and clock rate of the catalogue's blocks on an iCE40 HX8K.
// Usage: blocks.bench.ts [--seeds 1,2,3] [--paths] [BLOCK...]. Any block can be named, with a target or without.
import { parseArgs } from "node:util";
import { designOf, entryOf } from "../../gen/catalog/index.js";
import { measure } from "../../gen/synthesis/index.js";

/** The most LUT4s and the fewest MHz; then the best open peer, measured in the same way. */
const TARGETS = new Map([
  ["timing-fixed", { luts: 81, mhz: 160, peer: "Project F: 81, 130" }],
  ["timing", { luts: 259, mhz: 150, peer: "vgasim: 259, 93" }],
  ["tmds-encoder", { luts: 114, mhz: 150, peer: "libfpga: 114, 102" }],
  ["async-fifo", { luts: 68, mhz: 140, peer: "libfpga: 68, 138" }],
  ["scaler-nearest", { luts: 600, mhz: 120, peer: "streamScaler: 2549, 72" }],
  ["scaler-linear", { luts: 1800, mhz: 100, peer: "streamScaler: 5237, 70" }],
  ["line", { luts: 396, mhz: 100, peer: "Project F: 396, 71" }],
  ["circle", { luts: 350, mhz: 100, peer: "Project F: 282, 92" }],
  ["sdram", { luts: 236, mhz: 125, peer: "ultraembedded: 236, 94" }],
]);

const { values, positionals } = parseArgs({
  options: { seeds: { type: "string", default: "1,2,3" }, paths: { type: "boolean" } },
  allowPositionals: true,
});
const seeds = values.seeds.split(",").map(Number);

function printRow(name: string, figures: readonly (string | number)[], rest: string): void {
  console.log(`${name.padEnd(18)}${figures.map((figure) => String(figure).padStart(9)).join("")}  ${rest}`);
}

printRow("block", ["LUT4", "at most", "MHz", "at least", "FFs", "RAMs"], "target  peer: LUT4, MHz");
for (const name of positionals.length > 0 ? positionals : TARGETS.keys()) {
  if (!entryOf(name)) {
    printRow(name, [], "is not in the catalogue");
    if (positionals.length > 0) process.exitCode = 2;
    continue;
  }
  const { luts, flipFlops, rams, speed } = await measure(designOf(name).top, seeds);
  const target = TARGETS.get(name);
  const slow = target !== undefined && (speed?.mhz ?? 0) < target.mhz;
  printRow(
    name,
    [luts, target?.luts ?? "-", speed?.mhz.toFixed(1) ?? "-", target?.mhz ?? "-", flipFlops, rams],
    target ? `${slow || luts > target.luts ? "missed" : "met   "}  ${target.peer}` : "",
  );
  if (speed && (slow || values.paths))
    console.log(`  critical path on ${speed.clock}:\n${speed.criticalPath}`);
}
