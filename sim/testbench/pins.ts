// A design's ports as a tree, read and written as TypeScript values.
import { InputError } from "../../hdl/core/errors.js";
import type { Module } from "../../hdl/core/module.js";
import type { Net } from "../../hdl/core/netlist.js";
import { range } from "../../hdl/core/nodes.js";
import { mapShape, type Tree } from "../../hdl/core/shape.js";
import type { Simulation } from "../engines/engine.js";

export class Pin {
  private readonly least: bigint;
  private readonly most: bigint;

  constructor(readonly net: Net) {
    [this.least, this.most] = range(this.net.node);
  }

  /** The number that some bits stand for. */
  decode(bits: bigint): number | bigint {
    const { width, signed } = this.net.node;
    const value = signed ? BigInt.asIntN(width, bits) : bits;
    return width <= 53 ? Number(value) : value;
  }

  encode(given: unknown): bigint {
    const isWhole = typeof given === "bigint" || typeof given === "boolean" || Number.isSafeInteger(given);
    const value = isWhole ? BigInt(given as number) : undefined;
    if (value !== undefined && value >= this.least && value <= this.most) return value;
    throw new InputError(`"${this.net.name}" takes ${this.least} to ${this.most}, not ${show(given)}.`);
  }
}

export type Pins = Tree<Pin>;

export const membersOf = (pins: Pins): Record<string, Pins> =>
  pins instanceof Pin ? {} : (pins as Record<string, Pins>);

export function pinsOf({ netlist, ports }: Module): Pins {
  const nets = new Map(netlist.ports.map((net) => [net.name, net]));
  const pin = (_: unknown, name: string): Pin => new Pin(nets.get(name)!);
  return Object.fromEntries(
    Object.entries(ports).map(([key, { shape }]) => [key, mapShape(shape, key, pin)]),
  );
}

export const leavesOf = (pins: Pins): Pin[] =>
  pins instanceof Pin ? [pins] : Object.values(membersOf(pins)).flatMap(leavesOf);

export function member(pins: Pins, key: string): Pins {
  const members = membersOf(pins);
  if (Object.hasOwn(members, key)) return members[key];
  throw new InputError(`There is no port or member "${key}" among: ${Object.keys(members).join(", ")}.`);
}

export const pinsAt = (pins: Pins, path: string): Pins => path.split(".").reduce(member, pins);

/** A tree of the same form with `leaf` at each end. Leaves that give `undefined`, and bundles of those, are left out. */
export function mapPins(pins: Pins, leaf: (pin: Pin) => unknown): unknown {
  if (pins instanceof Pin) return leaf(pins);
  if (Array.isArray(pins)) {
    const elements = pins.map((element: Pins) => mapPins(element, leaf));
    return elements.some((element) => element !== undefined) ? elements : undefined;
  }
  let values: Record<string, unknown> | undefined;
  const members = membersOf(pins);
  for (const key in members) {
    const value = mapPins(members[key], leaf);
    if (value !== undefined) (values ??= {})[key] = value;
  }
  return values;
}

/** Calls `visit` for each pin that `values` gives a value. */
export function eachGiven(pins: Pins, values: unknown, visit: (pin: Pin, value: unknown) => void): void {
  if (values === undefined) return;
  if (pins instanceof Pin) return visit(pins, values);
  if (typeof values !== "object" || values === null) {
    throw new InputError(`A bundle of ${Object.keys(pins).join(", ")} cannot be given ${show(values)}.`);
  }
  for (const [key, value] of Object.entries(values)) eachGiven(member(pins, key), value, visit);
}

export const read = (simulation: Simulation, pins: Pins): unknown =>
  mapPins(pins, (pin) => pin.decode(simulation.get(pin.net.name)));

export const write = (simulation: Simulation, pins: Pins, values: unknown): void =>
  eachGiven(pins, values, (pin, value) => simulation.set(pin.net.name, pin.encode(value)));

export function show(value: unknown): string {
  if (typeof value !== "object" || value === null) return String(value);
  if (Array.isArray(value)) return `[${value.map(show).join(", ")}]`;
  const members = Object.entries(value).map(([key, inner]) => `${key}: ${show(inner)}`);
  return `{ ${members.join(", ")} }`;
}
