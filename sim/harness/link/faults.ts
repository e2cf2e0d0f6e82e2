import { mishaps } from "../../../hdl/systems/link/cable.js";
import { type LinkOptions, numbered } from "../../../hdl/systems/link/options.js";
import type { LinkFaults } from "../../scene/systems/link.js";
import { Random } from "../../testbench/random.js";
import type { LinkRig } from "./rig.js";

/** Link clocks that a cut lasts at the most. */
const LONGEST_CUT = 64;
/** Long enough to spoil several transfers on DDC. */
const UNPLUGGED_US = 3000;

/** Makes a host's cable go wrong, in the middle of packets, until the scene's faults have all happened. */
export function sabotage(rig: LinkRig, host: number, faults: LinkFaults, built: LinkOptions): void {
  const { simulation, clocks } = rig;
  const port = (name: string): string => `${numbered("mishaps", host)}_${name}`;
  if (built.tmds) simulation.set(port("skew"), BigInt(faults.skew));
  const random = new Random(faults.seed + host);
  const perClock = clocks.memory / clocks.hosts[host];
  const left = Object.entries({ noise: faults.flips, cut: faults.cuts, unplugged: faults.unplugs }).flatMap(
    ([name, count]) => Array<string>(count).fill(name),
  );
  const nextAt = (): number => rig.words(host) + 1 + random.below(2 * faults.apart);
  let due = nextAt();
  let lasting: { name: string; until: number } | undefined;

  rig.meddlers.push(() => {
    if (lasting && rig.now < lasting.until) return lasting.until - rig.now;
    if (lasting) simulation.set(port(lasting.name), 0n);
    lasting = undefined;
    if (left.length === 0) return Infinity;
    if (rig.words(host) < due) return Math.max(due - rig.words(host), 4) * perClock;
    if (simulation.get(`${numbered("cable", host)}_de`) === 0n) return 4 * perClock;

    const [name] = left.splice(random.below(left.length), 1);
    const linkClocks =
      name === "cut"
        ? 1 + random.below(LONGEST_CUT)
        : name === "noise"
          ? 1
          : UNPLUGGED_US * clocks.hosts[host];
    simulation.set(port(name), name === "noise" ? 1n << BigInt(random.below(mishaps(built).noise)) : 1n);
    lasting = { name, until: rig.now + Math.ceil(linkClocks * perClock) };
    due = nextAt();
    return lasting.until - rig.now;
  });
}
