// The two ends of a valid/ready stream. An item moves at an edge with both high.
import { InputError } from "../../hdl/core/errors.js";
import type { Simulation } from "../engines/engine.js";
import type { BenchClock } from "./clocks.js";
import { membersOf, Pin, type Pins, read, show, write } from "./pins.js";
import type { Random } from "./random.js";
import type { Scheduler } from "./scheduler.js";

export interface StreamOptions {
  /** The chance, from 0 to 1, of holding back in any one clock. The default is 0. */
  readonly stall?: number;
  /** Needed only where the design does not show which clock the stream is on. */
  readonly clock?: string;
}

export interface SinkOptions extends StreamOptions {
  /** `false` lets the design withdraw or change an offered item, as when another domain's reset empties it. */
  readonly strict?: boolean;
}

export interface StreamPins {
  readonly path: string;
  readonly valid: Pin;
  readonly ready: Pin;
  readonly payload: Pins;
}

export function streamPins(path: string, pins: Pins, end: "source" | "sink"): StreamPins {
  const { valid, ready, ...payload } = membersOf(pins);
  if (!(valid instanceof Pin && ready instanceof Pin) || valid.net.kind === ready.net.kind) {
    throw new InputError(
      `"${path}" is not a stream: that needs \`valid\`, and \`ready\` flowing against it.`,
    );
  }
  if ((valid.net.kind === "input") !== (end === "source")) {
    throw new InputError(`"${path}" flows the other way: give it a ${end === "sink" ? "source" : "sink"}.`);
  }
  return { path, valid, ready, payload };
}

export interface StreamContext extends StreamPins {
  readonly simulation: Simulation;
  readonly scheduler: Scheduler;
  readonly clock: BenchClock;
  readonly random: Random;
}

const isHigh = ({ simulation }: StreamContext, port?: string): boolean =>
  port !== undefined && simulation.get(port) === 1n;

/** Offers items to the design. While its domain is in reset, the item on offer does not count as taken. */
export class Source<Item> {
  private queue: Item[] = [];
  private next = 0;
  private isOffering = false;
  /** How many items the design has taken. */
  sent = 0;

  constructor(
    private readonly context: StreamContext,
    /** The chance of waiting a clock before an offer. It can be changed at any time. */
    public stall: number,
  ) {
    const { scheduler, clock, ready } = context;
    scheduler.onEdge(clock, () => {
      const moves = this.isOffering && isHigh(context, ready.net.name) && !isHigh(context, clock.reset);
      return () => {
        if (moves) {
          this.sent++;
          this.next++;
        }
        if (moves || !this.isOffering) this.offer();
      };
    });
  }

  /** How many items the design has not taken yet. */
  get pending(): number {
    return this.queue.length - this.next;
  }

  /** Queues items at once. Await it to go on just after the edge that takes the last of them. */
  send(items: Iterable<Item>): Promise<void> {
    const { scheduler, clock, path } = this.context;
    const wasEmpty = this.pending === 0;
    if (wasEmpty) [this.queue, this.next] = [[], 0];
    for (const item of items) this.queue.push(item);
    if (this.pending === 0) return Promise.resolve();
    if (wasEmpty) this.offer();
    const [queue, length] = [this.queue, this.queue.length];
    const isDone = (): boolean => this.queue !== queue || this.next >= length;
    return scheduler.wait(clock, isDone, () => `"${path}" to take ${this.pending} more items`);
  }

  /** Drops what is queued, the item on offer included. */
  clear(): void {
    [this.queue, this.next] = [[], 0];
    this.offer();
  }

  private offer(): void {
    const { simulation, valid, payload, random } = this.context;
    this.isOffering = this.pending > 0 && !random.chance(this.stall);
    simulation.set(valid.net.name, this.isOffering ? 1n : 0n);
    if (this.isOffering) write(simulation, payload, this.queue[this.next]);
  }
}

/** Takes items from the design, and fails the test if one on offer is withdrawn or changed outside reset. */
export class Sink<Item> {
  /** What has arrived and has not been handed out by `receive`. */
  readonly items: Item[] = [];
  private chance = 0;
  private offered?: string;

  constructor(
    private readonly context: StreamContext,
    { stall = 0, strict = true }: SinkOptions,
  ) {
    const { simulation, scheduler, clock, path, valid, ready, payload } = context;
    const draw = (): void => this.drawReady();
    this.stall = stall;
    scheduler.onEdge(clock, () => {
      const before = this.offered;
      this.offered = undefined;
      if (isHigh(context, clock.reset)) return draw;
      const item = isHigh(context, valid.net.name) ? ((read(simulation, payload) ?? {}) as Item) : undefined;
      if (strict && before !== undefined && before !== show(item)) {
        const fault = item === undefined ? `withdrew ${before}` : `changed ${before} to ${show(item)}`;
        throw new Error(
          `"${path}" ${fault} before it was taken, at edge ${clock.edges + 1} of ${clock.name}`,
        );
      }
      if (item !== undefined && isHigh(context, ready.net.name)) this.items.push(item);
      else if (item !== undefined) this.offered = show(item);
      return draw;
    });
  }

  /** The chance that `ready` is low in a clock. It can be changed at any time; 1 stops the stream. */
  get stall(): number {
    return this.chance;
  }

  set stall(chance: number) {
    this.chance = chance;
    this.drawReady();
  }

  /** Waits for the next `count` items, and takes them out of `items`. */
  async receive(count: number): Promise<Item[]> {
    const { scheduler, clock, path } = this.context;
    const what = (): string => `${count} items from "${path}", which gave ${this.items.length}`;
    while (this.items.length < count) await scheduler.wait(clock, () => this.items.length >= count, what);
    return this.items.splice(0, count);
  }

  private drawReady(): void {
    const { simulation, ready, random } = this.context;
    simulation.set(ready.net.name, random.chance(this.chance) ? 0n : 1n);
  }
}
