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
}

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
  wait(clock: BenchClock, isDone: () => boolean, what: () => string): Promise<void> {
    return new Promise((resume) => {
      this.waiters.push({ clock, isDone, resume, what });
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
        while (!this.isOver && this.waiters.length > 0 && !this.step());
        if (!this.isOver && this.waiters.length > 0) this.runSoon();
      } catch (error) {
        this.fail(error);
      }
    });
  }

  /** One instant. Returns whether a process was resumed. */
  private step(): boolean {
    const nextEdge = ({ phase, period, edges }: BenchClock): number => phase + period * (edges + 1);
    const now = Math.min(...this.clocks.map(nextEdge));
    const rising = this.clocks.filter((clock) => nextEdge(clock) === now);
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
