// A plan as running WebAssembly.
import { DesignError, InputError } from "../../../hdl/core/errors.js";
import type { Node } from "../../../hdl/core/netlist.js";
import type { Plan, Scope } from "../plan.js";
import { blockOf } from "./blocks.js";
import { Circuit, type Update } from "./circuit.js";
import { compileBlock } from "./function.js";
import { splitBits } from "./limbs.js";
import { compileLoop, type LoopState } from "./loop.js";
import { type Schedule, schedule } from "./units.js";
import { assemble, type Func } from "./wasm.js";

const PAGE = 65_536;
const MOST_BYTES = 2 ** 32 - PAGE;

export interface Program {
  readonly circuit: Circuit;
  readonly state: LoopState;
  readonly schedule: Schedule;
  /** Linear memory, as words. */
  readonly memory: Uint32Array;
  /** For each watched node, the index in `memory` at which `settle` leaves its limbs. */
  readonly watched: readonly number[];
  readonly advance: (clocks: number, edges: number, instants: number, visited: number) => number;
  readonly settle: () => void;
}

export function readBits(memory: Uint32Array, index: number, width: number): bigint {
  let bits = BigInt(memory[index + ((width - 1) >> 5)]);
  for (let limb = ((width - 1) >> 5) - 1; limb >= 0; limb--)
    bits = (bits << 32n) | BigInt(memory[index + limb]);
  return bits;
}

export function compile(plan: Plan, watch: readonly (readonly [Scope, Node])[]): Program {
  const circuit = new Circuit(plan);
  const { words } = circuit;
  const [top] = plan.scopes;
  const probes: Update[] = [];
  const watched = watch.map(([scope, node]) => {
    const limbs = circuit.valueOf(scope, node);
    const regions = circuit.state(node.width);
    regions.forEach((region, index) => probes.push({ region, value: limbs[index], enable: words.one }));
    return regions[0].address / 4;
  });
  circuit.finish();
  const order = schedule(words, circuit.updates, plan.scopes);
  for (const clock of plan.clocks.map(({ port }) => plan.ports[port])) {
    if (!order.readers.has(circuit.inputs.get(clock)![0])) continue;
    const problem = `the built-in engine cannot run logic that reads the clock "${clock.name}"`;
    throw new DesignError(problem, 'Use the "verilator" or "icarus" engine.', clock.site);
  }

  const functions: Func[] = [];
  const add = (name: string, updates: readonly Update[]): number =>
    functions.push(compileBlock(words, name, blockOf(words, updates), order)) - 1;
  add("settle", probes);
  const calls = new Map(
    order.banks
      .flatMap(({ units }) => units)
      .map((unit) => {
        const update = add(`update ${unit.name}`, unit.updates);
        return [
          unit,
          { update, commit: unit.commits.length > 0 ? add(`commit ${unit.name}`, unit.commits) : undefined },
        ];
      }),
  );
  const room = (count: number): number => words.allocate(32, count).address;
  const failure = circuit.failure.address;
  const state = { now: room(2), clocks: room(4 * plan.clocks.length), rose: room(1), failure };
  functions.push(compileLoop(state, plan.clocks.length, order, calls));

  if (words.size > MOST_BYTES) {
    throw new InputError(`The memories of "${top.module.name}" need more than the built-in engine's 4 GB.`);
  }
  const pages = Math.ceil(words.size / PAGE);
  const linear = new WebAssembly.Memory({ initial: pages, maximum: pages });
  const memory = new Uint32Array(linear.buffer);
  for (const { region, values } of circuit.initial) {
    const View = { 1: Uint8Array, 2: Uint16Array, 4: Uint32Array }[region.bytes];
    new View(linear.buffer, region.address, values.length).set(values);
  }
  for (const [region, copy] of order.staged) memory[copy.address / 4] = memory[region.address / 4];
  plan.clocks.forEach(({ period, phase }, clock) => {
    const times = [phase + period, period].flatMap((time) => splitBits(BigInt(time), 64));
    memory.set(times, state.clocks / 4 + 4 * clock);
  });

  const multiply = (address: number, length: number): number => {
    const [index, width] = [address >>> 2, 32 * length];
    const product = readBits(memory, index, width) * readBits(memory, index + length, width);
    memory.set(splitBits(product, width), index);
    return 0;
  };
  const module = new WebAssembly.Module(assemble(functions, pages, ["advance", "settle"]));
  const { exports } = new WebAssembly.Instance(module, { env: { memory: linear, multiply } });
  const { advance, settle } = exports as Pick<Program, "advance" | "settle">;
  return { circuit, state, schedule: order, memory, watched, advance, settle };
}
