// Builds a flat design into a world's graph.
import { type Bit, HIGH, LOW, not } from "./aig.js";
import { type Driver, type FlatDesign, type Net, type Placed, portOf, Unmodelled } from "./flatten.js";
import type { World } from "./world.js";
import { numberIn } from "./yosys.js";

export const bitsIn = ({ cell }: Placed): number => numberIn(cell, "SIZE") * numberIn(cell, "WIDTH");

export interface CircuitOptions {
  /** The name of the unknown that a bit of state starts from, where it is not the bit's own. */
  readonly startsAs?: (name: string) => string;
  /** Keeps only so many words of a memory, a power of two, and folds its addresses onto them. */
  readonly foldTo?: (memory: Placed) => number | undefined;
}

interface State {
  readonly value: Bit;
  setNext(next: Bit): void;
}

export class Circuit {
  /** The bits of state that have no power-on value, by name. */
  readonly unset = new Map<string, Bit>();
  private readonly bits = new Map<Net, Bit>().set(0, LOW).set(1, HIGH);
  private readonly states = new Map<Placed, State>();
  private readonly words = new Map<Placed, State[][]>();
  private readonly reads = new Map<Net, Bit[]>();
  private unknowns = 0;

  constructor(
    readonly design: FlatDesign,
    private readonly world: World,
    private readonly options: CircuitOptions = {},
  ) {
    const { aig } = world;
    for (const flipFlop of design.flipFlops)
      this.states.set(flipFlop, this.state(flipFlop.path, flipFlop.init));
    for (const memory of design.memories) this.words.set(memory, this.declareWords(memory));
    for (const [flipFlop, state] of this.states) {
      const next = aig.mux(this.edge(flipFlop), this.bit(flipFlop.pins.D[0]), state.value);
      state.setNext(this.unlessCleared(flipFlop, next));
    }
    for (const memory of design.memories) this.write(memory);
  }

  /** High in the steps that end with the edge of a flip-flop, or of a memory's write port. */
  edge(placed: Placed, port?: number): Bit {
    const { clock, rising } = this.design.edgeOf(placed, port);
    return this.world.edge(clock, rising);
  }

  bitsOf(nets: readonly Net[]): Bit[] {
    return nets.map((net) => this.bit(net));
  }

  /** It keeps its own stack: logic may be very deep. */
  bit(root: Net): Bit {
    const { bits, design } = this;
    if (bits.has(root)) return bits.get(root)!;
    const [path, open] = [[root], new Set([root])];
    while (path.length > 0) {
      const net = path.at(-1)!;
      const driver = design.drivers.get(net);
      const missing = driver && "from" in driver ? driver.from.find((from) => !bits.has(from)) : undefined;
      if (missing === undefined) {
        bits.set(net, driver ? this.evaluate(driver) : this.unknown());
        open.delete(path.pop()!);
      } else if (open.has(missing)) {
        throw new Unmodelled("a combinational loop");
      } else {
        path.push(missing);
        open.add(missing);
      }
    }
    return bits.get(root)!;
  }

  private evaluate(driver: Driver): Bit {
    const { aig } = this.world;
    if (driver.kind === "input") return this.world.input(driver.name);
    if (driver.kind === "flip-flop")
      return this.unlessCleared(driver.flipFlop, this.states.get(driver.flipFlop)!.value);
    if (driver.kind === "read") {
      const width = numberIn(driver.memory.cell, "WIDTH");
      return this.read(driver.memory, Math.floor(driver.index / width))[driver.index % width];
    }
    const [a, b, select] = this.bitsOf(driver.from);
    switch (driver.type) {
      case "$_NOT_":
        return not(a);
      case "$_AND_":
        return aig.and(a, b);
      case "$_OR_":
        return aig.or(a, b);
      case "$_XOR_":
        return aig.xor(a, b);
      case "$_XNOR_":
        return not(aig.xor(a, b));
      case "$_MUX_":
        return aig.mux(select, b, a);
      default:
        return a;
    }
  }

  private unknown(zeroedAs?: Bit): Bit {
    return this.world.unknown(`x ${this.unknowns++}`, zeroedAs);
  }

