// A setup checked against its design, with ports and clocks by number. Every engine starts from one.
import { InputError } from "../../hdl/core/errors.js";
import type { Check, Instance, Net, Netlist, Node } from "../../hdl/core/netlist.js";
import type { Setup } from "./engine.js";

/** An engine advances by at most this many instants at a time, which bounds the buffers of feeds and taps. */
export const BATCH = 8192;
/** The items that an engine holds for a feed, in a ring. */
export const WINDOW = 2 * BATCH;
const MAX_CLOCKS = 16;

/** A module in its place in the design. */
export interface Scope {
  readonly module: Netlist;
  /** The instance names from the top down, each followed by a dot. */
  readonly path: string;
  readonly parent?: { readonly scope: Scope; readonly instance: Instance };
  readonly children: Map<Instance, Scope>;
}

export interface PlacedCheck {
  readonly name: string;
  readonly scope: Scope;
  readonly check: Check & { readonly enable: Node };
}

export interface Plan {
  /** Parents first. */
  readonly scopes: readonly Scope[];
  /** Clocks and resets included. */
  readonly ports: readonly Net[];
  readonly clocks: readonly { port: number; period: number; phase: number }[];
  readonly feeds: readonly { clock: number; valid: number; ready: number; data: number[] }[];
  readonly taps: readonly { clock: number; when?: number; ports: number[] }[];
  readonly checks: readonly PlacedCheck[];
  readonly portNumber: (name: string) => number;
  readonly clockNumber: (name: string) => number;
}

/** A clock is high for the first half of its period. */
export const levelAt = ({ period, phase }: Plan["clocks"][number], time: number): number =>
  Number(time >= phase + period && (time - phase) % period < Math.floor(period / 2));

export const clockPortsOf = (module: Netlist): Net[] =>
  [...module.domains.values()].flatMap(({ clock, reset }) => [clock.node.net!, reset.net!]);

/** Where the value of a wire or port comes from. Registers, the top's inputs and black boxes' ports have no source. */
export function sourceOf(scope: Scope, net: Net): [Scope, Node] | undefined {
  if (net.register) return undefined;
  if (net.kind === "instance-output") return [scope.children.get(net.pin!.instance)!, net.pin!.port.node];
  if (net.kind !== "input") {
    const driver = scope.module.logic.drivers.get(net);
    return driver && [scope, driver];
  }
  if (!scope.parent) return undefined;
  const { instance, scope: outer } = scope.parent;
  for (const [name, { clock, reset }] of scope.module.domains) {
    if (net === clock.node.net) return [outer, instance.domains.get(name)!.clock.node];
    if (net === reset.net) return [outer, instance.domains.get(name)!.reset];
  }
  return [outer, instance.pins.get(net)!.node];
}

/** The top's input that `node` is plainly wired to, if any. */
export function inputBehind(scope: Scope, node: Node): Net | undefined {
  for (let source; node.net && (source = sourceOf(scope, node.net));) [scope, node] = source;
  return !scope.parent && node.net?.kind === "input" ? node.net : undefined;
}

function scopesOf(top: Netlist): Scope[] {
  const scopes: Scope[] = [{ module: top, path: "", children: new Map() }];
  for (const scope of scopes) {
    for (const instance of scope.module.instances) {
      const path = `${scope.path}${instance.name}.`;
      const child = { module: instance.module, path, parent: { scope, instance }, children: new Map() };
      scope.children.set(instance, child);
      scopes.push(child);
    }
  }
  return scopes;
}

function numbering(owner: string, what: string, names: readonly string[]): (name: string) => number {
  const numbers = new Map(names.map((name, index) => [name, index]));
  return (name) => {
    const number = numbers.get(name);
    if (number !== undefined) return number;
    throw new InputError(`"${owner}" has no ${what} "${name}". It has ${names.join(", ") || "none"}.`);
  };
}

export function planOf(top: Netlist, setup: Setup): Plan {
  const ports = [...clockPortsOf(top), ...top.ports];
  const portNumber = numbering(
    top.name,
    "port",
    ports.map(({ name }) => name),
  );
  const clockNumber = numbering(
    top.name,
    "running clock",
    setup.clocks.map(({ port }) => port),
  );
  const need = (holds: boolean, problem: string): void => {
    if (!holds) throw new InputError(`Cannot simulate "${top.name}": ${problem}.`);
  };
  const sized = (name: string, most: number): number => {
    need(ports[portNumber(name)].node.width <= most, `"${name}" is wider than ${most} bits`);
    return portNumber(name);
  };
  const driven = new Set<string>();
  const drive = (name: string, most: number): number => {
    need(ports[portNumber(name)].kind === "input", `"${name}" is not an input`);
    need(!driven.has(name), `"${name}" is driven by two clocks or feeds`);
    driven.add(name);
    return sized(name, most);
  };

  need(setup.clocks.length <= MAX_CLOCKS, `it has more than ${MAX_CLOCKS} clocks`);
  const clocks = setup.clocks.map(({ port, period, phase = 0 }) => {
    need(
      Number.isSafeInteger(period) && period >= 2 && Number.isSafeInteger(phase) && phase >= 0,
      `"${port}" needs a period of 2 or more and a phase of 0 or more, in whole picoseconds`,
    );
    return { port: drive(port, 1), period, phase };
  });
  const feeds = (setup.feeds ?? []).map(({ clock, valid, ready, data }) => ({
    clock: clockNumber(clock),
    valid: drive(valid, 1),
    ready: sized(ready, 1),
    data: data.map((name) => drive(name, 32)),
  }));
  const taps = (setup.taps ?? []).map(({ clock, when, ports: names }) => {
    const width = names.reduce((sum, name) => sum + ports[portNumber(name)].node.width, 0);
    need(width >= 1 && width <= 32, `a tap holds 1 to 32 bits, and ${names.join(", ")} have ${width}`);
    return {
      clock: clockNumber(clock),
      when: when ? sized(when, 1) : undefined,
      ports: names.map(portNumber),
    };
  });
  const scopes = scopesOf(top);
  const checks = scopes.flatMap((scope) =>
    scope.module.logic.checks.map((check) => ({ name: scope.path + check.name, scope, check })),
  );
  return { scopes, ports, clocks, feeds, taps, checks, portNumber, clockNumber };
}
