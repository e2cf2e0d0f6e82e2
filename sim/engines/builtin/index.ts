// The built-in engine: the netlist as WebAssembly, in this process.
import { InputError } from "../../../hdl/core/errors.js";
import { FALSE } from "../../../hdl/core/nodes.js";
import { BatchedSimulation, type Machine } from "../batched.js";
import type { Engine } from "../engine.js";
import { BATCH, levelAt, type PlacedCheck, type Plan, planOf, WINDOW } from "../plan.js";
import type { Counter } from "./circuit.js";
import { compile, type Program, readBits } from "./compile.js";
import { splitBits } from "./limbs.js";
import type { Wakes } from "./units.js";
import { tracedIn, VcdWriter } from "./vcd.js";
import { coneOf, type Region } from "./words.js";

/** A word that the outside drives, and the units that read it. */
interface Input {
  readonly index: number;
  readonly wakes?: Wakes;
}

class WasmMachine implements Machine {
  private readonly program: Program;
  private readonly memory: Uint32Array;
  /** By port. */
  private readonly inputs: Input[][];
  /** Some watched signal shows a clock's level. */
  private readonly showsClocks: boolean;
  private vcd?: VcdWriter;
  private settled = false;
  private failed?: PlacedCheck;

  constructor(
    private readonly plan: Plan,
    trace?: string,
  ) {
    const { ports, scopes, clocks } = plan;
    const [top] = scopes;
    const traced = trace === undefined ? [] : tracedIn(scopes);
    const pins = [...ports.map(({ node }) => node), ...ports.map(({ drive }) => drive?.enable ?? FALSE)];
    this.program = compile(plan, [
      ...pins.map((node) => [top, node] as const),
      ...traced.map(({ scope, net }) => [scope, net.node] as const),
    ]);
    const { circuit, memory, schedule, watched } = this.program;
    this.memory = memory;
    this.wakeAll();
    this.inputs = ports.map((port) =>
      (circuit.inputs.get(port) ?? []).map((region) => ({
        index: region.address / 4,
        wakes: schedule.readers.get(region),
      })),
    );
    const outputs = ports.flatMap(({ kind, node }) => (kind === "input" ? [] : circuit.valueOf(top, node)));
    const shown = new Set(coneOf(outputs).map(({ region }) => region));
    this.showsClocks =
      trace !== undefined || clocks.some(({ port }) => shown.has(circuit.inputs.get(ports[port])![0]));
    if (trace !== undefined) this.vcd = new VcdWriter(trace, top, traced, watched.slice(pins.length), memory);
  }

  set(port: number, bits: bigint): void {
    const limbs = this.inputs[port];
    if (limbs.length === 1) return this.drive(limbs[0], Number(bits));
    splitBits(bits, 32 * limbs.length).forEach((value, limb) => this.drive(limbs[limb], value));
  }

  get(port: number): bigint {
    return readBits(this.settle(), this.program.watched[port], this.plan.ports[port].node.width);
  }

  driving(port: number): boolean {
    return this.settle()[this.program.watched[this.plan.ports.length + port]] !== 0;
  }

  advance(clocks: number, edges: number): number {
    const { program, memory } = this;
    if (this.vcd) this.traceUntilNextEdge(this.vcd);
    const left = this.vcd
      ? program.advance(clocks, edges, 1, -1)
      : program.advance(clocks, edges, BATCH, clocks);
    this.settled = false;
    const failure = memory[program.state.failure >>> 2];
    this.failed = failure ? this.plan.checks[failure - 1] : undefined;
    if (failure) {
      memory[program.state.failure >>> 2] = 0;
      this.wakeAll();
    }
    return left;
  }

  rose(): number {
    return this.memory[this.program.state.rose >>> 2];
  }

  now(): number {
    return this.long(this.program.state.now);
  }

  failure(): PlacedCheck | undefined {
    return this.failed;
  }

  give(feed: number, words: Uint32Array): void {
    const { ring, given } = this.program.circuit.feeds[feed];
    const size = this.plan.feeds[feed].data.length + 1;
    const start = (this.word(given) % WINDOW) * size;
    this.memory.set(words.subarray(0, WINDOW * size - start), ring.address / 4 + start);
    this.memory.set(words.subarray(WINDOW * size - start), ring.address / 4);
    this.memory[given.address / 4] += words.length / size;
    this.wake(this.program.schedule.readers.get(given));
  }

  held(feed: number): number {
    const { given, taken } = this.program.circuit.feeds[feed];
    return (this.word(given) - this.word(taken)) >>> 0;
  }

  stalls(feed: number): number {
    return this.count(this.program.circuit.feeds[feed].stalls);
  }

  drain(tap: number): Uint32Array {
    const { records, count } = this.program.circuit.taps[tap];
    const length = this.word(count);
    this.memory[count.address / 4] = 0;
    return this.memory.subarray(records.address / 4, records.address / 4 + length);
  }

  hits({ name }: PlacedCheck): number {
    return this.count(this.program.circuit.hits.get(name)!);
  }

  async close(): Promise<void> {
    const { vcd } = this;
    this.vcd = undefined;
    this.settle();
    vcd?.sample(this.now());
    vcd?.close();
  }

  private word({ address }: Region): number {
    return this.memory[address >>> 2];
  }

  private long(address: number): number {
    return this.memory[address >>> 2] + this.memory[(address >>> 2) + 1] * 2 ** 32;
  }

  private count([low, high]: Counter): number {
    return this.word(low) + this.word(high) * 2 ** 32;
  }

  private wake(wakes?: Wakes): void {
    const first = this.program.schedule.awake >>> 2;
    if (wakes) for (const bank of wakes.banks) this.memory[first + bank[0]] |= bank[1];
    this.settled = false;
  }

  private wakeAll(): void {
    const { awake, banks } = this.program.schedule;
    this.memory.fill(-1, awake / 4, awake / 4 + banks.length);
  }

  private drive({ index, wakes }: Input, value: number): void {
    if (this.memory[index] === value) return;
    this.memory[index] = value;
    this.wake(wakes);
  }

  private settle(time?: number): Uint32Array {
    if (this.showsClocks) {
      for (const clock of this.plan.clocks)
        this.drive(this.inputs[clock.port][0], levelAt(clock, time ?? this.now()));
    }
    if (!this.settled) this.program.settle();
    this.settled = true;
    return this.memory;
  }

  /** Traces the present, and the falling edges before the next rising one. */
  private traceUntilNextEdge(vcd: VcdWriter): void {
    const { clocks } = this.plan;
    const now = this.now();
    const rises = clocks.map((_, clock) => this.long(this.program.state.clocks + 16 * clock));
    const falls = clocks.map(({ period }, clock) => rises[clock] - Math.ceil(period / 2));
    const due = falls.filter((time) => time > now && time < Math.min(...rises)).sort((a, b) => a - b);
    for (const time of [now, ...due]) {
      this.settle(time);
      vcd.sample(time);
    }
  }
}

export const builtin: Engine = async (top, setup) => {
  if (setup.rtl !== undefined) {
    throw new InputError('The built-in engine cannot run Verilog. Use the "verilator" or "icarus" engine.');
  }
  const plan = planOf(top.netlist, setup);
  return new BatchedSimulation(plan, new WasmMachine(plan, setup.trace));
};
