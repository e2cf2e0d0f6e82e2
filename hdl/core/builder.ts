import { DesignError, Site } from "./errors.js";
import type { Connections, Io, Module } from "./module.js";
import type { Namespace } from "./names.js";
import type { Check, Choice, Clocking, Instance, Memory, Net, Netlist, Node, Register } from "./netlist.js";
import { bitwise, checkWidth } from "./nodes.js";
import {
  Enumeration,
  leaves,
  mapShape,
  type Ports,
  Scalar,
  type Shape,
  shapeOf,
  type Tree,
} from "./shape.js";
import { connect, inScope, openBlock, Pin, Ram, Signal, type Signals } from "./signal.js";
import { anyOf, condition, fit, type Literal, type Operand, Value } from "./value.js";

/** A clock and its synchronous, active-high reset. */
export class Domain {
  constructor(readonly clocking: Clocking) {}

  /** For a black box's clock pin. Logic must not read it. */
  get clock(): Value<1> {
    return new Value(this.clocking.clock.node);
  }

  get reset(): Value<1> {
    return new Value(this.clocking.reset);
  }

  /** The same clock, also reset while `signal` is high. */
  resetBy(signal: Operand): Domain {
    return new Domain({
      clock: this.clocking.clock,
      reset: bitwise("or", this.clocking.reset, condition(signal)),
    });
  }
}

export interface RegisterOptions {
  /** Taken at every edge in reset. Without it, reset leaves the register alone. */
  readonly reset?: Operand;
  /** The value at power-on. */
  readonly init?: Operand;
  readonly crossing?: Register["crossing"];
  readonly doc?: string;
}

export interface MemoryOptions<W extends number> {
  readonly width: W;
  readonly depth: number;
  /** Contents at power-on, from address 0; words past its end are 0. Without it, contents start unknown. */
  readonly init?: readonly Literal[];
  /** It is read on another clock than it is written on. */
  readonly dualClock?: boolean;
  /** A promise never to use a word read in the clock that writes it. It saves logic around some block RAMs. */
  readonly ignoreCollisions?: boolean;
}

export interface WhenChain {
  elseWhen(test: Operand, body: () => void): WhenChain;
  otherwise(body: () => void): void;
}

export interface Machine<K extends string> {
  readonly state: Signal;
  is(...states: K[]): Value<1>;
  go(state: K): void;
  /** What happens in each state. */
  on(bodies: { readonly [State in K]?: () => void }): void;
}

/** Stands for an instance's input, or all of them, that the body drives further down. */
export const later: unique symbol = Symbol("later");

type Copy<T> = T extends Value<infer W> ? Signal<W> : { readonly [K in keyof T]: Copy<T[K]> };
type Case = readonly [values: Operand | readonly Operand[], body: () => void];

export function createNet(owner: Netlist, fields: Omit<Net, "node">, { width, signed }: Scalar): Net {
  const net = fields as { -readonly [K in keyof Net]: Net[K] };
  net.node = { op: "net", width, signed, args: [], net, owner };
  return net;
}

/** The `m` of a module's body: declares things and writes statements. */
export class Builder {
  private chosenDomain?: Domain;
  private readonly domains = new Map<string, Domain>();

  constructor(
    private readonly netlist: Netlist,
    private readonly names: Namespace,
  ) {}

  /**
   * A named domain, with the ports `NAME_clk` and `NAME_rst`, or made here `from` a black box's clock or an input.
   * With no name: the domain that registers now go into.
   */
  domain(name?: string, from?: { readonly clock: Value; readonly reset?: Operand }): Domain {
    if (name === undefined) return this.chosenDomain ?? this.domain("");
    const known = this.domains.get(name);
    if (known && from)
      throw new DesignError(`duplicate name: the domain "${name}" exists`, "Make it before its first use.");
    if (known) return known;
    const port = (suffix: string): Node => {
      const site = new Site();
      const claimed = this.names.claim(name ? `${name}_${suffix}` : suffix, site);
      return createNet(this.netlist, { kind: "input", name: claimed, site }, new Scalar(1, false)).node;
    };
    const clocking = from
      ? { clock: { name, node: condition(from.clock) }, reset: condition(from.reset ?? false) }
      : { clock: { name, node: port("clk") }, reset: port("rst") };
    openBlock(clocking.clock.node, clocking.reset);
    if (!from) this.netlist.domains.set(name, clocking);
    this.domains.set(name, new Domain(clocking));
    return this.domain(name);
  }

  /** Registers, memories, checks and instances made in `body` go into `domain`. */
  within<T>(domain: Domain | string, body: () => T): T {
    const outer = this.chosenDomain;
    this.chosenDomain = typeof domain === "string" ? this.domain(domain) : domain;
    try {
      return body();
    } finally {
      this.chosenDomain = outer;
    }
  }

  /** A wire to drive later. */
  wire<const S extends Shape>(name: string, shape: S): Signals<S> {
    const site = new Site();
    return mapShape(shape, name, (scalar, leaf, flipped) => {
      return new Signal(this.declare({ kind: "wire", name: leaf, site }, scalar), flipped);
    }) as Signals<S>;
  }

