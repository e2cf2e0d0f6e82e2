import { InputError } from "../../hdl/core/errors.js";
import type { Module } from "../../hdl/core/module.js";
import type { Ports } from "../../hdl/core/shape.js";
import { type EngineName, openSimulation, type Simulation } from "../engines/index.js";
import { type BenchClock, clockNamed, clockOfPorts, clocksOf, type ClockTiming } from "./clocks.js";
import { leavesOf, type Pins, pinsAt, pinsOf, read, write } from "./pins.js";
import { Random } from "./random.js";
import { type EdgeHook, Scheduler } from "./scheduler.js";
import {
  Sink,
  type SinkOptions,
  Source,
  type StreamContext,
  type StreamOptions,
  streamPins,
} from "./streams.js";
import type { At, Given, Got, Path, Payload, Shapes } from "./types.js";
import { Waves } from "./waves.js";

export interface BenchOptions<P extends Ports = Ports> {
  /** The default is `builtin`. */
  readonly engine?: EngineName;
  /** By domain name (`clk` for the default domain), or by the name of an input that is a clock. */
  readonly clocks?: Readonly<Record<string, ClockTiming>>;
  /** The inputs from power-on. The rest are 0. */
  readonly inputs?: Given<Shapes<P>>;
  /** The edges of reset that every domain has before the test begins. The default is 4; 0 starts from power-on. */
  readonly resetClocks?: number;
  readonly seed?: number;
  /** The test fails once any clock has had this many edges. The default is 1,000,000. */
  readonly maxClocks?: number;
  /** Write a VCD file here. */
  readonly trace?: string;
  /** Verilog files for the design's black boxes. */
  readonly sources?: readonly string[];
  /** Run the Verilog in this folder in place of the design's own. */
  readonly rtl?: string;
}

/** A running design. Processes run between clock edges, and time moves only when all of them wait. */
export class Testbench<P extends Ports = Ports> {
  readonly random: Random;
  private readonly pins: Pins;
  /** The paths looked up so far, and every flat Verilog name. */
  private readonly found = new Map<string, Pins>();

  constructor(
    private readonly design: Module<P>,
    private readonly simulation: Simulation,
    private readonly scheduler: Scheduler,
    private readonly clocks: readonly BenchClock[],
    seed: number,
  ) {
    this.random = new Random(seed);
    this.pins = pinsOf(design);
    for (const pin of leavesOf(this.pins)) this.found.set(pin.net.name, pin);
  }

  /** Nanoseconds since power-on. */
  get time(): number {
    return this.scheduler.now / 1000;
  }

  /** The rising edges of a clock since power-on. */
  edges(clock?: string): number {
    return clockNamed(this.clocks, clock).edges;
  }

  /** Drives inputs from now on. */
  set(values: Given<Shapes<P>>): void;
  set<K extends Path<P>>(path: K, value: Given<At<P, K>>): void;
  set(target: unknown, value?: unknown): void {
    if (typeof target === "string") write(this.simulation, this.at(target), value);
    else write(this.simulation, this.pins, target);
  }

  /** A port, bundle or member as it is now, with the logic settled. */
  get<K extends Path<P>>(path: K): Got<At<P, K>> {
    return read(this.simulation, this.at(path)) as Got<At<P, K>>;
  }

  /** Whether the design drives a tri-state port. */
  driving(port: keyof P & string): boolean {
    return this.simulation.driving(port);
  }

  /** Goes on just after `count` more rising edges. */
  async tick(count = 1, clock?: string): Promise<void> {
    if (!Number.isInteger(count) || count < 0) throw new InputError(`Cannot wait for ${count} edges.`);
    const counted = clockNamed(this.clocks, clock);
    const end = counted.edges + count;
    const what = (): string => `edge ${end} of ${counted.name}`;
    if (count > 0) await this.scheduler.wait(counted, () => counted.edges >= end, what, end);
  }

  /** Goes on once `test` holds: now, or just after an edge. Returns the number of edges that it took. */
  async until(test: () => unknown, clock?: string): Promise<number> {
    const counted = clockNamed(this.clocks, clock);
    const start = counted.edges;
    const holds = (): boolean => Boolean(test());
    if (!holds()) await this.scheduler.wait(counted, holds, () => String(test));
    return counted.edges - start;
  }

