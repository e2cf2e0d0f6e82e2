// The plain data that a module elaborates to. The checks, the emitter and the simulators all read it.
import type { Site } from "./errors.js";

/**
 * Operands never need widening: both sides of a binary operator have one width, and so has its result (one bit for a
 * comparison). Shift amounts are unsigned and of any width.
 */
export type Op =
  | "const"
  | "net"
  | "read" // memory[args[0]], combinational
  | "cast" // the same bits with the other signedness
  | "not"
  | "any"
  | "all"
  | "parity"
  | "and"
  | "or"
  | "xor"
  | "add"
  | "sub"
  | "mul"
  | "eq"
  | "ne"
  | "lt" // this and the next three are signed when their operands are
  | "le"
  | "gt"
  | "ge"
  | "shl"
  | "shr" // arithmetic when signed
  | "mux" // args[0] ? args[1] : args[2]
  | "cat" // most significant first
  | "repeat"
  | "slice";

export interface Node {
  readonly op: Op;
  readonly width: number;
  readonly signed: boolean;
  readonly args: readonly Node[];
  /** `const`: the bits, as a number that is never negative. */
  readonly value?: bigint;
  /** `const`: the name of an enumeration's member. */
  readonly label?: string;
  /** `slice`: the lowest bit taken. */
  readonly low?: number;
  readonly net?: Net;
  readonly memory?: Memory;
  /** The module whose signals this reads. Constants have none. */
  readonly owner?: Netlist;
}

export interface Declaration {
  readonly name: string;
  readonly site: Site;
  /** Stands in for the doc comment above the declaration. */
  readonly doc?: string;
}

export interface Clock {
  /** Empty for the default domain. */
  readonly name: string;
  readonly node: Node;
}

/** A rising clock edge with a synchronous, active-high reset. Several domains may share a clock. */
export interface Clocking {
  readonly clock: Clock;
  readonly reset: Node;
}

export interface Register {
  readonly clocking: Clocking;
  readonly reset?: Node;
  /** The value at power-on. */
  readonly init?: Node;
  /** It may sample another clock's signals: as a synchroniser's stage, or while a handshake holds them still. */
  readonly crossing?: "synchronizer" | "held";
}

export interface Net extends Declaration {
  readonly kind: "input" | "output" | "inout" | "wire" | "instance-input" | "instance-output";
  readonly node: Node;
  register?: Register;
  /** A wire that was given its value where it was declared. */
  defined?: boolean;
  /** `inout`: what this module drives onto the pin. */
  drive?: { readonly value: Node; readonly enable: Node };
  /** The instance and its port, for the two instance kinds. */
  readonly pin?: { readonly instance: Instance; readonly port: Net };
}

/** A read sees the contents from before the clock edge. Of two writes to one address, the later statement wins. */
export interface Memory extends Declaration {
  readonly kind: "memory";
  readonly width: number;
  readonly depth: number;
  /** The clock of its writes. */
  readonly clock: () => Clock;
  readonly init?: readonly bigint[];
  readonly dualClock: boolean;
  /** The design never uses a word read in the clock that writes it, so synthesis need add no logic for that case. */
  readonly ignoreCollisions: boolean;
}

export interface Instance extends Declaration {
  readonly module: Netlist;
  /** The parent's net for each of the module's ports. */
  readonly pins: Map<Net, Net>;
  /** The parent's domain for each of the module's `domains`, by name. */
  readonly domains: Map<string, Clocking>;
}

/** Judged at each rising edge of its clock, outside reset. */
export interface Check extends Declaration {
  readonly kind: "assert" | "assume" | "cover";
  readonly clocking: Clocking;
  readonly condition: Node;
}

export interface Write {
  readonly memory: Memory;
  readonly address: Node;
  readonly data: Node;
}

export interface Branch {
  readonly condition: Node;
  /** In a `switch`: the constants that choose this branch. */
  readonly values?: readonly Node[];
  readonly body: Statement[];
}

export interface Choice {
  readonly kind: "choice";
  /** What a `switch` looks at. */
  readonly subject?: Node;
  readonly branches: Branch[];
  otherwise?: Statement[];
  /** The branches cover every value that the subject takes. */
  readonly exhaustive?: boolean;
}

export type Statement =
  | { readonly kind: "set"; readonly net: Net; readonly value: Node; readonly site: Site }
  | { readonly kind: "write"; readonly write: Write }
  | { readonly kind: "check"; readonly check: Check }
  | Choice;

/** The statements of a module with their conditions folded into expressions. */
export interface Logic {
  /** A wire's value, or a register's next value leaving reset aside. */
  readonly drivers: Map<Net, Node>;
  readonly writes: (Write & { readonly enable: Node })[];
  readonly checks: (Check & { readonly enable: Node })[];
}

export interface BlackBox {
  readonly parameters: Readonly<Record<string, number | string | Node>>;
  readonly attributes: Readonly<Record<string, string>>;
}

export interface Netlist extends Declaration {
  /** The domains that are ports, by name: `clock.node` and `reset` are input nets that `ports` leaves out. */
  readonly domains: Map<string, Clocking>;
  readonly ports: Net[];
  /** Everything else that has a name, in the author's order. */
  readonly declarations: (Net | Memory)[];
  readonly instances: Instance[];
  readonly body: Statement[];
  readonly logic: Logic;
  blackBox?: BlackBox;
}

/**
 * Every node that `roots` depend on, each after its inputs. It keeps its own stack: graphs may be very deep.
 * `onLoop` is given the nodes of a cycle, which only `inputs` that follow nets can make.
 */
export function inputsFirst(
  roots: Iterable<Node>,
  inputs: (node: Node) => readonly Node[] = (node) => node.args,
  onLoop?: (cycle: Node[]) => void,
): Node[] {
  const order: Node[] = [];
  const finished = new Map<Node, boolean>();
  const path: { node: Node; inputs: readonly Node[]; next: number }[] = [];
  const enter = (node: Node): void => {
    const state = finished.get(node);
    if (state === undefined) {
      finished.set(node, false);
      path.push({ node, inputs: inputs(node), next: 0 });
    } else if (!state) {
      onLoop?.(path.slice(path.findIndex((step) => step.node === node)).map((step) => step.node));
    }
  };
  for (const root of roots) {
    enter(root);
    for (let step = path.at(-1); step; step = path.at(-1)) {
      if (step.next < step.inputs.length) {
        enter(step.inputs[step.next++]);
      } else {
        finished.set(step.node, true);
        order.push(step.node);
        path.pop();
      }
    }
  }
  return order;
}

/** The module and every module below it, each once, parents first. */
export function hierarchy(top: Netlist): Netlist[] {
  const found = new Set([top]);
  for (const module of found) for (const instance of module.instances) found.add(instance.module);
  return [...found];
}

export const netsOf = (module: Netlist): Net[] => [
  ...module.ports,
  ...module.declarations.filter((declared) => declared.kind !== "memory"),
];

export const writtenMemories = (module: Netlist): Set<Memory> =>
  new Set(module.logic.writes.map((write) => write.memory));

/** Adds to the list under `key`, starting one if need be. */
export function append<K, V>(lists: Map<K, V[]>, key: K, item: V): void {
  const list = lists.get(key);
  if (list) list.push(item);
  else lists.set(key, [item]);
}
