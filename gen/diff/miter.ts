// Two versions of a module side by side, with the same inputs, and a bit that is high when they can be told apart.
import { type Bit, LOW, not } from "../formal/aig.js";
import { Circuit, type CircuitOptions } from "../formal/circuit.js";
import { FlatDesign, type Placed, portOf, Unmodelled } from "../formal/flatten.js";
import { World } from "../formal/world.js";
import { type Cell, isMemory, type Modules, type YosysModule } from "../formal/yosys.js";
import { sourceName } from "./version.js";

export type Both<T> = readonly [before: T, after: T];

export const both = <T, U>([before, after]: Both<T>, change: (value: T, side: 0 | 1) => U): Both<U> => [
  change(before, 0),
  change(after, 1),
];

/** Whether an input is a reset, by its name; and if so, whether it is active high. */
function resetPolarity(name: string): boolean | undefined {
  const match =
    /(?:^|_)(n?)(?:[ahps]|sys)?(?:rst|reset)_?([nb]?)(?:_?i|_in)?$/i.exec(name) ??
    /^(n?)rst(?:_?n)?_\w+$/i.exec(name);
  return match ? !match[1] && !match[2] && !/rst_?n_|_n$/i.test(name) : undefined;
}

/** Each reset input, and whether it is active high. */
export type Resets = ReadonlyMap<string, boolean>;

/** The inputs of either version that are `declared` as resets, or named like one. */
export const resetsOf = (ports: Both<YosysModule["ports"]>, declared?: Resets): Resets =>
  new Map(
    ports
      .flatMap((side) => Object.entries(side))
      .flatMap(([name, { direction, bits }]) => {
        const activeHigh = declared?.get(name) ?? resetPolarity(name);
        return direction === "input" && bits.length === 1 && activeHigh !== undefined
          ? [[name, activeHigh] as const]
          : [];
      }),
  );

/** Two cells that have the same one act alike. */
function likeness({ type, parameters, attributes, connections }: Cell): string {
  const pins = Object.entries(connections).map(([pin, wires]) => `${pin} ${wires.length}`);
  return JSON.stringify([type, { ...parameters, MEMID: undefined }, attributes.no_rw_check, pins.sort()]);
}

/** Joins members of two lists that are of one kind: those of the same name first, then the rest in order. */
export function pairUp(kinds: Both<ReadonlyMap<string, string>>): Map<string, string> {
  const [before, after] = kinds;
  const pairs = new Map<string, string>();
  const spare = new Map<string, string[]>();
  for (const [name, kind] of before) {
    if (after.get(name) === kind) pairs.set(name, name);
    else
      spare
        .set(kind, spare.get(kind) ?? [])
        .get(kind)!
        .push(name);
  }
  for (const [name, kind] of after) {
    const partner = pairs.has(name) ? undefined : spare.get(kind)?.shift();
    if (partner !== undefined) pairs.set(name, partner);
  }
  return pairs;
}

/**
 * Flattens both versions. Memories, and instances of modules for which `isUnchanged` holds, stay closed where both
 * have one: given the same inputs they give the same outputs, so only their inputs need comparing.
 */
export function flattenBoth(
  modules: Both<Modules>,
  top: string,
  isUnchanged?: (name: string) => boolean,
): Both<FlatDesign> {
  const closable = (side: Modules, type: string, prefix: string): [string, string][] =>
    Object.entries(side.get(type)!.cells).flatMap(([name, cell]): [string, string][] => {
      const isModule = side.has(cell.type);
      if (isModule && !isUnchanged?.(sourceName(side, cell.type)))
        return closable(side, cell.type, `${prefix}${name}.`);
      const closes = isMemory(cell) ? isUnchanged !== undefined : isModule || !cell.type.startsWith("$");
      return closes ? [[prefix + name, likeness(cell)]] : [];
    });
  const pairs = pairUp(both(modules, (side) => new Map(closable(side, top, ""))));
  const cuts = [new Map([...pairs.values()].map((path) => [path, path])), pairs];
  return both(modules, (side, index) => new FlatDesign(side, top, cuts[index]));
}

export interface MiterOptions extends Pick<CircuitOptions, "foldTo"> {
  readonly resets: Resets;
  /** For a bit of the new version's state, the old one's whose unknown start it shares. Without it, all start at 0. */
  readonly partners?: ReadonlyMap<string, string>;
}

export class Miter {
  readonly world: World;
  readonly circuits: Both<Circuit>;
  /** The outputs that both versions have. */
  readonly outputs: readonly string[];
  /** An output differs, after the opening reset. */
  readonly outputDiffers: Bit;
  /** That, or what a closed part is given differs. */
  readonly differs: Bit;

  constructor(
    readonly ports: Both<YosysModule["ports"]>,
    readonly designs: Both<FlatDesign>,
    { resets, partners, foldTo }: MiterOptions,
  ) {
    const falls = new Map(
      designs.flatMap((design) => [...design.falls]).sort(([, a], [, b]) => Number(a) - Number(b)),
    );
    const asynchronous = designs.some((design) => design.asynchronous);
    this.world = new World({ falls, asynchronous, resets, zeroed: !partners });
    const { aig, opening } = this.world;
    const starts = [
      (name: string) => `old ${name}`,
      (name: string) => (partners?.has(name) ? `old ${partners.get(name)}` : `new ${name}`),
    ];
    this.circuits = both(
      designs,
      (design, side) => new Circuit(design, this.world, { foldTo, startsAs: starts[side] }),
    );

    this.outputs = Object.keys(ports[0]).filter((name) =>
      ports.every((side) => side[name]?.direction === "output"),
    );
    const differences = this.outputs.map((name) => {
      const [before, after] = both(this.circuits, (circuit) => circuit.bitsOf(circuit.design.ports[name]));
      const widest = before.length > after.length ? before : after;
      return aig.any(widest.map((_, index) => aig.xor(before[index] ?? LOW, after[index] ?? LOW)));
    });
    this.outputDiffers = aig.and(not(opening), aig.any(differences));
    const keys = new Set(designs.flatMap((design) => [...design.closed.keys()]));
    this.differs = aig.any([this.outputDiffers, ...[...keys].map((key) => this.closedDiffers(key))]);
  }

  private closedDiffers(key: string): Bit {
    const parts = this.designs.map((design) => design.closed.get(key));
    if (!parts[0] || !parts[1] || likeness(parts[0].cell) !== likeness(parts[1].cell))
      throw new Unmodelled(`a black box that has changed, ${key}`);
    const [before, after] = both(this.circuits, (circuit, side) => this.given(circuit, parts[side]!));
    return this.world.aig.differ(before, after);
  }

  /** What matters of a closed part's pins. Of a memory's write port, that is nothing while it does not write. */
  private given(circuit: Circuit, part: Placed): Bit[] {
    const { aig } = this.world;
    const { cell, pins } = part;
    if (!isMemory(cell))
      return Object.keys(pins)
        .sort()
        .flatMap((pin) => circuit.bitsOf(pins[pin]));
    const writes = pins.WR_CLK.flatMap((_, port) => {
      const [enable, address, data] = ["WR_EN", "WR_ADDR", "WR_DATA"].map((pin) =>
        circuit.bitsOf(portOf(part, pin, port)),
      );
      const writing = aig.any(enable);
      return [
        ...enable,
        ...address.map((bit) => aig.and(bit, writing)),
        ...data.map((bit, index) => aig.and(bit, enable[index])),
      ];
    });
    return [...writes, ...circuit.bitsOf([...pins.WR_CLK, ...pins.RD_ADDR])];
  }
}
