import { Builder, createNet, type later } from "./builder.js";
import { DesignError, Site } from "./errors.js";
import { lower } from "./lower.js";
import { checkName, Namespace } from "./names.js";
import type { Netlist } from "./netlist.js";
import { checkPaths } from "./paths.js";
import { mapShape, Port, type Ports } from "./shape.js";
import { inScope, Pin, Signal, type Signals, type Source } from "./signal.js";
import { Value } from "./value.js";

/** The signals of a module's ports. */
export type Io<P extends Ports> = { readonly [K in keyof P]: PortSignals<P[K]> };

type PortSignals<T> =
  T extends Port<infer S, infer D> ? (D extends "inout" ? Pin<S & number> : Signals<S>) : never;

export type Connections<P extends Ports> = {
  readonly [K in keyof P as P[K]["direction"] extends "output" ? never : K]: Source<Io<P>[K]> | typeof later;
} & {
  readonly [K in keyof P as P[K]["direction"] extends "output" ? K : never]?: Source<Io<P>[K]>;
};

/** A checked design, ready to be placed in another, simulated or written as Verilog. */
export class Module<P extends Ports = Ports> {
  constructor(
    readonly netlist: Netlist,
    readonly ports: P,
  ) {}

  get name(): string {
    return this.netlist.name;
  }
}

function declare<P extends Ports>(name: string, ports: P, doc?: string): [Netlist, Io<P>, Namespace] {
  const site = new Site();
  checkName(name, site);
  const netlist: Netlist = {
    name,
    site,
    doc,
    domains: new Map(),
    ports: [],
    declarations: [],
    instances: [],
    body: [],
    logic: { drivers: new Map(), writes: [], checks: [] },
  };
  const names = new Namespace();
  const io = Object.entries(ports).map(([key, port]) => {
    if (!(port instanceof Port))
      throw new DesignError(`the port "${key}" has no direction`, "Wrap it in input() or output().");
    const signals = mapShape(port.shape, key, (scalar, leaf, flipped) => {
      const kind = !flipped ? port.direction : port.direction === "input" ? "output" : "input";
      const fields = {
        kind,
        name: names.claim(leaf, port.site, true),
        site: port.site,
        doc: port.doc,
      } as const;
      const net = createNet(netlist, fields, scalar);
      netlist.ports.push(net);
      return kind === "inout" ? new Pin(net) : new Signal(net, flipped);
    });
    return [key, signals];
  });
  return [netlist, Object.fromEntries(io) as Io<P>, names];
}

/**
 * Runs `body` once, checks what it described, and returns the module. The doc comment above the statement that
 * calls this goes into the Verilog; `doc` is for computed text.
 */
export function module<P extends Ports>(
  name: string,
  ports: P,
  body: (io: Io<P>, m: Builder) => void,
  doc?: string,
): Module<P> {
  const [netlist, io, names] = declare(name, ports, doc);
  inScope(netlist, netlist.body, () => body(io, new Builder(netlist, names)));
  lower(netlist);
  checkPaths(netlist);
  return new Module(netlist, ports);
}

export interface BlackBoxOptions {
  /** A string stays a string; give `constant(value, width)` for a sized number. */
  readonly parameters?: Readonly<Record<string, number | string | Value>>;
  /** Synthesis attributes of each instance. */
  readonly attributes?: Readonly<Record<string, string>>;
}

/** A vendor cell or a module of your own Verilog. Its clocks are ordinary inputs: give them `domain.clock`. */
export function blackBox<P extends Ports>(name: string, ports: P, options: BlackBoxOptions = {}): Module<P> {
  const [netlist] = declare(name, ports);
  const { parameters = {}, attributes = {} } = options;
  for (const key of [...Object.keys(parameters), ...Object.keys(attributes)]) checkName(key, netlist.site);
  const values = Object.entries(parameters).map(([key, value]) => {
    if (
      value instanceof Value
        ? value.node.op !== "const"
        : typeof value !== "string" && !Number.isFinite(value)
    ) {
      throw new DesignError(
        `the parameter ${key} is not a constant`,
        "Give a number, a string or constant().",
      );
    }
    return [key, value instanceof Value ? value.node : value] as const;
  });
  netlist.blackBox = { parameters: Object.fromEntries(values), attributes };
  return new Module(netlist, ports);
}