  /** Resets one domain, or all, for `count` edges. With several, none is let go until each has had that many. */
  async reset(domain?: string, count = 1): Promise<void> {
    const clocks = domain === undefined ? this.clocks : [clockNamed(this.clocks, domain)];
    const held = clocks.filter(({ reset }) => reset !== undefined || domain !== undefined);
    for (const { name } of held) this.setReset(name, true);
    await Promise.all(held.map(({ name }) => this.tick(count, name)));
    for (const { name } of held) this.setReset(name, false);
  }

  /** Drives a domain's reset from now on. */
  setReset(domain: string, isHigh: boolean): void {
    const { reset } = clockNamed(this.clocks, domain);
    if (reset === undefined) throw new InputError(`The clock "${domain}" has no reset port.`);
    this.simulation.set(reset, isHigh ? 1n : 0n);
  }

  /** Starts a process beside this one. If it throws, the test fails; if the test ends first, it is dropped. */
  fork<T>(process: () => Promise<T>): Promise<T> {
    const running = process();
    running.catch((error: unknown) => this.scheduler.fail(error));
    return running;
  }

  /**
   * For monitors and device models. `hook` sees the values from just before each rising edge, as a flip-flop does, and
   * may return a function that drives inputs just after it. Returns a function that stops it.
   */
  onEdge(hook: EdgeHook, clock?: string): () => void {
    return this.scheduler.onEdge(clockNamed(this.clocks, clock), hook);
  }

  source<K extends Path<P>>(path: K, options: StreamOptions = {}): Source<Given<Payload<At<P, K>>>> {
    return new Source(this.stream(path, "source", options), options.stall ?? 0);
  }

  sink<K extends Path<P>>(path: K, options: SinkOptions = {}): Sink<Got<Payload<At<P, K>>>> {
    return new Sink(this.stream(path, "sink", options), options);
  }

  /** Records ports, by default all of them, just before each edge from now on. `String(waves)` draws them. */
  waves(paths?: readonly Path<P>[], clock?: string): { toString(): string } {
    const waves = new Waves(leavesOf(paths?.map((path) => this.at(path)) ?? this.pins));
    this.onEdge(() => waves.sample(this.simulation), clock);
    return waves;
  }

  /** How often each cover has been hit, by `instance.path.name`. */
  covers(): Record<string, number> {
    return Object.fromEntries(this.simulation.covers());
  }

  private at(path: string): Pins {
    if (!this.found.has(path)) this.found.set(path, pinsAt(this.pins, path));
    return this.found.get(path)!;
  }

  private stream(path: string, end: "source" | "sink", options: StreamOptions): StreamContext {
    const { simulation, scheduler, clocks, design } = this;
    const pins = streamPins(path, this.at(path), end);
    const clock = options.clock
      ? clockNamed(clocks, options.clock)
      : clockOfPorts(design.netlist, clocks, [pins.valid.net, pins.ready.net]);
    return { ...pins, simulation, scheduler, clock, random: this.random.split() };
  }
}

/** Starts `design`, resets it, runs `test`, and closes the simulator whatever happens. Returns what `test` does. */
export async function simulate<P extends Ports, T>(
  design: Module<P>,
  test: (bench: Testbench<P>) => Promise<T> | T,
  options: BenchOptions<NoInfer<P>> = {},
): Promise<T> {
  const {
    engine = "builtin",
    resetClocks = 4,
    seed = 1,
    maxClocks = 1_000_000,
    trace,
    sources,
    rtl,
  } = options;
  const clocks = clocksOf(design.netlist, options.clocks ?? {});
  const running = clocks.flatMap(({ port, period, phase }) => (port ? { port, period, phase } : []));
  const simulation = await openSimulation(engine, design, { clocks: running, trace, sources, rtl });
  const scheduler = new Scheduler(simulation, clocks, maxClocks);
  const bench = new Testbench(design, simulation, scheduler, clocks, seed);
  const main = async (): Promise<T> => {
    if (options.inputs !== undefined) bench.set(options.inputs);
    await bench.reset(undefined, resetClocks);
    return test(bench);
  };
  try {
    return await Promise.race([scheduler.failed, main()]);
  } finally {
    scheduler.stop();
    await simulation.close();
  }
}
