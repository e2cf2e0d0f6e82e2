// Runs a batch of circuits on an engine beside the evaluator, or lints it, and shrinks what fails.
import { toVerilog } from "../../gen/verilog/index.js";
import { DesignError, type Module } from "../../hdl/core/index.js";
import { type EngineName, ENGINES, openSimulation } from "../../sim/engines/index.js";
import { Random } from "../../sim/testbench/random.js";
import { lint } from "../gen/lint.js";
import { buildBatch } from "./build.js";
import { type Circuit, CLOCKS, describe, SOURCES, WIDEST } from "./circuit.js";
import { Evaluator } from "./evaluate.js";
import { randomNumber } from "./generate.js";
import { shrink } from "./shrink.js";

export const JUDGES = [...ENGINES, "lint"] as const;
export type Judge = EngineName | "lint";

export interface Failure {
  readonly circuit: Circuit;
  readonly message: string;
}

/** In picoseconds. Every third edge of the first falls on one of the second. */
const PERIODS = [10_000, 15_000];
const RESET_STEPS = 2;

/** `top` is `buildBatch(circuits)`, unless a test has planted a fault. */
export async function mismatch(
  engine: EngineName,
  top: Module,
  circuits: readonly Circuit[],
  seed: number,
): Promise<Failure | undefined> {
  const domains = CLOCKS.filter((name) => top.netlist.domains.has(name));
  const clocks = domains.map((name) => ({ port: `${name}_clk`, period: PERIODS[CLOCKS.indexOf(name)] }));
  const simulation = await openSimulation(engine, top, { clocks });
  try {
    const random = new Random(seed);
    const pins = new Map<string, bigint>();
    const evaluators = circuits.map((circuit) => new Evaluator(circuit, pins));
    for (let step = 0; step < (clocks.length > 0 ? 100 : 24); step++) {
      for (const name of SOURCES) {
        const isTwin = name !== SOURCES[0] && random.chance(0.1);
        pins.set(
          name,
          isTwin ? pins.get(SOURCES[0])! : randomNumber(random, { width: WIDEST, signed: false }),
        );
      }
      for (const name of CLOCKS) {
        const isReset = step < RESET_STEPS || random.chance(0.04);
        if (domains.includes(name)) pins.set(`${name}_rst`, BigInt(isReset));
      }
      for (const [name, bits] of pins) simulation.set(name, bits);
      for (const [index, evaluator] of step < RESET_STEPS ? [] : evaluators.entries()) {
        for (const [output, expected] of evaluator.outputs().entries()) {
          const actual = simulation.get(`u${index}_out_${output}`);
          if (actual === expected) continue;
          const given = [...pins].map(([name, bits]) => `${name}=${bits.toString(16)}`).join(" ");
          const values = `${actual.toString(16)}, not ${expected.toString(16)}`;
          return {
            circuit: circuits[index],
            message: `at step ${step}, out_${output} is ${values} (${given})`,
          };
        }
      }
      if (clocks.length === 0) continue;
      const rising = simulation.step().map((port) => port.replace("_clk", ""));
      for (const evaluator of evaluators) evaluator.edge(rising);
    }
    return undefined;
  } finally {
    await simulation.close();
  }
}

async function firstFailure(
  judge: Judge,
  circuits: readonly Circuit[],
  seed: number,
  built?: Module,
): Promise<Failure | undefined> {
  if (circuits.length === 0) return undefined;
  let message: string;
  try {
    const top = built ?? buildBatch(circuits);
    if (judge !== "lint") return await mismatch(judge, top, circuits, seed);
    // A random circuit may really compare `a` with `b - b`. That warning is about the design, and is true.
    const complaints = await lint(top, { verilator: ["-Wno-UNSIGNED", "-Wno-CMPCONST"] });
    message = complaints.join().split("\n").slice(0, 6).join("\n");
    if (!message) return undefined;
  } catch (error) {
    message = String(error);
  }
  const named = /unit_(\d+)\.v|\bu(\d+)_out_/.exec(message);
  if (named || circuits.length === 1)
    return { circuit: circuits[Number(named?.[1] ?? named?.[2] ?? 0)], message };
  const half = circuits.length >> 1;
  const failure =
    (await firstFailure(judge, circuits.slice(0, half), seed)) ??
    (await firstFailure(judge, circuits.slice(half), seed));
  if (!failure) throw new Error(`Only the whole batch fails: ${message}`);
  return failure;
}

/** Shrinking may take away a register's only driver. */
function isLegal(circuit: Circuit): boolean {
  try {
    buildBatch([circuit]);
    return true;
  } catch (error) {
    if (error instanceof DesignError) return false;
    throw error;
  }
}

/** For each judge that finds fault: the smallest circuit that shows it, and its Verilog. */
export async function findFaults(
  circuits: readonly Circuit[],
  seed: number,
  judges: readonly Judge[] = JUDGES,
): Promise<string[]> {
  const top = buildBatch(circuits);
  const reports: string[] = [];
  for (const judge of judges) {
    const failure = await firstFailure(judge, circuits, seed, top);
    if (!failure) continue;
    const { circuit, message } = await shrink(failure, (smaller) =>
      firstFailure(judge, smaller.filter(isLegal), seed),
    );
    const verilog = toVerilog(buildBatch([circuit])).get("unit_0.v");
    reports.push(`${judge}, seed ${seed}: ${message}\n${describe(circuit)}\n${verilog}`);
  }
  return reports;
}
