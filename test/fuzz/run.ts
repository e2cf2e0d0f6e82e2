// make fuzz FUZZ="--expressions 100000 --machines 1000 --seed 1 --judges builtin,icarus"
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { Random } from "../../sim/testbench/random.js";
import { withFiles } from "../gen/verilog/tools.js";
import type { Circuit } from "./circuit.js";
import { randomExpressions, randomMachine } from "./generate.js";
import { findFaults, type Judge, JUDGES } from "./judge.js";

const { values } = parseArgs({
  options: {
    expressions: { type: "string", default: "100000" },
    machines: { type: "string", default: "1000" },
    seed: { type: "string", default: String(Date.now() % 1e9) },
    judges: { type: "string", default: JUDGES.join(",") },
  },
});
const [expressions, machines, firstSeed] = [values.expressions, values.machines, values.seed].map(Number);
const judges = values.judges.split(",") as Judge[];
if (
  ![expressions, machines, firstSeed].every(Number.isInteger) ||
  !judges.every((at) => JUDGES.includes(at))
) {
  console.error(
    `--expressions, --machines and --seed are whole numbers; --judges are among ${JUDGES.join(",")}.`,
  );
  process.exit(2);
}

// Each build runs for a few steps only, so optimising its C++ would be nearly all of the time.
process.env.FUZZ_CXX = process.env.CXX || "c++";
process.env.CXX = fileURLToPath(new URL("unoptimised-cxx", import.meta.url));

/** Each batch has its own seed: `--seed` with that number repeats it first. */
async function run(
  what: string,
  total: number,
  size: number,
  draw: (random: Random) => Circuit[],
): Promise<void> {
  for (let batch = 0; batch * size < total; batch++) {
    const seed = firstSeed + batch;
    const faults = await findFaults(draw(new Random(seed)), seed, judges);
    console.log(
      [`${(batch + 1) * size} ${what} (seed ${seed}): ${faults.length} faults`, ...faults].join("\n"),
    );
    if (faults.length > 0) process.exitCode = 1;
  }
}

// These builds are never used again, and would push the useful ones out of the usual cache.
await withFiles([], async (cache) => {
  process.env.SCANOUT_CACHE = cache;
  await run("expressions", expressions, 2000, (random) =>
    Array.from({ length: 20 }, () => randomExpressions(random, 100)),
  );
  await run("machines", machines, 50, (random) => Array.from({ length: 50 }, () => randomMachine(random)));
});
