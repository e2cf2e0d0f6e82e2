// Moves time while processes wait for it, and only once all of them have run as far as they can.
import { setImmediate } from "node:timers";
import type { Simulation } from "../engines/engine.js";
import type { BenchClock } from "./clocks.js";

/** Called at each rising edge with the values from just before it. What it returns is called just after. */
export type EdgeHook = () => (() => void) | void;

interface Waiter {
  readonly clock: BenchClock;
  /** Asked after each edge of the clock. */
  readonly isDone: () => boolean;
  readonly resume: () => void;
  readonly what: () => string;
  /** The edge that ends the wait, where that is known. */
  readonly edge?: number;
}

const timeOf = ({ phase, period }: BenchClock, edge: number): number => phase + period * edge;

export class Scheduler {
  /** Rejects when the test cannot go on. */
  readonly failed: Promise<never>;
  private reject!: (error: unknown) => void;
  private waiters: Waiter[] = [];
  private readonly hooks = new Set<{ clock: BenchClock; hook: EdgeHook }>();
  private isDue = false;
  private isOver = false;
  /** Picoseconds. */
  now = 0;

  constructor(
    private readonly simulation: Simulation,
    private readonly clocks: readonly BenchClock[],
    private readonly maxClocks: number,
  ) {
    this.failed = new Promise((_, reject) => (this.reject = reject));
  }

  /** `what` describes the wait, should it never end. */
  wait(clock: BenchClock, isDone: () => boolean, what: () => string, edge?: number): Promise<void> {
    return new Promise((resume) => {
      this.waiters.push({ clock, isDone, resume, what, edge });
      this.runSoon();
    });
  }

  /** Returns a function that takes the hook away. */
  onEdge(clock: BenchClock, hook: EdgeHook): () => void {
    const entry = { clock, hook };
    this.hooks.add(entry);
    return () => void this.hooks.delete(entry);
  }

  fail(error: unknown): void {
    this.stop();
    this.reject(error);
  }

  /** Processes that are still waiting are never resumed. */
  stop(): void {
    this.isOver = true;
  }

  // A macrotask comes after every promise reaction, so by then each process is waiting again or has ended.
  private runSoon(): void {
    if (this.isDue) return;
    this.isDue = true;
    setImmediate(() => {
      this.isDue = false;
      try {
        if (!this.isOver && this.hooks.size === 0) this.leap();
        while (!this.isOver && this.waiters.length > 0 && !this.step());
        if (!this.isOver && this.waiters.length > 0) this.runSoon();
      } catch (error) {
        this.fail(error);
      }
    });
  }

  /** When every process only counts edges, runs in one call to just before the first of them is due. */
  private leap(): void {
    const { clocks } = this;
    let due = Infinity;
    for (const { clock, edge = 0 } of this.waiters) due = Math.min(due, timeOf(clock, edge));
    for (const clock of clocks) due = Math.min(due, timeOf(clock, this.maxClocks));
    const [first] = clocks;
    const last = Math.floor((due - 1 - first.phase) / first.period);
    if (last <= first.edges || !first.port) return;
    this.simulation.run(first.port, last - first.edges);
    this.now = timeOf(first, last);
    for (const clock of clocks)
      clock.edges = Math.max(0, Math.floor((this.now - clock.phase) / clock.period));
  }

  /** One instant. Returns whether a process was resumed. */
  private step(): boolean {
    let now = Infinity;
    for (const clock of this.clocks) now = Math.min(now, timeOf(clock, clock.edges + 1));
    const rising = this.clocks.filter((clock) => timeOf(clock, clock.edges + 1) === now);
    const spent = rising.find(({ edges }) => edges >= this.maxClocks);
    if (spent) {
      const waits = [...new Set(this.waiters.map(({ what }) => what()))].join("; ");
      throw new Error(`Still waiting after ${spent.edges} edges of ${spent.name} (maxClocks) for: ${waits}`);
    }
    const afterwards = [];
    for (const { clock, hook } of this.hooks) if (rising.includes(clock)) afterwards.push(hook());
    if (this.clocks[0].port) this.simulation.step();
    this.now = now;
    for (const clock of rising) clock.edges++;
    for (const action of afterwards) if (typeof action === "function") action();
    const done = this.waiters.filter(({ clock, isDone }) => rising.includes(clock) && isDone());
    if (done.length === 0) return false;
    this.waiters = this.waiters.filter((waiter) => !done.includes(waiter));
    for (const { resume } of done) resume();
    return true;
  }
}
