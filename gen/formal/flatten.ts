// Lays a hierarchy of Yosys's gates out flat, and finds what drives each net and what clocks each flip-flop.
import { bitName, type Clocks } from "./world.js";
import { type Cell, isBlackBox, isMemory, type Modules, numberIn, registersOf, type Wire } from "./yosys.js";

/** Something in a design that proofs have no model of. The message completes "it has ...". */
export class Unmodelled extends Error {}

/** A net's number in the whole design. 0 and 1 are the constants. */
export type Net = number;
export type Pins = Readonly<Record<string, readonly Net[]>>;

export interface Edge {
  readonly clock: string;
  readonly rising: boolean;
}

export interface Placed {
  readonly path: string;
  readonly cell: Cell;
  readonly pins: Pins;
}

export interface FlipFlop extends Placed {
  /** The power-on value, if it has one. */
  readonly init?: boolean;
}

export type Driver =
  | { readonly kind: "input"; readonly name: string }
  | { readonly kind: "gate"; readonly type: string; readonly from: readonly Net[] }
  | { readonly kind: "flip-flop"; readonly from: readonly Net[]; readonly flipFlop: FlipFlop }
  | { readonly kind: "read"; readonly from: readonly Net[]; readonly memory: Placed; readonly index: number };

const GATES = new Set(["$_NOT_", "$_AND_", "$_OR_", "$_XOR_", "$_XNOR_", "$_MUX_", "$_BUF_"]);
/** Cells that drive nothing. */
const CHECKS = new Set(["$assert", "$assume", "$cover", "$check", "$print"]);
const FLIP_FLOP = /^\$_DFF_[PN]([PN][01])?_$/;

/** The nets of one port of a memory, from a pin that holds those of all its ports. */
export function portOf({ cell, pins }: Placed, pin: string, port: number): readonly Net[] {
  const width = pins[pin].length / numberIn(cell, `${pin.slice(0, 2)}_PORTS`);
  return pins[pin].slice(port * width, (port + 1) * width);
}

export class FlatDesign implements Clocks {
  /** A net that has none is unknown. */
  readonly drivers = new Map<Net, Driver>();
  readonly ports: Pins;
  readonly signals = new Map<string, readonly Net[]>();
  /** The digits that each register starts with; an x is unknown. */
  readonly registers = new Map<string, string>();
  readonly flipFlops: FlipFlop[] = [];
  readonly memories: Placed[] = [];
  readonly checks: Placed[] = [];
  /** Black boxes, and the instances and memories in `cuts`, by key. What they drive counts as an input. */
  readonly closed = new Map<string, Placed>();
  readonly falls = new Map<string, boolean>();
  asynchronous = false;
  private nets = 2;
  private readonly bitNames = new Set<string>();

  /** `cuts` gives a key for the path of each instance and memory that is to stay closed. */
  constructor(
    private readonly modules: Modules,
    top: string,
    private readonly cuts: ReadonlyMap<string, string> = new Map(),
  ) {
    this.ports = this.place(top, "");
    for (const [name, { direction }] of Object.entries(modules.get(top)!.ports))
      if (direction === "input") this.driveFromOutside(name, this.ports[name]);
    // The directions of a black box's pins are not known: it drives whatever nothing else does.
    for (const [key, { cell, pins }] of this.closed) {
      if (isMemory(cell) || modules.has(cell.type)) continue;
      for (const [pin, nets] of Object.entries(pins))
        if (nets.every((net) => net > 1 && !this.drivers.has(net)))
          this.driveFromOutside(`${key}.${pin}`, nets);
    }
    const edges = [
      ...this.flipFlops.map((flipFlop) => this.edgeOf(flipFlop)),
      ...this.memories.flatMap((memory) => memory.pins.WR_CLK.map((_, port) => this.edgeOf(memory, port))),
    ];
    for (const { clock, rising } of edges) this.falls.set(clock, !rising || (this.falls.get(clock) ?? false));
  }

  /** What clocks a flip-flop, or one of a memory's write ports. */
  edgeOf({ path, cell, pins }: Placed, port?: number): Edge {
    let rising =
      port === undefined ? cell.type[6] === "P" : cell.parameters.WR_CLK_POLARITY!.at(-1 - port) === "1";
    let driver = this.drivers.get(port === undefined ? pins.C[0] : pins.WR_CLK[port]);
    for (let hops = this.nets; hops > 0 && driver?.kind === "gate" && driver.from.length === 1; hops--) {
      if (driver.type === "$_NOT_") rising = !rising;
      driver = this.drivers.get(driver.from[0]);
    }
    if (driver?.kind !== "input") throw new Unmodelled(`a clock made by logic, at ${path}`);
    return { clock: driver.name, rising };
  }

  private driveFromOutside(name: string, nets: readonly Net[]): void {
    nets.forEach((net, index) =>
      this.drive(net, { kind: "input", name: this.claim("input", bitName(name, index)) }),
    );
  }