  /** Gives a value a name in the Verilog and in waveforms. */
  named<W extends number>(name: string, value: Value<W>): Value<W> {
    const wire = this.wire(name, new Scalar(value.width as number, value.signed));
    openBlock(value.node);
    inScope(this.netlist, this.netlist.body, () => wire.set(value as Value));
    wire.net.defined = true;
    return new Value(wire.node);
  }

  /** A register. It holds its value in any clock in which nothing sets it. */
  reg<const S extends Shape>(name: string, shape: S, options: RegisterOptions = {}): Signals<S> {
    const site = new Site();
    const signals = mapShape(shape, name, (scalar, leaf) => {
      return new Signal(this.declare({ kind: "wire", name: leaf, site, doc: options.doc }, scalar));
    });
    return this.registered(signals, options) as Signals<S>;
  }

  /** Makes outputs into registers: Verilog's `output reg`. */
  registered<T extends Tree<Signal>>(signals: T, options: RegisterOptions = {}): T {
    const { clocking } = this.domain();
    for (const { net } of leaves<Signal>(signals)) {
      openBlock(net.node, clocking.clock.node, clocking.reset);
      if ((net.kind !== "output" && net.kind !== "wire") || net.register) {
        throw new DesignError(
          `"${net.name}" cannot become a register`,
          "Only an output or a wire can, and only once.",
        );
      }
      const [reset, init] = [options.reset, options.init].map((value) => {
        const node = value === undefined ? undefined : fit(value, net.node, `"${net.name}"`);
        if (!node || node.op === "const") return node;
        throw new DesignError(`"${net.name}" must start from a constant`, "Set it under m.when() instead.");
      });
      net.register = { clocking, reset, init, crossing: options.crossing };
    }
    return signals;
  }

  /** A pipeline stage: a register that takes `value` at every edge, or at those with `enable` high. */
  stage<T extends object>(
    name: string,
    value: T,
    options: RegisterOptions & { readonly enable?: Operand } = {},
  ): Copy<T> {
    const copy = this.reg(name, shapeOf(value as Tree<Value>), options);
    const sources = leaves(value as Tree<Value>);
    this.when(options.enable ?? true, () => leaves(copy).forEach((leaf, index) => leaf.set(sources[index])));
    return copy as Copy<T>;
  }

  memory<W extends number>(name: string, options: MemoryOptions<W>): Ram<W> {
    const { width, depth, dualClock = false, ignoreCollisions = false } = options;
    if (!Number.isInteger(depth) || depth < 1 || depth > 2 ** 28 || (options.init?.length ?? 0) > depth) {
      throw new DesignError(
        `"${name}" cannot have ${depth} words`,
        "Give 1 to 2^28 words, and no more in `init`.",
      );
    }
    const site = new Site();
    const word = { width: checkWidth(width), signed: false };
    const init = options.init?.map((value) => fit(value, word, `a word of "${name}"`).value!);
    // A memory that is never written needs no clock, so none is made until then.
    const domain = this.chosenDomain;
    const clock: Memory["clock"] = () => (domain ?? this.domain("")).clocking.clock;
    const memory: Memory = {
      kind: "memory",
      name,
      site,
      width,
      depth,
      clock,
      init,
      dualClock,
      ignoreCollisions,
    };
    this.names.claim(name, site);
    this.netlist.declarations.push(memory);
    return new Ram(memory, this.netlist);
  }

  when(test: Operand, body: () => void): WhenChain {
    const choice: Choice = { kind: "choice", branches: [] };
    const block = openBlock({ owner: this.netlist });
    block.push(choice);
    const chain: WhenChain = {
      elseWhen: (next, nextBody) => {
        const node = condition(next);
        choice.branches.push({ condition: node, body: this.block(nextBody, node) });
        return chain;
      },
      otherwise: (lastBody) => void (choice.otherwise = this.block(lastBody)),
    };
    return chain.elseWhen(test, body);
  }

  /** Each case is a constant, or a list of them, and a body. */
  switch(subject: Value, cases: readonly Case[], otherwise?: () => void): void {
    this.select(subject, cases, 2 ** subject.width, otherwise);
  }

  /** A state machine that resets to its first state. */
  machine<const K extends string>(name: string, states: readonly K[]): Machine<K> {
    const type = new Enumeration(name, states);
    const state = this.reg(name, type.width, { reset: type.of(states[0]) });
    return {
      state,
      is: (...among) => anyOf(among.map((member) => state.eq(type.of(member)))),
      go: (member) => state.set(type.of(member)),
      on: (bodies) => {
        const cases = Object.entries(bodies).map(([member, body]) => [type.of(member as K), body] as Case);
        this.select(state, cases, states.length);
      },
    };
  }

