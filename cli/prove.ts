// The work of `scanout prove`.
import { join, sep } from "node:path";
import { entryOf } from "../gen/catalog/index.js";
import { KIT_PROOFS, kitProofs } from "../gen/formal/kit.js";
import { type CheckResult, prove, type ProveOptions } from "../gen/formal/prove.js";
import { Output } from "../gen/output.js";
import { InputError } from "../hdl/core/errors.js";
import type { Module } from "../hdl/core/module.js";
import { streamProof } from "../hdl/proofs/streams.js";
import { parseParameters, resolveDesign } from "./design.js";
import { endProgress, progress } from "./progress.js";

export interface ProveFlags extends Pick<ProveOptions, "engine" | "bounded"> {
  readonly output: string;
  readonly param?: string[];
  readonly depth: number;
  readonly timeout: number;
  readonly streams?: boolean;
  readonly trace?: boolean;
}

async function proofsOf(name: string, { param = [], streams }: ProveFlags): Promise<Module[]> {
  if (Object.hasOwn(KIT_PROOFS, name)) return kitProofs(name, await parseParameters(param));
  if (entryOf(name) && !streams)
    throw new InputError(
      `${name} has no proof; try --streams, or one of ${Object.keys(KIT_PROOFS).join(", ")}`,
    );
  const { top } = await resolveDesign(name, param);
  return [streams ? streamProof(top) : top];
}

function describe({ kind, verdict, engine, clocks, site }: CheckResult): string {
  const place = site.replaceAll(process.cwd() + sep, "");
  return {
    proved: `proved for all time (${engine})`,
    bounded: `holds for ${clocks} clocks after reset; a bounded result (${engine})`,
    failed: `FAILS at clock ${clocks} after reset (${engine}), ${place}`,
    reached: `reached at clock ${clocks} (${engine})`,
    unreachable: `can NEVER happen (${engine}), ${place}`,
    open:
      kind === "assert"
        ? "not judged, as another fails"
        : `NOT reached in ${clocks} clocks (${engine}), ${place}`,
  }[verdict];
}

export async function runProve(name: string, flags: ProveFlags): Promise<void> {
  const { depth, timeout } = flags;
  let passed = true;
  for (const top of await proofsOf(name, flags)) {
    const onProgress = (text: string): void => progress(`${top.name}: ${text}`);
    const result = await prove(top, {
      engine: flags.engine,
      bounded: flags.bounded,
      depth,
      timeout,
      onProgress,
    });
    endProgress();
    console.log(top.name);
    const column = Math.max(...result.checks.map((check) => check.name.length));
    for (const check of result.checks) {
      console.log(`  ${check.kind.padEnd(6)} ${check.name.padEnd(column)}  ${describe(check)}`);
      if (!check.vcd || (check.verdict !== "failed" && !flags.trace)) continue;
      const file = `${`${top.name}.${check.name}`.slice(-200)}.vcd`;
      await Output.into(flags.output, (output) => output.write(file, check.vcd!()));
      console.log(`         see ${join(flags.output, file)}`);
    }
    if (!result.passed && result.checks.some(({ verdict }) => verdict === "bounded"))
      console.log(
        "  No proof. Raise --timeout or --depth, use smaller parameters, or accept a bound with --bounded.",
      );
    passed &&= result.passed;
  }
  console.log(passed ? (flags.bounded ? `Passed to ${depth} clocks.` : "Proved.") : "Not proved.");
  if (!passed) process.exitCode = 1;
}
