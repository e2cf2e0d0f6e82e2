// Proves the assertions of a design and reaches its covers.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../../hdl/core/errors.js";
import type { Module } from "../../hdl/core/module.js";
import { type Check, hierarchy, type Netlist } from "../../hdl/core/netlist.js";
import { findTool, inScratch } from "../tools.js";
import { toVerilog } from "../verilog/index.js";
import { type Answer, bmc, pdr, reach } from "./abc.js";
import { type Bit, follow, HIGH, not, type Stimulus } from "./aig.js";
import { bitsIn, Circuit } from "./circuit.js";
import { FlatDesign, type Placed, Unmodelled } from "./flatten.js";
import { toVcd } from "./waves.js";
import { World } from "./world.js";
import { elaboration, readModules } from "./yosys.js";
import { z3 } from "./z3.js";

export interface ProveOptions {
  /** `auto`, the default, is ABC, and then z3 for assertions that it leaves open. */
  readonly engine?: "auto" | "abc" | "z3";
  /** The clocks after reset that a bounded check, and induction, look at. 20 by default. */
  readonly depth?: number;
  /** Only the bounded check. */
  readonly bounded?: boolean;
  /** Seconds for each run of an engine. 60 by default. */
  readonly timeout?: number;
  readonly onProgress?: (text: string) => void;
}

export interface CheckResult {
  readonly kind: "assert" | "cover";
  /** `instance.path.name` */
  readonly name: string;
  /** The TypeScript file and line. */
  readonly site: string;
  /** `open`: another assertion failed, or a cover was not reached in the clocks that were searched. */
  readonly verdict: "proved" | "bounded" | "failed" | "open" | "reached" | "unreachable";
  readonly engine: string;
  /** The clock after reset at which it failed or was reached, or else how many were searched. */
  readonly clocks?: number;
  /** The run that fails or reaches it. */
  readonly vcd?: () => string;
}

export interface ProofResult {
  /** Every assertion is proved, or holds to the depth if `bounded` was asked for, and every cover is reached. */
  readonly passed: boolean;
  readonly checks: readonly CheckResult[];
}

/** Each bit of a memory becomes a flip-flop. */
const MOST_MEMORY_BITS = 2 ** 18;

function checkAt(module: Netlist, [name, ...rest]: readonly string[]): Check {
  return rest.length === 0
    ? module.logic.checks.find((check) => check.name === name)!
    : checkAt(module.instances.find((instance) => instance.name === name)!.module, rest);
}

async function flatten(top: Module): Promise<FlatDesign> {
  const files = toVerilog(top);
  const modules = await inScratch((folder) => {
    for (const [name, text] of files) writeFileSync(join(folder, name), text);
    const read = [`read_verilog -formal ${[...files.keys()].join(" ")}`, `hierarchy -top ${top.name}`];
    return readModules([...read, ...elaboration(), "async2sync", "techmap"], top.name, {
      cwd: folder,
    });
  });
  const design = new FlatDesign(modules, top.name);
  const large = design.memories.find((memory) => bitsIn(memory) > MOST_MEMORY_BITS);
  if (large) throw new Unmodelled(`a memory of over ${MOST_MEMORY_BITS} bits, ${large.path}`);
  return design;
}

/** A design, with a bit for each assertion that is high when it fails and one for each cover that is high when hit. */
class Model {
  readonly world: World;
  readonly hasNoInputs: boolean;
  readonly goals: { kind: CheckResult["kind"]; name: string; site: string; bit: Bit }[];
  private readonly signals: { path: string[]; bits: Bit[]; pulses: boolean }[];

  constructor(top: Module, design: FlatDesign) {
    const resets = new Map([...top.netlist.domains.values()].map(({ reset }) => [reset.net!.name, true]));
    this.world = new World({ falls: design.falls, asynchronous: false, resets });
    this.hasNoInputs = top.netlist.ports.every(({ kind }) => kind === "output");
    const { aig } = this.world;
    const circuit = new Circuit(design, this.world);
    // Yosys judges a clocked check a step late, from flip-flops. Their inputs say the same on time.
    const judged = (check: Placed): { enabled: Bit; holds: Bit } => {
      const [enabled, holds] = [check.pins.EN, check.pins.A].map(([net]) => {
        const driver = design.drivers.get(net);
        if (driver?.kind !== "flip-flop") return circuit.bit(net);
        return aig.and(circuit.edge(driver.flipFlop), circuit.bit(driver.flipFlop.pins.D[0]));
      });
      return { enabled, holds };
    };
    const checks = design.checks.map((placed) => {
      const { kind, site } = checkAt(top.netlist, placed.path.split("."));
      const { enabled, holds } = judged(placed);
      const bit = aig.and(enabled, kind === "cover" ? holds : not(holds));
      return { kind, name: placed.path, site: site.toString(), bit };
    });
    const brokenBefore = aig.latch();
    const broken = aig.any([
      brokenBefore,
      ...checks.flatMap(({ kind, bit }) => (kind === "assume" ? bit : [])),
    ]);
    aig.setNext(brokenBefore, broken);
    const lawful = checks.some(({ kind }) => kind === "assume") ? not(broken) : HIGH;
    this.goals = checks.flatMap(({ kind, bit, ...rest }) =>
      kind === "assume" ? [] : { ...rest, kind, bit: aig.and(bit, lawful) },
    );
    this.signals = [...design.signals].map(([name, nets]) => {
      const bits = circuit.bitsOf(nets);
      const clock = [...design.falls.keys()].find((clock) => this.world.input(clock) === bits[0]);
      const pulses = clock !== undefined && bits.length === 1 && !design.falls.get(clock);
      return {
        path: [top.name, ...name.split(".")],
        bits: pulses ? [this.world.ticks(clock)] : bits,
        pulses,
      };
    });
  }