  /**
   * Places a module and returns its ports. `connections` names every input, and any outputs to pass on. The module's
   * default domain joins the current one, and its named domains their namesakes, unless `domains` says otherwise.
   */
  instance<P extends Ports>(
    name: string,
    { netlist: module, ports }: Module<P>,
    connections: NoInfer<Connections<P>> | typeof later,
    domains: Readonly<Record<string, Domain>> = {},
  ): Io<P> {
    const site = new Site();
    const instance: Instance = {
      name: this.names.claim(name, site),
      site,
      module,
      pins: new Map(),
      domains: new Map(),
    };
    const given = (connections === later ? {} : connections) as Record<string, unknown>;
    const unknown =
      Object.keys(given).find((key) => !(key in ports)) ??
      Object.keys(domains).find((key) => !module.domains.has(key));
    if (unknown !== undefined) {
      throw new DesignError(
        `"${module.name}" has no port or domain "${unknown}"`,
        `It has ${[...Object.keys(ports), ...module.domains.keys()].filter(Boolean).join(", ")}.`,
      );
    }
    for (const key of module.domains.keys()) {
      const { clocking } = domains[key] ?? this.domain(key || undefined);
      openBlock(clocking.clock.node, clocking.reset);
      instance.domains.set(key, clocking);
    }
    this.netlist.instances.push(instance);

    let next = 0;
    const io = Object.entries(ports).map(([key, { direction, shape }]) => {
      const pins = mapShape<Signal | Pin>(shape, `${name}_${key}`, (scalar, leaf, flipped) => {
        const port = module.ports[next++];
        if (port.kind === "inout") return this.passPin(instance, port, given[key]);
        const kind = port.kind === "input" ? "instance-input" : "instance-output";
        const net = this.declare({ kind, name: leaf, site, pin: { instance, port } }, scalar);
        instance.pins.set(port, net);
        return new Signal(net, flipped);
      }) as Signal;
      if (given[key] === undefined || given[key] === later) return [key, pins];
      if (direction === "input") connect(pins, given[key] as Signal);
      if (direction === "output") connect(given[key] as Signal, pins);
      return [key, pins];
    });
    return Object.fromEntries(io) as Io<P>;
  }

  /** `test` holds at every edge outside reset. Simulation checks it, and `scanout prove` proves it. */
  assert(name: string, test: Operand): void {
    this.check("assert", name, test);
  }

  /** What the module needs of its inputs. Simulation checks it, and a proof relies on it. */
  assume(name: string, test: Operand): void {
    this.check("assume", name, test);
  }

  /** `test` can happen. Simulation counts it, and a proof must reach it. */
  cover(name: string, test: Operand): void {
    this.check("cover", name, test);
  }

  private check(kind: Check["kind"], name: string, test: Operand): void {
    const site = new Site();
    const { clocking } = this.domain();
    const check = { kind, name: this.names.claim(name, site), site, clocking, condition: condition(test) };
    openBlock(check.condition, clocking.reset).push({ kind: "check", check });
  }

  private declare(fields: Omit<Net, "node">, scalar: Scalar): Net {
    openBlock({ owner: this.netlist });
    this.names.claim(fields.name, fields.site);
    const net = createNet(this.netlist, fields, scalar);
    this.netlist.declarations.push(net);
    return net;
  }

  private block(body: () => void, ...used: Node[]): Choice["branches"][number]["body"] {
    if (typeof body !== "function")
      throw new DesignError("the body of a choice is not a function", "Write it as () => signal.set(value).");
    openBlock({ owner: this.netlist }, ...used);
    const statements: ReturnType<Builder["block"]> = [];
    inScope(this.netlist, statements, body);
    return statements;
  }

  private select(subject: Value, cases: readonly Case[], possible: number, otherwise?: () => void): void {
    const seen = new Set<bigint>();
    const distinct = (operand: Operand): Node => {
      const node = fit(operand, subject, "the subject of the switch");
      if (node.value === undefined)
        throw new DesignError("a case must be a constant", "Compare signals with m.when().");
      if (seen.has(node.value))
        throw new DesignError(`duplicate case ${node.value}`, "Give each value one case.");
      seen.add(node.value);
      return node;
    };
    const branches = cases.map(([operands, body]) => {
      const values = [operands].flat().map(distinct);
      const test = anyOf(values.map((value) => subject.eq(new Value(value)))).node;
      return { condition: test, values, body: this.block(body, subject.node) };
    });
    const exhaustive = seen.size >= possible;
    const rest = otherwise && this.block(otherwise);
    openBlock(subject.node).push({
      kind: "choice",
      subject: subject.node,
      branches,
      otherwise: rest,
      exhaustive,
    });
  }

  private passPin(instance: Instance, port: Net, pin: unknown): Pin {
    if (!instance.module.blackBox || !(pin instanceof Pin) || pin.width !== port.node.width) {
      throw new DesignError(
        `the tri-state port "${port.name}" of "${instance.module.name}" cannot be joined to this`,
        "Only a black box's can be, to a pin of the same width. Below the top, use separate in, out and enable ports.",
      );
    }
    openBlock(pin.node);
    instance.pins.set(port, pin.net);
    return pin as Pin;
  }
}
