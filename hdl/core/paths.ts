// Follows combinational paths, through instances too, to refuse loops and unsynchronised clock crossings.
import { DesignError } from "./errors.js";
import {
  type Clock,
  type Declaration,
  inputsFirst,
  type Instance,
  type Net,
  type Netlist,
  netsOf,
  type Node,
} from "./netlist.js";

/** The clocks that launch a value, each with one signal to blame. */
type Launches = ReadonlyMap<Clock, string>;

/** What a parent needs to know of a module. */
export interface Paths {
  /** The clocks whose registers feed each output. */
  readonly launches: Map<Net, Launches>;
  /** The clocks whose registers sample each input, synchronisers aside. */
  readonly samplers: Map<Net, ReadonlySet<Clock>>;
  /** The inputs that reach each output within a clock. */
  readonly feeds: (output: Net) => readonly Net[];
}

interface Sample {
  readonly node: Node;
  readonly clock: Clock;
  readonly by: Declaration;
}

const NO_PATHS: Paths = { launches: new Map(), samplers: new Map(), feeds: () => [] };
const NONE: Launches = new Map();
const known = new WeakMap<Netlist, Paths>();

/** A black box has none that we know of. */
export const pathsOf = (module: Netlist): Paths => known.get(module) ?? NO_PATHS;

/** The parent's clock for one of an instance's; a clock made inside the instance stays itself. */
const outside = (instance: Instance, clock: Clock): Clock =>
  instance.module.domains.get(clock.name)?.clock === clock ? instance.domains.get(clock.name)!.clock : clock;

export function checkPaths(module: Netlist): void {
  const samples = samplesOf(module);
  const inputs = (node: Node): readonly Node[] => combinationalInputs(module, node);
  const roots = [...netsOf(module).map((net) => net.node), ...samples.map((sample) => sample.node)];
  const order = inputsFirst(roots, inputs, (cycle) => {
    const nets = cycle.flatMap((node) => node.net ?? []).reverse();
    throw new DesignError(
      `combinational loop: ${[...nets.slice(0, 20), nets[0]].map((net) => net.name).join(" -> ")}`,
      "Put a register on the path.",
      nets[0].site,
    );
  });

  const launches = new Map<Node, Launches>();
  for (const node of order) {
    launches.set(
      node,
      inputs(node).reduce((all, input) => union(all, launches.get(input)!), launchedAt(module, node)),
    );
  }

  const samplers = new Map<Node, Set<Clock>>();
  const sampledBy = (node: Node, clock: Clock): void =>
    void samplers.set(node, (samplers.get(node) ?? new Set<Clock>()).add(clock));
  for (const { node, clock, by } of samples) {
    for (const [source, name] of launches.get(node)!) {
      if (source.node === clock.node) continue;
      throw new DesignError(
        `clock crossing: "${by.name}" (${clockName(clock)}) reads "${name}" (${clockName(source)}) with no synchroniser`,
        "Pass it through synchronize(), pulseCrossing() or asyncFifo().",
        by.site,
      );
    }
    sampledBy(node, clock);
  }
  for (const node of order.toReversed()) {
    for (const clock of samplers.get(node) ?? []) for (const input of inputs(node)) sampledBy(input, clock);
  }

  const feeds = new Map<Net, Net[]>();
  known.set(module, {
    launches: new Map(module.ports.map((port) => [port, launches.get(port.node)!])),
    samplers: new Map(module.ports.map((port) => [port, samplers.get(port.node) ?? new Set()])),
    feeds: (output) => {
      if (!feeds.has(output)) {
        const cone = inputsFirst([output.node], inputs);
        feeds.set(
          output,
          cone.flatMap(({ net }) => (net?.kind === "input" ? net : [])),
        );
      }
      return feeds.get(output)!;
    },
  });
}

const clockName = (clock: Clock): string => `${clock.name || "default"} clock`;

function union(a: Launches, b: Launches): Launches {
  if (a === b || [...b.keys()].every((clock) => a.has(clock))) return a;
  return a.size === 0 ? b : new Map([...b, ...a]);
}

function combinationalInputs(module: Netlist, { net, args }: Node): readonly Node[] {
  if (!net) return args;
  if (net.drive) return [net.drive.value, net.drive.enable];
  if (net.kind !== "instance-output") {
    const driver = module.logic.drivers.get(net);
    return driver && !net.register ? [driver] : [];
  }
  const { instance, port } = net.pin!;
  return pathsOf(instance.module)
    .feeds(port)
    .flatMap((input) => {
      const domain = [...instance.module.domains].find(([, { reset }]) => reset === input.node)?.[0];
      return (
        instance.pins.get(input)?.node ?? (domain === undefined ? [] : instance.domains.get(domain)!.reset)
      );
    });
}

/** The clocks that this node itself brings in. */
function launchedAt(module: Netlist, node: Node): Launches {
  const { net, memory } = node;
  if (memory && !memory.dualClock && module.logic.writes.some((write) => write.memory === memory)) {
    return new Map([[memory.clock(), memory.name]]);
  }
  if (net?.register) return new Map([[net.register.clocking.clock, net.name]]);
  if (net?.kind === "instance-output") {
    const { instance, port } = net.pin!;
    const inner = pathsOf(instance.module).launches.get(port) ?? NONE;
    return new Map([...inner.keys()].map((clock) => [outside(instance, clock), net.name]));
  }
  const resetOf = net?.kind === "input" && [...module.domains.values()].find(({ reset }) => reset === node);
  return resetOf ? new Map([[resetOf.clock, net.name]]) : NONE;
}

/** Every value that some clock edge takes in. Checks are left out: they are not hardware. */
function samplesOf(module: Netlist): Sample[] {
  const samples: Sample[] = [];
  for (const [net, node] of module.logic.drivers) {
    if (!net.register) continue;
    const { clocking, crossing, reset } = net.register;
    if (!crossing) samples.push({ node, clock: clocking.clock, by: net });
    if (reset) samples.push({ node: clocking.reset, clock: clocking.clock, by: net });
  }
  for (const { memory, enable, address, data } of module.logic.writes) {
    for (const node of [enable, address, data]) samples.push({ node, clock: memory.clock(), by: memory });
  }
  for (const instance of module.instances) {
    for (const { clock, reset } of instance.domains.values())
      samples.push({ node: reset, clock, by: instance });
    for (const [port, net] of instance.pins) {
      if (port.kind !== "input") continue;
      for (const clock of pathsOf(instance.module).samplers.get(port) ?? []) {
        samples.push({ node: net.node, clock: outside(instance, clock), by: net });
      }
    }
  }
  return samples;
}