  /** The first step of a stimulus in which each goal is high, or -1. */
  hits(stimulus: Stimulus, bits: readonly Bit[]): number[] {
    const steps = follow(this.world.aig, stimulus, (runs) => bits.map((bit) => runs.get(bit) & 1));
    return bits.map((_, index) => steps.findIndex((step) => step[index] === 1));
  }

  vcd(stimulus: Stimulus): string {
    const { signals } = this;
    const steps = follow(this.world.aig, stimulus, (runs) => signals.map(({ bits }) => runs.read(bits)));
    return toVcd(
      signals.map(({ bits, ...wave }, index) => ({
        ...wave,
        width: bits.length,
        values: steps.map((step) => step[index].toString(2)),
      })),
    );
  }
}

async function solve(
  model: Model,
  target: Bit,
  isCover: boolean,
  options: ProveOptions,
): Promise<[Answer, string]> {
  const { depth = 20, bounded = false, timeout = 60, engine = "auto" } = options;
  const question = { aig: model.world.aig, target, seconds: timeout };
  const steps = (depth + 1) * model.world.stepsPerClock;
  const byZ3 = async (): Promise<[Answer, string]> => {
    const answer = await z3(question, steps, !bounded);
    return [answer, answer.kind === "never" ? "z3 induction" : "z3 bounded check"];
  };
  if (engine === "z3" || (engine === "auto" && !findTool("yosys-abc"))) return byZ3();
  if (model.hasNoInputs && !bounded) {
    const answer = await reach(question);
    if (answer.kind !== "bounded") return [answer, "ABC reach"];
  }
  if (bounded || isCover) {
    const answer = await bmc(question, steps);
    if (answer.kind !== "bounded" || bounded) return [answer, "ABC bmc"];
  }
  const answer = await pdr(question);
  if (answer.kind !== "bounded" || engine === "abc" || isCover) return [answer, "ABC pdr"];
  const second = await byZ3();
  return second[0].kind === "bounded" && second[0].steps < answer.steps ? [answer, "ABC pdr"] : second;
}

/** Proves every `m.assert` of a design from reset, relying on every `m.assume`, and reaches every `m.cover`. */
export async function prove(top: Module, options: ProveOptions = {}): Promise<ProofResult> {
  if (!hierarchy(top.netlist).some(({ logic }) => logic.checks.some(({ kind }) => kind !== "assume")))
    throw new InputError(`${top.name} has nothing to prove; give it an m.assert() or an m.cover()`);
  options.onProgress?.("reading the design");
  const model = await flatten(top)
    .then((design) => new Model(top, design))
    .catch((error: unknown) => {
      if (!(error instanceof Unmodelled)) throw error;
      throw new InputError(`${top.name} cannot be proved: it has ${error.message}; prove a smaller part`);
    });
  const { aig, stepsPerClock } = model.world;
  const assertions = model.goals.filter(({ kind }) => kind === "assert");
  const covers = model.goals.filter(({ kind }) => kind === "cover");
  const checks: CheckResult[] = [];
  for (const goals of [assertions, ...covers.map((cover) => [cover])].filter((goals) => goals.length > 0)) {
    const isCover = goals[0].kind === "cover";
    options.onProgress?.(isCover ? `reaching ${goals[0].name}` : "proving the assertions");
    const bits = goals.map(({ bit }) => bit);
    const [answer, engine] = await solve(model, aig.any(bits), isCover, options);
    const hits = answer.kind === "reached" ? model.hits(answer.stimulus, bits) : [];
    if (answer.kind === "reached" && hits.every((step) => step < 0))
      throw new Error(`the run that ${engine} found does not replay`);
    const outcome = (step: number): Pick<CheckResult, "verdict" | "clocks" | "vcd"> => {
      if (answer.kind === "never") return { verdict: isCover ? "unreachable" : "proved" };
      if (answer.kind === "bounded")
        return {
          verdict: isCover ? "open" : "bounded",
          clocks: Math.max(0, Math.floor(answer.steps / stepsPerClock) - 1),
        };
      if (step < 0) return { verdict: "open" };
      const vcd = (): string => model.vcd(answer.stimulus.slice(0, step + 1));
      return { verdict: isCover ? "reached" : "failed", clocks: Math.floor(step / stepsPerClock), vcd };
    };
    checks.push(
      ...goals.map(({ kind, name, site }, index) => ({ kind, name, site, engine, ...outcome(hits[index]) })),
    );
  }
  const passes = ({ verdict, clocks = 0 }: CheckResult): boolean =>
    verdict === "proved" ||
    verdict === "reached" ||
    (verdict === "bounded" && options.bounded === true && clocks >= (options.depth ?? 20));
  return { passed: checks.every(passes), checks };
}
