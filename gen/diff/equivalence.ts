// Decides whether two versions of a module behave alike from reset.
import { type Answer, bmc, pdr } from "../formal/abc.js";
import type { Stimulus } from "../formal/aig.js";
import { bitsIn } from "../formal/circuit.js";
import { type FlatDesign, type Placed, Unmodelled } from "../formal/flatten.js";
import { isBlackBox, type Modules, numberIn } from "../formal/yosys.js";
import { type Both, both, flattenBoth, Miter, pairUp, type Resets, resetsOf } from "./miter.js";
import { randomSearch } from "./random.js";
import { sourceName } from "./version.js";

export interface Limits {
  /** The clocks that the search for a difference covers in full. */
  readonly depth: number;
  /** Seconds for each run of an engine. */
  readonly timeout: number;
  /** Resets whose names do not say so. */
  readonly resets?: Resets;
}

export const LIMITS: Limits = { depth: 64, timeout: 30 };

export type Finding =
  | { readonly kind: "equivalent"; readonly resets: Resets }
  /** A run that tells the models apart. It counts only once a simulator agrees. */
  | { readonly kind: "suspect"; readonly miter: Miter; readonly stimulus: Stimulus; readonly caveat?: string }
  | { readonly kind: "unproven"; readonly reason: string };

/** A larger memory is searched with only a few of its words, which can show a difference but proves nothing. */
const MOST_MEMORY_BITS = 16_384;
const FOLDED_WORDS = 16;

const foldTo = (memory: Placed): number | undefined =>
  bitsIn(memory) > MOST_MEMORY_BITS && numberIn(memory.cell, "SIZE") > FOLDED_WORDS
    ? FOLDED_WORDS
    : undefined;

/** Seconds for a first try at a proof, which settles most, and for the random runs before it. */
const GLANCE = { proof: 1, random: 0.02 };
/** The part of the time-out that long random runs take. */
const RANDOM_SHARE = 1 / 6;

type Ports = Miter["ports"];

/**
 * State with no power-on value starts with anything, but the same in both versions. Bits are paired by name, and
 * renamed ones by how they behave. Any one-to-one pairing is sound: a bad one only fails to give a proof.
 */
async function proveAlike(
  ports: Ports,
  resets: Resets,
  designs: Both<FlatDesign>,
  seconds: number,
): Promise<Answer> {
  const zeroed = new Miter(ports, designs, { resets, foldTo });
  const unset = both(zeroed.circuits, (circuit) => circuit.unset);
  const lone = both(unset, (own, side) =>
    [...own].flatMap(([name, bit]) => (unset[1 - side].has(name) ? [] : { name, bit, history: 0 })),
  );
  const watched = lone.flat();
  const stimulus = randomSearch(zeroed.world, zeroed.differs, GLANCE.random, (runs) => {
    for (const state of watched)
      state.history = (Math.imul(state.history, 0x9e3779b1) >>> 1) ^ runs.get(state.bit);
  });
  if (stimulus) return { kind: "reached", stimulus };
  const kinds = both(unset, (own, side) => {
    const histories = new Map(lone[side].map(({ name, history }) => [name, String(history)]));
    return new Map([...own.keys()].map((name) => [name, histories.get(name) ?? `named ${name}`]));
  });
  const { world, differs } = new Miter(ports, designs, { resets, foldTo, partners: pairUp(kinds) });
  return pdr({ aig: world.aig, target: differs, seconds, isMiter: true });
}

/**
 * Looks for a run, with all unknowns at 0, in which an output differs: at random, then in full to the depth. Where
 * `outline`, with its parts closed, has no difference so deep, neither has the whole.
 */
async function search(
  { world, outputDiffers: target }: Miter,
  { depth, timeout }: Limits,
  outline?: Miter,
): Promise<Answer> {
  const question = { aig: world.aig, target, seconds: timeout, isMiter: true };
  const steps = (depth + 1) * world.stepsPerClock;
  const found = randomSearch(world, target, timeout * RANDOM_SHARE);
  if (found) {
    // A solver's run is the shortest there is, and so the easiest to read, but it is not worth waiting for.
    const shorter =
      found.length > 4
        ? await bmc({ ...question, seconds: 1, isMiter: false }, Math.min(steps, found.length - 1))
        : undefined;
    return shorter?.kind === "reached" ? shorter : { kind: "reached", stimulus: found };
  }
  const quick =
    outline && (await bmc({ ...question, aig: outline.world.aig, target: outline.differs }, steps));
  return quick && quick.kind !== "reached" ? quick : bmc(question, steps);
}

