// Flattens a design, its feeds and its taps into updates of words. Only what can be observed is kept.
import { DesignError, InputError } from "../../../hdl/core/errors.js";
import type { Clock, Declaration, Memory, Net, Node } from "../../../hdl/core/netlist.js";
import { BATCH, inputBehind, type Plan, type Scope, sourceOf, WINDOW } from "../plan.js";
import { type Limbs, limbWidths, Operators, splitBits } from "./limbs.js";
import { ones, type Region, type Word, Words } from "./words.js";

/** What a rising edge does to a word of state or to a memory. */
export interface Update {
  readonly region: Region;
  readonly value: Word;
  readonly enable: Word;
  /** The byte offset, for a memory. */
  readonly offset?: Word;
  /** It wins over `enable`. */
  readonly reset?: { readonly test: Word; readonly value: Word };
}

export interface Clocked extends Update {
  readonly clock: number;
  readonly scope: Scope;
}

/** A count too long for one word. */
export type Counter = readonly [low: Region, high: Region];

const EXTERNAL = 'Use the "verilator" or "icarus" engine.';

export class Circuit {
  readonly words = new Words();
  /** Two writes to one memory are in the order in which they apply. */
  readonly updates: Clocked[] = [];
  /** What is not 0 at power-on. */
  readonly initial: { region: Region; values: readonly number[] }[] = [];
  /** 1 more than the number of a check that failed. */
  readonly failure = this.words.allocate(32);
  readonly hits = new Map<string, Counter>();
  /** What the outside drives onto each port. */
  readonly inputs = new Map<Net, Region[]>();
  readonly feeds: { ring: Region; given: Region; taken: Region; stalls: Counter }[] = [];
  readonly taps: { records: Region; count: Region }[] = [];
  private readonly operators = new Operators(this.words);
  private readonly values = new Map<Scope, Map<Node, Limbs>>();
  private readonly memories = new Map<Scope, Map<Memory, Region[]>>();
  private readonly clocks = new Map<Scope, Map<Clock, number>>();
  /** Finds the updates of state that has turned out to be read. */
  private readonly pending: (() => void)[] = [];

  constructor(private readonly plan: Plan) {
    for (const scope of plan.scopes) {
      const { blackBox, name, site } = scope.module;
      if (blackBox) {
        const problem = `the built-in engine cannot run the black box "${name}"`;
        throw new DesignError(problem, EXTERNAL, scope.parent?.instance.site ?? site);
      }
      this.values.set(scope, new Map());
      this.memories.set(scope, new Map());
      this.clocks.set(scope, new Map());
    }
    for (const port of plan.ports)
      if (port.kind !== "output") this.inputs.set(port, this.state(port.node.width));
    plan.feeds.forEach((feed) => this.addFeed(feed));
    plan.taps.forEach((tap) => this.addTap(tap));
    this.addChecks();
  }

  /** Call this after the last `valueOf`. */
  finish(): void {
    for (const job of this.pending) job();
  }

  valueOf(scope: Scope, root: Node): Limbs {
    const scopes = [scope];
    const nodes = [root];
    for (let top = 0; top >= 0; top = nodes.length - 1) {
      const at = scopes[top];
      const node = nodes[top];
      const values = this.values.get(at)!;
      if (!values.has(node)) {
        const { net } = node;
        const source = net && sourceOf(at, net);
        const from = source ? source[0] : at;
        const inputs = source ? [source[1]] : net?.drive ? [net.drive.enable, net.drive.value] : node.args;
        const known = this.values.get(from)!;
        const limbs: Limbs[] = [];
        for (let index = 0; index < inputs.length; index++) {
          const value = known.get(inputs[index]);
          if (value) {
            limbs.push(value);
          } else {
            scopes.push(from);
            nodes.push(inputs[index]);
          }
        }
        if (limbs.length < inputs.length) continue;
        values.set(node, this.evaluate(at, node, limbs));
      }
      scopes.pop();
      nodes.pop();
    }
    return this.values.get(scope)!.get(root)!;
  }

  state(width: number): Region[] {
    return limbWidths(width).map((bits) => this.words.allocate(bits));
  }

  private evaluate(scope: Scope, node: Node, inputs: Limbs[]): Limbs {
    const { words } = this;
    const { net, memory } = node;
    if (memory) {
      return this.memory(scope, memory).map((region) =>
        words.load(region, this.offset(region, inputs[0][0])),
      );
    }
    if (!net) return this.operators.apply(node, inputs);
    if (net.register) return this.register(scope, net);
    const outside = scope.parent ? undefined : this.inputs.get(net)?.map((region) => words.load(region));
    if (!outside) return inputs[0];
    return net.drive ? this.operators.select(inputs[0][0], inputs[1], outside) : outside;
  }

  private offset({ bytes }: Region, index: Word): Word {
    return this.words.binary("shl", index, Math.log2(bytes));
  }

  private clockOf(scope: Scope, clock: Clock, user: Declaration): number {
    const known = this.clocks.get(scope)!;
    if (known.has(clock)) return known.get(clock)!;
    const { clocks, ports } = this.plan;
    const input = inputBehind(scope, clock.node);
    if (!input) {
      const problem = `the built-in engine cannot run "${user.name}", whose clock is made from logic`;
      throw new DesignError(problem, EXTERNAL, user.site);
    }
    const number = clocks.findIndex(({ port }) => ports[port] === input);
    if (number < 0) throw new InputError(`"${input.name}" clocks "${user.name}", but was given no period.`);
    known.set(clock, number);
    return number;
  }

