// Follows combinational paths, through instances too, to refuse loops and unsynchronised clock crossings.
import { DesignError } from "./errors.js";
import {
  append,
  type Clock,
  type Declaration,
  inputsFirst,
  type Instance,
  type Memory,
  type Net,
  type Netlist,
  netsOf,
  type Node,
  writtenMemories,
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
  const written = writtenMemories(module);
  const intoNets = new Map(netsOf(module).map((net) => [net, combinationalInputs(module, net)]));
  const inputs = ({ net, args }: Node): readonly Node[] => (net && intoNets.get(net)) ?? args;
  const roots = [...intoNets.keys(), ...samples].map(({ node }) => node);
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
    let all = launchedAt(module, written, node);
    for (const input of inputs(node)) all = union(all, launches.get(input)!);
    launches.set(node, all);
  }

  const sampled = new Map<Clock, Node[]>();
  for (const { node, clock, by } of samples) {
    for (const [source, name] of launches.get(node)!) {
      if (source.node === clock.node) continue;
      throw new DesignError(
        `clock crossing: "${by.name}" (${clockName(clock)}) reads "${name}" (${clockName(source)}) with no synchroniser`,
        "Pass it through synchronize(), pulseCrossing() or asyncFifo().",
        by.site,
      );
    }
    append(sampled, clock, node);
  }
  const netsUnder = (nodes: readonly Node[]): Net[] =>
    inputsFirst(nodes, inputs)
      .map(({ net }) => net)
      .filter((net) => net !== undefined);
  const samplers = new Map(module.ports.map((port) => [port, new Set<Clock>()]));
  for (const [clock, nodes] of sampled) for (const net of netsUnder(nodes)) samplers.get(net)?.add(clock);

  const feeds = new Map<Net, Net[]>();
  known.set(module, {
    launches: new Map(module.ports.map((port) => [port, launches.get(port.node)!])),
    samplers,
    feeds: (output) => {
      if (!feeds.has(output))
        feeds.set(
          output,
          netsUnder([output.node]).filter(({ kind }) => kind === "input"),
        );
      return feeds.get(output)!;
    },
  });
}

const clockName = (clock: Clock): string => `${clock.name || "default"} clock`;

function union(a: Launches, b: Launches): Launches {
  if (a.size === 0) return b;
  for (const clock of b.keys()) if (!a.has(clock)) return new Map([...b, ...a]);
  return a;
}

function combinationalInputs(module: Netlist, net: Net): readonly Node[] {
  if (net.drive) return [net.drive.value, net.drive.enable];
  if (net.kind !== "instance-output") {
    const driver = module.logic.drivers.get(net);
    return driver && !net.register ? [driver] : [];
  }
  const { instance, port } = net.pin!;
  const resetsAt = (input: Net): Node[] =>
    [...instance.module.domains].flatMap(([key, { reset }]) =>
      reset === input.node ? instance.domains.get(key)!.reset : [],
    );
  return pathsOf(instance.module)
    .feeds(port)
    .flatMap((input) => instance.pins.get(input)?.node ?? resetsAt(input));
}

/** The clocks that this node itself brings in. */
function launchedAt(module: Netlist, written: ReadonlySet<Memory>, node: Node): Launches {
  const { net, memory } = node;
  if (memory && !memory.dualClock && written.has(memory)) {
    return new Map([[memory.clock(), memory.name]]);
  }
  if (net?.register) return new Map([[net.register.clocking.clock, net.name]]);
  if (net?.kind === "instance-output") {
    const { instance, port } = net.pin!;
    const inner = pathsOf(instance.module).launches.get(port) ?? NONE;
    return new Map([...inner.keys()].map((clock) => [outside(instance, clock), net.name]));
  }
  if (net?.kind !== "input") return NONE;
  const resetOf = [...module.domains.values()].find(({ reset }) => reset === node);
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