/** A module and all that it places. */
function below(modules: Modules, top: string): Set<string> {
  const found = new Set([top]);
  for (const member of found)
    for (const { type } of Object.values(modules.get(member)!.cells)) if (modules.has(type)) found.add(type);
  return found;
}

const signature = (ports: Ports[0]): string =>
  Object.entries(ports)
    .map(([name, { direction, bits, signed }]) => `${name} ${direction} ${bits.length} ${signed}`)
    .sort()
    .join();

const foldedIn = (designs: Both<FlatDesign>): Placed | undefined =>
  designs.flatMap(({ memories }) => memories).find(foldTo);

/** Why a search of these designs may miss a difference, or find a false one. */
function caveatOn(designs: Both<FlatDesign>): string | undefined {
  const folded = foldedIn(designs);
  if (folded) return `the memory ${folded.path} is too large to search in full (${bitsIn(folded)} bits)`;
  const box = designs.flatMap((design) => [...design.closed.values()]).at(0);
  return box && `it has a black box, ${box.path} (${box.cell.type})`;
}

function whyUnproven(answer: Answer, miter: Miter): string {
  const caveat = caveatOn(miter.designs);
  if (signature(miter.ports[0]) !== signature(miter.ports[1]))
    return "its ports differ; no difference was found on the outputs that remain";
  if (answer.kind !== "bounded")
    return (
      caveat ??
      "alike if every x, and every register with no reset or initial value, is 0; not proved otherwise"
    );
  const clocks = Math.max(0, Math.floor(answer.steps / miter.world.stepsPerClock) - 1);
  return [caveat, `out of time, with no difference in the first ${clocks} clocks`].filter(Boolean).join("; ");
}

async function decide(
  modules: Both<Modules>,
  top: string,
  isUnchanged: (name: string) => boolean,
  limits: Limits,
): Promise<Finding> {
  const editedBox = modules
    .flatMap((side) =>
      [...below(side, top)]
        .filter((type) => isBlackBox(side.get(type)!))
        .map((type) => sourceName(side, type)),
    )
    .find((name) => !isUnchanged(name));
  if (editedBox !== undefined) throw new Unmodelled(`a black box that has changed, ${editedBox}`);
  const ports = both(modules, (side) => side.get(top)!.ports);
  const resets = resetsOf(ports, limits.resets);
  const closed = flattenBoth(modules, top, isUnchanged);
  let flat: Both<FlatDesign> | undefined;
  const open = (): Both<FlatDesign> => (flat ??= flattenBoth(modules, top));
  const canOpen = (): boolean => closed[0].closed.size !== open()[0].closed.size;

  const attempt = async (designs: Both<FlatDesign>, seconds: number): Promise<Answer["kind"]> =>
    signature(ports[0]) === signature(ports[1]) && !foldedIn(designs)
      ? (await proveAlike(ports, resets, designs, seconds)).kind
      : "reached";
  /** What a closed part is given may differ in ways that never reach an output: then it is opened. */
  const prove = async (seconds: number): Promise<Answer["kind"]> => {
    const kind = await attempt(closed, seconds);
    return kind === "reached" && canOpen() ? attempt(open(), seconds) : kind;
  };

  let proof = await prove(GLANCE.proof);
  if (proof === "never") return { kind: "equivalent", resets };
  const miter = new Miter(ports, open(), { resets, foldTo });
  let answer = await search(
    miter,
    limits,
    proof === "bounded" && canOpen() ? new Miter(ports, closed, { resets, foldTo }) : undefined,
  );
  if (answer.kind !== "reached" && proof === "bounded") proof = await prove(limits.timeout);
  if (proof === "never") return { kind: "equivalent", resets };
  if (answer.kind === "bounded" && answer.steps > limits.depth && proof === "reached") {
    const deeper = await pdr({
      aig: miter.world.aig,
      target: miter.outputDiffers,
      seconds: limits.timeout,
      isMiter: true,
    });
    if (deeper.kind !== "bounded" || deeper.steps > answer.steps) answer = deeper;
  }
  if (answer.kind === "reached")
    return { kind: "suspect", miter, stimulus: answer.stimulus, caveat: caveatOn(open()) };
  return {
    kind: "unproven",
    reason: proof === "bounded" && answer.kind === "never" ? "out of time" : whyUnproven(answer, miter),
  };
}

/** `top` is a module of both netlists. `isUnchanged` says which modules of the source, children and all, are the same. */
export const compareBehaviour = (...args: Parameters<typeof decide>): Promise<Finding> =>
  decide(...args).catch((error: unknown) => {
    if (error instanceof Unmodelled) return { kind: "unproven", reason: `it has ${error.message}` };
    throw error;
  });