  /** The type of a flip-flop with an asynchronous reset ends in that reset's polarity and value. */
  private unlessCleared({ cell, pins }: Placed, value: Bit): Bit {
    if (!("R" in pins)) return value;
    const level = this.bit(pins.R[0]);
    return this.world.aig.mux(cell.type[7] === "P" ? level : not(level), Number(cell.type[8]), value);
  }

  private state(name: string, init: boolean | undefined): State {
    const { world, options } = this;
    const { aig } = world;
    const latch = aig.latch();
    if (init) return { value: not(latch), setNext: (next) => aig.setNext(latch, not(next)) };
    const start = init === undefined ? world.unknown(`start ${options.startsAs?.(name) ?? name}`) : LOW;
    const value = start === LOW ? latch : aig.mux(world.first, start, latch);
    if (init === undefined) this.unset.set(name, value);
    return { value, setNext: (next) => aig.setNext(latch, next) };
  }

  private declareWords(memory: Placed): State[][] {
    const { cell, path } = memory;
    const width = numberIn(cell, "WIDTH");
    return Array.from({ length: this.options.foldTo?.(memory) ?? numberIn(cell, "SIZE") }, (_, word) =>
      Array.from({ length: width }, (_, bit) => {
        const digit = cell.parameters.INIT!.at(-1 - word * width - bit);
        const init = digit === "0" || digit === "1" ? digit === "1" : undefined;
        if (init !== undefined && memory.pins.WR_CLK.length === 0)
          return { value: Number(init), setNext: () => {} };
        return this.state(`${path}[${word}][${bit}]`, init);
      }),
    );
  }

  /** For each word, whether an address chooses it. */
  private decode(memory: Placed, nets: readonly Net[]): Bit[] {
    const folded = this.options.foldTo?.(memory);
    const address = this.bitsOf(folded ? nets.slice(0, Math.log2(folded)) : nets).reverse();
    return this.words.get(memory)!.map((_, word) => {
      const digits = (word + (folded ? 0 : numberIn(memory.cell, "OFFSET")))
        .toString(2)
        .padStart(address.length, "0");
      if (digits.length > address.length) return LOW;
      return this.world.aig.all(address.map((bit, index) => (digits[index] === "1" ? bit : not(bit))));
    });
  }

  private read(memory: Placed, port: number): Bit[] {
    const { aig } = this.world;
    const data = portOf(memory, "RD_DATA", port);
    if (this.reads.has(data[0])) return this.reads.get(data[0])!;
    const address = portOf(memory, "RD_ADDR", port);
    const chosen = this.decode(memory, address);
    const words = this.words.get(memory)!;
    const isWhole = words.length >= 2 ** address.length && numberIn(memory.cell, "OFFSET") === 0;
    // Such a memory lets synthesis give anything for a word that is being written.
    const collisions = ("no_rw_check" in memory.cell.attributes ? memory.pins.WR_CLK : []).map((_, writer) =>
      aig.and(
        aig.any(this.bitsOf(portOf(memory, "WR_EN", writer))),
        not(aig.differ(this.bitsOf(portOf(memory, "WR_ADDR", writer)), this.bitsOf(address))),
      ),
    );
    const isKnown = aig.and(isWhole ? HIGH : aig.any(chosen), not(aig.any(collisions)));
    const bits = data.map((_, bit) => {
      const stored = aig.any(words.map((word, index) => aig.and(chosen[index], word[bit].value)));
      return isKnown === HIGH ? stored : aig.mux(isKnown, stored, this.unknown(stored));
    });
    this.reads.set(data[0], bits);
    return bits;
  }

  private write(memory: Placed): void {
    const { aig } = this.world;
    const ports = memory.pins.WR_CLK.map((_, port) => ({
      chosen: this.decode(memory, portOf(memory, "WR_ADDR", port)),
      enable: this.bitsOf(portOf(memory, "WR_EN", port)).map((bit) => aig.and(bit, this.edge(memory, port))),
      data: this.bitsOf(portOf(memory, "WR_DATA", port)),
    }));
    this.words
      .get(memory)!
      .forEach((word, index) =>
        word.forEach((state, bit) =>
          state.setNext(
            ports.reduce(
              (next, { chosen, enable, data }) =>
                aig.mux(aig.and(chosen[index], enable[bit]), data[bit], next),
              state.value,
            ),
          ),
        ),
      );
  }
}
