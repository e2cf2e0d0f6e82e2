// What the engines share: names, long runs cut into batches, the backlogs of feeds and taps, and failed checks.
import { InputError } from "../../hdl/core/errors.js";
import type { Simulation } from "./engine.js";
import { BATCH, inputBehind, levelAt, type PlacedCheck, type Plan, WINDOW } from "./plan.js";

/** The part that differs between engines. Ports, clocks, feeds and taps go by their numbers in the plan. */
export interface Machine {
  set(port: number, bits: bigint): void;
  get(port: number): bigint;
  driving(port: number): boolean;
  /**
   * Runs until there have been `edges` instants at which one of `clocks`, a bit each, rose; or for `BATCH` instants; or
   * until a check fails. Returns how many of those edges are left.
   */
  advance(clocks: number, edges: number): number;
  /** The clocks that rose at the last instant, a bit each. */
  rose(): number;
  /** Picoseconds. */
  now(): number;
  /** The check that stopped the last `advance`. */
  failure(): PlacedCheck | undefined;
  /** Adds whole items to a feed's ring. */
  give(feed: number, words: Uint32Array): void;
  /** The items in a feed's ring. */
  held(feed: number): number;
  stalls(feed: number): number;
  /** Hands over a tap's records, which stay good until the next `advance`. */
  drain(tap: number): Uint32Array;
  hits(cover: PlacedCheck): number;
  close(): Promise<void>;
}

/** The design did wrong as it ran: an assertion failed, a pin held X, or its simulator stopped. */
export class CheckFailure extends Error {
  override name = "CheckFailure";
}

/** A queue of words in one buffer. */
class Backlog {
  private words = new Uint32Array(0);
  private start = 0;
  private end = 0;

  get length(): number {
    return this.end - this.start;
  }

  add(more: Uint32Array): void {
    if (this.length === 0) this.start = this.end = 0;
    if (this.end + more.length > this.words.length) {
      const kept = this.words.subarray(this.start, this.end);
      this.words = new Uint32Array(2 * kept.length + more.length);
      this.words.set(kept);
      [this.start, this.end] = [0, kept.length];
    }
    this.words.set(more, this.end);
    this.end += more.length;
  }

  /** Good until the next `add`. */
  remove(most: number): Uint32Array {
    return this.words.subarray(this.start, (this.start += Math.min(most, this.length)));
  }
}

export class BatchedSimulation implements Simulation {
  private readonly waiting: Backlog[];
  private readonly recorded: Backlog[];
  private readonly masks: (bigint | undefined)[];
  /** By port. */
  private readonly clocks: (Plan["clocks"][number] | undefined)[];
  private readonly risen: (readonly string[] | undefined)[] = [];
  /** At most this many instants have passed since the feeds were filled and the taps drained. */
  private unserviced = 0;

  constructor(
    private readonly plan: Plan,
    private readonly machine: Machine,
  ) {
    this.waiting = plan.feeds.map(() => new Backlog());
    this.clocks = plan.ports.map((_, number) => plan.clocks.find(({ port }) => port === number));
    this.recorded = plan.taps.map(() => new Backlog());
    const driven = [
      plan.clocks.map(({ port }) => port),
      ...plan.feeds.map(({ valid, data }) => [valid, ...data]),
    ];
    const taken = new Set(driven.flat());
    this.masks = plan.ports.map(({ kind, node }, port) =>
      kind === "output" || taken.has(port) ? undefined : (1n << BigInt(node.width)) - 1n,
    );
  }

  set(name: string, bits: bigint): void {
    const port = this.plan.portNumber(name);
    const mask = this.masks[port];
    if (mask === undefined) throw new InputError(`"${name}" cannot be set: it is an output, a clock or fed.`);
    this.machine.set(port, bits >= 0n && bits <= mask ? bits : bits & mask);
  }

  get(name: string): bigint {
    const port = this.plan.portNumber(name);
    const clock = this.clocks[port];
    return clock ? BigInt(levelAt(clock, this.machine.now())) : this.machine.get(port);
  }

  driving(name: string): boolean {
    const port = this.plan.portNumber(name);
    if (this.plan.ports[port].kind !== "inout") throw new InputError(`"${name}" is not a tri-state port.`);
    return this.machine.driving(port);
  }

  run(clock: string, edges: number): void {
    const clocks = 1 << this.plan.clockNumber(clock);
    if (!Number.isSafeInteger(edges) || edges < 0) throw new InputError(`Cannot run for ${edges} edges.`);
    while (edges > 0) {
      const asked = Math.min(edges, BATCH);
      edges -= asked - this.advance(clocks, asked, BATCH);
    }
  }

  step(): readonly string[] {
    const { clocks, ports } = this.plan;
    if (clocks.length === 0) throw new InputError("Cannot step a simulation that has no clock.");
    this.advance((1 << clocks.length) - 1, 1, 1);
    const rose = this.machine.rose();
    return (this.risen[rose] ??= clocks.flatMap(({ port }, bit) =>
      (rose >> bit) & 1 ? ports[port].name : [],
    ));
  }

  push(feed: number, words: Uint32Array): void {
    const size = this.itemSize(feed);
    if (words.length % size) throw new InputError(`An item of feed ${feed} is ${size} words.`);
    this.waiting[feed].add(words);
    this.fill(feed);
  }

  queued(feed: number): number {
    return this.machine.held(feed) + this.waiting[feed].length / this.itemSize(feed);
  }

  stalls(feed: number): number {
    return this.machine.stalls(feed);
  }

  take(tap: number): Uint32Array {
    const [earlier, latest] = [this.recorded[tap], this.machine.drain(tap)];
    if (earlier.length === 0) return latest;
    earlier.add(latest);
    return earlier.remove(Infinity);
  }

  covers(): ReadonlyMap<string, number> {
    const covers = this.plan.checks.filter(({ check }) => check.kind === "cover");
    return new Map(covers.map((cover) => [cover.name, this.machine.hits(cover)]));
  }

  close(): Promise<void> {
    return this.machine.close();
  }

  private itemSize(feed: number): number {
    return this.plan.feeds[feed].data.length + 1;
  }

  private fill(feed: number): void {
    const words = this.waiting[feed].remove((WINDOW - this.machine.held(feed)) * this.itemSize(feed));
    if (words.length > 0) this.machine.give(feed, words);
  }

  private advance(clocks: number, edges: number, mostInstants: number): number {
    if ((this.unserviced += mostInstants) > BATCH) {
      this.unserviced = mostInstants;
      this.waiting.forEach((_, feed) => this.fill(feed));
      this.recorded.forEach((records, tap) => records.add(this.machine.drain(tap)));
    }
    const left = this.machine.advance(clocks, edges);
    const failed = this.machine.failure();
    if (failed) throw new CheckFailure(this.describe(failed));
    return left;
  }

  private describe({ name, scope, check }: PlacedCheck): string {
    const { clocks, ports } = this.plan;
    const input = inputBehind(scope, check.clocking.clock.node);
    const clock = clocks.find(({ port }) => ports[port] === input);
    const now = this.machine.now();
    const edge = clock
      ? `edge ${Math.round((now - clock.phase) / clock.period)} of ${ports[clock.port].name}`
      : `an edge of the ${check.clocking.clock.name || "default"} clock`;
    const kind = check.kind === "assert" ? "assertion" : "assumption";
    return `${check.site.toString()}: the ${kind} "${name}" failed at ${edge} (${now / 1000} ns)`;
  }
}