  private register(scope: Scope, net: Net): Limbs {
    const { clocking, reset, init } = net.register!;
    const regions = this.state(net.node.width);
    if (init) {
      const limbs = splitBits(init.value!, init.width);
      regions.forEach((region, index) => this.initial.push({ region, values: [limbs[index]] }));
    }
    this.pending.push(() => {
      const clock = this.clockOf(scope, clocking.clock, net);
      const next = this.valueOf(scope, scope.module.logic.drivers.get(net)!);
      regions.forEach((region, index) => {
        const override = reset && {
          test: this.valueOf(scope, clocking.reset)[0],
          value: this.valueOf(scope, reset)[index],
        };
        this.updates.push({
          clock,
          scope,
          region,
          value: next[index],
          enable: this.words.one,
          reset: override,
        });
      });
    });
    return regions.map((region) => this.words.load(region));
  }

  /** One region for each limb, with room for every address, so that a read past the end needs no test to give 0. */
  private memory(scope: Scope, memory: Memory): Region[] {
    const { words } = this;
    const placed = this.memories.get(scope)!;
    if (placed.has(memory)) return placed.get(memory)!;
    const count = 2 ** Math.max(1, Math.ceil(Math.log2(memory.depth)));
    const regions = limbWidths(memory.width).map((bits, index) => {
      const region = words.allocate(bits, count, bits <= 8 ? 1 : bits <= 16 ? 2 : 4);
      const values = memory.init?.map((word) => Number(BigInt.asUintN(32, word >> BigInt(32 * index))));
      if (values) this.initial.push({ region, values });
      return region;
    });
    placed.set(memory, regions);
    this.pending.push(() => {
      for (const write of scope.module.logic.writes) {
        if (write.memory !== memory) continue;
        const clock = this.clockOf(scope, memory.clock(), memory);
        const [[asked], [address], data] = [write.enable, write.address, write.data].map((node) =>
          this.valueOf(scope, node),
        );
        const enable = words.binary("and", asked, words.binary("lt", address, memory.depth));
        regions.forEach((region, index) => {
          const offset = this.offset(region, address);
          this.updates.push({ clock, scope, region, offset, value: data[index], enable });
        });
      }
    });
    return regions;
  }

  private port(number: number): Word {
    return this.valueOf(this.plan.scopes[0], this.plan.ports[number].node)[0];
  }

  private increment(clock: number, scope: Scope, region: Region, enable: Word): void {
    const value = this.words.binary("add", this.words.load(region), 1);
    this.updates.push({ clock, scope, region, value, enable });
  }

  private count(clock: number, scope: Scope, [low, high]: Counter, enable: Word): void {
    const { words } = this;
    this.increment(clock, scope, low, enable);
    const wraps = words.binary("eq", words.load(low), ones(32));
    const value = words.select(wraps, words.binary("add", words.load(high), 1), words.load(high));
    this.updates.push({ clock, scope, region: high, value, enable });
  }

  private addChecks(): void {
    const { words } = this;
    this.plan.checks.forEach(({ name, scope, check }, index) =>
      this.pending.push(() => {
        const clock = this.clockOf(scope, check.clocking.clock, check);
        const [reset, reached, holds] = [check.clocking.reset, check.enable, check.condition].map(
          (node) => this.valueOf(scope, node)[0],
        );
        const judged = words.binary("and", words.not(reset), reached);
        if (check.kind === "cover") {
          this.hits.set(name, [words.allocate(32), words.allocate(32)]);
          this.count(clock, scope, this.hits.get(name)!, words.binary("and", judged, holds));
        } else {
          const enable = words.binary("and", judged, words.not(holds));
          this.updates.push({ clock, scope, region: this.failure, value: words.constant(index + 1), enable });
        }
      }),
    );
  }

  private addFeed({ clock, valid, ready, data }: Plan["feeds"][number]): void {
    const { words, plan } = this;
    const [scope] = plan.scopes;
    const [given, taken, idle, ...stalls] = this.state(5 * 32) as [Region, Region, Region, Region, Region];
    const ring = words.allocate(32, WINDOW * (data.length + 1));
    this.feeds.push({ ring, given, taken, stalls });
    const item = words.binary(
      "mul",
      words.binary("and", words.load(taken), WINDOW - 1),
      4 * (data.length + 1),
    );
    const field = (index: number): Word => words.load(ring, words.binary("add", item, 4 * index));
    const resting = words.binary("ne", words.load(idle), 0);
    const filled = words.binary("ne", words.load(given), words.load(taken));
    const offered = words.binary("and", filled, words.not(resting));
    const values = this.values.get(scope)!.set(plan.ports[valid].node, [offered]);
    data.forEach((port, index) => {
      const { node } = plan.ports[port];
      values.set(node, [words.select(offered, words.low(field(index), node.width), words.zero)]);
    });
    this.pending.push(() => {
      const moves = words.binary("and", offered, this.port(ready));
      this.increment(clock, scope, taken, moves);
      this.count(clock, scope, stalls, words.binary("and", offered, words.not(this.port(ready))));
      const value = words.select(moves, field(data.length), words.binary("sub", words.load(idle), resting));
      this.updates.push({ clock, scope, region: idle, value, enable: words.one });
    });
  }

  private addTap({ clock, when, ports }: Plan["taps"][number]): void {
    const { words, plan } = this;
    const [scope] = plan.scopes;
    const [count, records] = [words.allocate(32), words.allocate(32, BATCH)];
    this.taps.push({ records, count });
    const enable = when === undefined ? words.one : this.port(when);
    const [value] = this.operators.join(
      ports.map((port) => [[this.port(port)], plan.ports[port].node.width]),
    );
    const offset = this.offset(records, words.load(count));
    this.updates.push({ clock, scope, region: records, offset, value, enable });
    this.increment(clock, scope, count, enable);
  }
}