  /** Bits of one name count as one bit, and an escaped name can be spelled like another signal's bit. */
  private claim(role: "input" | "state", name: string): string {
    if (this.bitNames.has(`${role} ${name}`)) throw new Unmodelled(`two signals called ${name}`);
    this.bitNames.add(`${role} ${name}`);
    return name;
  }

  private drive(net: Net, driver: Driver): void {
    if (net < 2 || this.drivers.has(net)) throw new Unmodelled("a net with two drivers");
    this.drivers.set(net, driver);
  }

  /** Returns the nets of the module's ports. */
  private place(type: string, prefix: string): Pins {
    const module = this.modules.get(type)!;
    const numbers = new Map<Wire, Net>().set("0", 0).set("1", 1);
    const netOf = (wire: Wire): Net => {
      if (wire === "z") throw new Unmodelled(`tri-state logic, in ${type}`);
      if (wire === "x") return this.nets++;
      if (!numbers.has(wire)) numbers.set(wire, this.nets++);
      return numbers.get(wire)!;
    };
    const inits = new Map<Wire, boolean>();
    for (const [name, { bits, attributes, hide_name }] of Object.entries(module.netnames)) {
      if (!hide_name) this.signals.set(prefix + name, bits.map(netOf));
      [...(attributes.init ?? "")].reverse().forEach((digit, index) => {
        if (digit !== "x") inits.set(bits[index], digit === "1");
      });
    }
    const registers = registersOf(module);
    for (const [name, { bits }] of registers) {
      const digits = bits.map((bit) => (inits.has(bit) ? Number(inits.get(bit)) : "x"));
      this.registers.set(prefix + name, digits.reverse().join(""));
    }
    const names = new Map(
      registers.flatMap(([name, { bits }]) => bits.map((bit, index) => [bit, bitName(name, index)] as const)),
    );
    for (const [name, cell] of Object.entries(module.cells)) {
      const pins = Object.fromEntries(
        Object.entries(cell.connections).map(([pin, wires]) => [pin, wires.map(netOf)]),
      );
      if (FLIP_FLOP.test(cell.type)) {
        const [held] = cell.connections.Q;
        const flipFlop = {
          path: this.claim("state", prefix + (names.get(held) ?? name)),
          cell,
          pins,
          init: inits.get(held),
        };
        this.flipFlops.push(flipFlop);
        this.asynchronous ||= "R" in pins;
        this.drive(pins.Q[0], { kind: "flip-flop", from: pins.R ?? [], flipFlop });
      } else if (GATES.has(cell.type)) {
        const from = [pins.A, pins.B ?? [], pins.S ?? []].flat();
        this.drive(pins.Y[0], { kind: "gate", type: cell.type, from });
      } else this.placeOther({ path: prefix + name, cell, pins }, type);
    }
    const ports = Object.entries(module.ports).map(([name, { direction, bits }]) => {
      if (direction === "inout") throw new Unmodelled(`the tri-state port ${name}, in ${type}`);
      return [name, bits.map(netOf)] as const;
    });
    return Object.fromEntries(ports);
  }

  private placeOther(placed: Placed, within: string): void {
    const { path, cell, pins } = placed;
    const [key, module] = [this.cuts.get(path), this.modules.get(cell.type)];
    if (key !== undefined) this.closed.set(key, placed);
    if (isMemory(cell)) {
      if (cell.parameters.WR_CLK_ENABLE!.slice(0, pins.WR_CLK.length).includes("0"))
        throw new Unmodelled(`a memory that is written with no clock, ${path}`);
      if (key !== undefined) return this.driveFromOutside(`${key}.RD_DATA`, pins.RD_DATA);
      this.memories.push(placed);
      pins.RD_DATA.forEach((net, index) => {
        const from = portOf(placed, "RD_ADDR", Math.floor(index / numberIn(cell, "WIDTH")));
        this.drive(net, { kind: "read", from, memory: placed, index });
      });
    } else if (module) {
      const isClosed = key !== undefined || isBlackBox(module);
      const inner = isClosed ? undefined : this.place(cell.type, `${path}.`);
      if (isClosed) this.closed.set(key ?? path, placed);
      for (const [name, { direction }] of Object.entries(module.ports)) {
        const outer = Object.hasOwn(pins, name) ? pins[name] : [];
        if (inner) {
          const [to, from] = direction === "input" ? [inner[name], outer] : [outer, inner[name]];
          outer.forEach((_, index) =>
            this.drive(to[index], { kind: "gate", type: "$_BUF_", from: [from[index]] }),
          );
        } else if (direction === "output") this.driveFromOutside(`${key ?? path}.${name}`, outer);
      }
    } else if (CHECKS.has(cell.type)) this.checks.push(placed);
    else if (!cell.type.startsWith("$")) this.closed.set(key ?? path, placed);
    else
      throw new Unmodelled(`${/dlatch/i.test(cell.type) ? "a latch" : `a ${cell.type} cell`}, in ${within}`);
  }
}
