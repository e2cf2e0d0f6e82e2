// Random runs, which find many deep differences far sooner than a solver does.
import { type Bit, Runs, type Stimulus } from "../formal/aig.js";
import type { World } from "../formal/world.js";

/** The gates that a run evaluates in about a second. */
const GATES_A_SECOND = 2e8;
/** The longest covers a frame of 800x600. */
const STEPS = { least: 256, most: 700_000 };
/** A run that is found must fit in memory: this many values of inputs. */
const MOST_VALUES = 4e6;
/** Half of the runs change their habits this often. */
const SPELL = 48;

/** Which of the 32 runs treat a port in each way. */
interface Habits {
  high: number;
  low: number;
  small: number;
  steady: number;
  noisy: number;
}

/** Gives a function that takes the next step. The runs are the same every time. */
function randomRuns(world: World, runs: Runs): () => void {
  let seed = 0x2545f491;
  const word = (): number => {
    seed ^= seed << 13;
    seed ^= seed >>> 17;
    return (seed ^= seed << 5);
  };
  /** Each bit is 1 once in 2^n times. */
  const rare = (n: number): number => (n > 1 ? word() & rare(n - 1) : word());

  const ports = new Map<string, Habits>();
  const inputs = new Map(
    [...world.named].map(([name, bit]) => {
      const [, port, index] = /^(.*?)(?:\[(\d+)\])?$/s.exec(name)!;
      if (!ports.has(port)) ports.set(port, { high: 0, low: 0, small: 0, steady: 0, noisy: 0 });
      return [
        bit,
        { role: name.split(" ")[0], isHighBit: Number(index) > 1, habits: ports.get(port)!, last: word() },
      ];
    }),
  );
  const drive = (bit: Bit): number => {
    const input = inputs.get(bit)!;
    const { high, low, small, steady, noisy } = input.habits;
    if (input.role === "reset") return rare(6) & 0x11111111;
    if (input.role === "pause") return word() & ~low;
    input.last = (input.last & steady) | (word() & ~steady);
    return (high | (input.last & ~low & (input.isHighBit ? ~small : -1))) ^ (rare(4) & noisy);
  };

  let step = 0;
  return () => {
    const changing = step === 0 ? -1 : step % SPELL === 0 ? 0xffff : 0;
    for (const habits of changing ? ports.values() : [])
      for (const key of Object.keys(habits) as (keyof Habits)[])
        habits[key] = (habits[key] & ~changing) | (rare(key === "high" || key === "low" ? 2 : 1) & changing);
    runs.step(drive);
    step++;
  };
}

/** The first steps of one of the runs, which `run` has the bit of. */
function record(world: World, run: number, length: number): Stimulus {
  const runs = new Runs(world.aig);
  const step = randomRuns(world, runs);
  const { inputs } = world.aig.cone();
  return Array.from({ length }, () => {
    step();
    return new Set(inputs.filter((bit) => (runs.get(bit) & run) !== 0));
  });
}

/**
 * A stimulus that raises `target`, if one turns up. The work is fixed by `seconds`, not timed, so that every machine
 * finds the same. `watch` sees every step.
 */
export function randomSearch(
  world: World,
  target: Bit,
  seconds: number,
  watch?: (runs: Runs) => void,
): Stimulus | undefined {
  const runs = new Runs(world.aig);
  const step = randomRuns(world, runs);
  const { length: inputs } = world.aig.cone().inputs;
  // Long runs are for what a solver cannot reach. That takes more state than a few bits.
  const states = 2 ** world.aig.cone(target).latches.length;
  const affordable = (GATES_A_SECOND * seconds) / (world.aig.left.length + 20 * inputs + 100);
  const steps = Math.max(
    STEPS.least,
    Math.min(STEPS.most, STEPS.least * states, MOST_VALUES / inputs, affordable),
  );
  for (let length = 1; length <= steps; length++) {
    step();
    watch?.(runs);
    const hits = runs.get(target);
    if (hits !== 0) return record(world, hits & -hits, length);
  }
  return undefined;
}
