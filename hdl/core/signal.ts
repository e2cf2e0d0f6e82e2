// The things that can be driven, and the statement list that driving them adds to.
import { DesignError, Site } from "./errors.js";
import type { Memory, Net, Netlist, Node, Statement } from "./netlist.js";
import type { Flipped, Scalar, Shape, Tree } from "./shape.js";
import { bitsFor, condition, fit, type Fitting, type Operand, Value } from "./value.js";

/** The block of statements being written. Modules may be defined inside one another, hence a stack. */
const scopes: { readonly module: Netlist; readonly body: Statement[] }[] = [];

export function inScope<T>(module: Netlist, body: Statement[], build: () => T): T {
  scopes.push({ module, body });
  try {
    return build();
  } finally {
    scopes.pop();
  }
}

/** The open block, once it is sure that `used` all belong to the module being written. */
export function openBlock(...used: readonly Pick<Node, "owner">[]): Statement[] {
  const scope = scopes.at(-1);
  const foreign = used.find(({ owner }) => owner && owner !== scope?.module)?.owner;
  if (scope && !foreign) return scope.body;
  throw new DesignError(
    `a signal of the module "${foreign?.name}" is used ${scope ? `in "${scope.module.name}"` : "after its body has ended"}`,
    "Another module's signal is out of reach: pass it through a port.",
  );
}

/** A port, wire or register. */
export class Signal<out W extends number = number> extends Value<W> {
  constructor(
    readonly net: Net,
    readonly flipped = false,
  ) {
    super(net.node);
  }

  /** Drives a wire now, or a register at the next edge. Where conditions overlap, the last one written wins. */
  set<V extends number>(value: Fitting<W, V>): void {
    const { net } = this;
    const node = fit(value, this, `"${net.name}"`);
    const block = openBlock(this.node, node);
    if (net.kind === "input") {
      throw new DesignError(
        `"${net.name}" is an input, and cannot be driven`,
        "Make it an output, or drive a wire.",
      );
    }
    if (net.kind === "instance-output" || net.defined) {
      throw new DesignError(
        `"${net.name}" has two drivers: this, and its declaration at ${net.site.toString()}`,
        "Drive a wire of your own instead.",
      );
    }
    block.push({ kind: "set", net, value: node, site: new Site() });
  }
}

/** A tri-state pin. As a value it is the level on the pin, whoever drives it. */
export class Pin<out W extends number = number> extends Value<W> {
  constructor(readonly net: Net) {
    super(net.node);
  }

  drive<V extends number>(value: Fitting<W, V>, enable: Operand): void {
    const drive = { value: fit(value, this, `"${this.net.name}"`), enable: condition(enable) };
    if (openBlock(this.node, drive.value, drive.enable) !== this.node.owner?.body || this.net.drive) {
      throw new DesignError(
        `the pin "${this.net.name}" has two drivers, or is driven under a condition`,
        "Call drive() once, outside any when(); its second argument is the condition.",
      );
    }
    this.net.drive = drive;
  }
}

export class Ram<out W extends number = number> {
  constructor(
    private readonly memory: Memory,
    private readonly owner: Netlist,
  ) {}

  get addressWidth(): number {
    return bitsFor(this.memory.depth - 1);
  }

  /** The word at `address`, at once. Take it straight into a register to get block RAM. */
  read(address: Operand): Value<W> {
    const { memory, owner } = this;
    return new Value({
      op: "read",
      width: memory.width,
      signed: false,
      args: [this.address(address)],
      memory,
      owner,
    });
  }

  /** Writes at the next edge. A read in the same clock gives the old word. */
  write<V extends number>(address: Operand, data: Fitting<W, V>): void {
    const { memory } = this;
    memory.clock();
    const word = fit(data, { width: memory.width, signed: false }, `a word of "${memory.name}"`);
    openBlock(word).push({ kind: "write", write: { memory, address: this.address(address), data: word } });
  }

  private address(address: Operand): Node {
    const node = fit(
      address,
      { width: this.addressWidth, signed: false },
      `an address of "${this.memory.name}"`,
    );
    openBlock(node, { owner: this.owner });
    const { name, depth } = this.memory;
    if (node.value !== undefined && node.value >= depth) {
      throw new DesignError(
        `the constant ${node.value} is out of range for an address of "${name}"`,
        `Use 0 to ${depth - 1}, or deepen the memory.`,
      );
    }
    return node;
  }
}

/** The signals of a shape. */
export type Signals<S> = Shape extends S
  ? Tree<Signal>
  : S extends number
    ? Signal<S>
    : S extends Scalar<infer W>
      ? Signal<W>
      : S extends Flipped<infer Inner>
        ? Signals<Inner>
        : { readonly [K in keyof S]: Signals<S[K]> };

/** What can drive the signals `T`. */
export type Source<T> =
  Tree<Signal> extends T ? unknown : T extends Value ? Operand : { readonly [K in keyof T]: Source<T[K]> };

/**
 * Drives `to` from `from`, member by member. Flipped members flow the other way, so for a stream `to` is the
 * consumer's side. Members that only `from` has are left alone.
 */
export function connect<T extends object>(to: T, from: NoInfer<Source<T>>): void {
  join(to as Tree<Signal>, from, "the value");
}

function join(to: Tree<Signal>, from: unknown, path: string): void {
  if (from === undefined || from === null) {
    throw new DesignError(`${path} is missing from this connection`, "Give every member of the bundle.");
  }
  if (!(to instanceof Signal)) {
    const members = from as Record<string, unknown>;
    for (const [key, member] of Object.entries(to))
      join(member as Tree<Signal>, members[key], `member "${key}"`);
  } else if (!to.flipped) {
    to.set(from as Operand);
  } else if (from instanceof Signal) {
    from.set(to);
  } else {
    throw new DesignError(
      `${path} flows backwards, so it must be joined to a signal`,
      "Give it a wire or a port.",
    );
  }
}
