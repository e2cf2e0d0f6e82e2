// Asks ABC, which comes with Yosys, whether a bit can ever be high.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../../hdl/core/errors.js";
import { firstErrors, inScratch, runTool } from "../tools.js";
import { type Aig, type Bit, LOW, type Stimulus } from "./aig.js";

export type Answer =
  | { readonly kind: "never" }
  | { readonly kind: "reached"; readonly stimulus: Stimulus }
  /** Not within so many steps; beyond them nothing is known. */
  | { readonly kind: "bounded"; readonly steps: number };

export interface Question {
  readonly aig: Aig;
  readonly target: Bit;
  readonly seconds: number;
  /** The graph holds two versions of one design. */
  readonly isMiter?: boolean;
}

/** Binary AIGER. ABC wants an input and a latch, so one of each is added. */
function aiger(aig: Aig, target: Bit): { bytes: Buffer; inputs: Bit[] } {
  const { inputs, latches, gates } = aig.cone(target);
  const numbers = new Map(
    [LOW, ...inputs, -2, -4, ...latches, ...gates].map((bit, index) => [bit, 2 * index]),
  );
  const renumbered = (bit: Bit): number => numbers.get(bit & ~1)! | (bit & 1);
  const lines = [
    `aig ${numbers.size - 1} ${inputs.length + 1} ${latches.length + 1} 1 ${gates.length}`,
    numbers.get(-2),
    ...latches.map((latch) => renumbered(aig.right[latch >> 1])),
    renumbered(target),
  ];
  const deltas: number[] = [];
  for (const gate of gates) {
    const [low, high] = [aig.left[gate >> 1], aig.right[gate >> 1]].map(renumbered).sort((a, b) => a - b);
    for (let delta of [renumbered(gate) - high, high - low]) {
      for (; delta > 127; delta >>= 7) deltas.push((delta & 127) | 128);
      deltas.push(delta);
    }
  }
  return { bytes: Buffer.concat([Buffer.from(`${lines.join("\n")}\n`), Buffer.from(deltas)]), inputs };
}

async function ask(question: Question, commands: (limit: string) => string): Promise<Answer> {
  const { aig, target, seconds } = question;
  if (target === LOW) return { kind: "never" };
  const { bytes, inputs } = aiger(aig, target);
  return inScratch(async (folder) => {
    writeFileSync(join(folder, "model.aig"), bytes);
    const script = `read model.aig; ${commands(`-T ${Math.ceil(seconds)}`)}; print_status; write_cex -a trace.txt`;
    // ABC's own limit is in processor time, and not every command has one.
    const result = await runTool("yosys-abc", ["-s", "-c", script], {
      cwd: folder,
      timeout: 4000 * seconds + 2000,
    });
    // Some builds of ABC lack some engines.
    if (result.timedOut || /unknown command/.test(result.stdout + result.stderr))
      return { kind: "bounded", steps: 0 };
    // The target rests on no state, which only pdr accepts.
    if (/Error: .*(combinational|no latches)/.test(result.stdout)) return pdr(question);
    const [, status, frames] = /^Status = (-?\d) +Frames = (-?\d+)/m.exec(result.stdout) ?? [];
    if (status === "1") return { kind: "never" };
    if (status === "-1") return { kind: "bounded", steps: Math.max(0, Number(frames) + 1) };
    const trace = join(folder, "trace.txt");
    if (!existsSync(trace)) throw new InputError(`yosys-abc failed: ${firstErrors(result)}`);
    const steps = readFileSync(trace, "utf8").replace(/#.*/s, "").split("\n").slice(1).filter(Boolean);
    return {
      kind: "reached",
      stimulus: steps.map((line) => new Set(inputs.filter((_, at) => line[at] === "1"))),
    };
  });
}

/** Merging what induction shows to be equal costs more than it saves beyond this, unless two designs are alike. */
const MOST_MERGED_LATCHES = 2000;

const simplify = ({ aig, target, isMiter }: Question): string =>
  isMiter || aig.cone(target).latches.length <= MOST_MERGED_LATCHES ? "scorr -C 200; dc2;" : "";

/** Property-directed reachability, which finds its own invariants. */
export const pdr = (question: Question): Promise<Answer> =>
  ask(question, (limit) => `${simplify(question)} pdr ${limit}`);

/** Visits every state, as a decision diagram. It suits long sequences with few choices. */
export const reach = (question: Question): Promise<Answer> =>
  ask(question, (limit) => `${simplify(question)} reach -F 10000000 ${limit}`);

/** Tries every stimulus of up to `steps` steps, the shortest first. */
export const bmc = (question: Question, steps: number): Promise<Answer> =>
  ask(question, (limit) => `${simplify(question)} bmc3 -F ${steps} ${limit}`);
