// Random runs, which find many deep differences far sooner than a solver does.
import { type Bit, Runs, type Stimulus } from "../formal/aig.js";
import type { World } from "../formal/world.js";

/** Gates evaluated in one search, and the least and most steps that it takes. */
const EFFORT = 4e7;
const STEPS = { least: 256, most: 5000 };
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

/** A stimulus that raises `target`, if one turns up. `watch` sees every step. */
export function randomSearch(world: World, target: Bit, watch?: (runs: Runs) => void): Stimulus | undefined {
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

  const runs = new Runs(world.aig);
  const { inputs: free } = world.aig.cone();
  const history: Int32Array[] = [];
  const steps = Math.min(
    STEPS.most,
    Math.max(STEPS.least, EFFORT / (world.aig.left.length + 20 * free.length)),
  );
  for (let step = 0; step < steps; step++) {
    const changing = step === 0 ? -1 : step % SPELL === 0 ? 0xffff : 0;
    for (const habits of changing ? ports.values() : [])
      for (const key of Object.keys(habits) as (keyof Habits)[])
        habits[key] = (habits[key] & ~changing) | (rare(key === "high" || key === "low" ? 2 : 1) & changing);
    runs.step(drive);
    watch?.(runs);
    history.push(Int32Array.from(free, (bit) => runs.get(bit)));
    const hits = runs.get(target);
    if (hits !== 0)
      return history.map((words) => new Set(free.filter((_, index) => (words[index] & hits & -hits) !== 0)));
  }
  return undefined;
}
