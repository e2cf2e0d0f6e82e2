// What surrounds the circuits of a proof: inputs, clocks, resets, and values that nobody knows.
import { Aig, type Bit, HIGH, LOW, not } from "./aig.js";

export interface Clocks {
  /** For each clock, whether something acts on its falling edge. */
  readonly falls: ReadonlyMap<string, boolean>;
  /** Something happens between edges: an asynchronous reset. */
  readonly asynchronous: boolean;
}

export interface WorldOptions extends Clocks {
  /** Each reset input, and whether it is active high. */
  readonly resets: ReadonlyMap<string, boolean>;
  /** Take every unknown value as 0, as an FPGA does at power-on. */
  readonly zeroed?: boolean;
}

/** The name of one bit of a signal. Bit 0 has the signal's own, so that no name depends on the width. */
export const bitName = (name: string, index: number): string => (index ? `${name}[${index}]` : name);

/**
 * A step is an instant at which any of the clocks have an edge, so clocks keep no ratio and may stop. Things begin with
 * one whole period of every clock, in reset. From then on resets are inputs like any other.
 */
export class World {
  readonly aig = new Aig();
  readonly first: Bit = not(this.aig.delayed(HIGH));
  /** High during the opening reset. */
  readonly opening: Bit;
  readonly stepsPerClock: number;
  /** The graph's inputs, each under a word for its role (input, reset, pause or unknown) and its name. */
  readonly named = new Map<string, Bit>();

  constructor(readonly options: WorldOptions) {
    this.stepsPerClock = [...options.falls.values()].includes(true) ? 2 : 1;
    const period =
      this.stepsPerClock > 1 ? this.aig.or(this.first, this.aig.delayed(this.first)) : this.first;
    this.opening = options.resets.size > 0 ? period : LOW;
  }

  /** The same bit for everyone who asks by this name. */
  input(name: string): Bit {
    const { aig, opening, options } = this;
    if (options.falls.get(name)) return this.level(name);
    const activeHigh = options.resets.get(name);
    if (activeHigh === undefined) return this.free(`input ${name}`);
    const active = aig.or(this.free(`reset ${name}`), opening);
    return activeHigh ? active : not(active);
  }

  /** A clock pulses, or changes if both its edges matter, at the end of this step. */
  ticks(clock: string): Bit {
    const { falls, asynchronous } = this.options;
    return falls.size > 1 || asynchronous
      ? this.aig.or(not(this.free(`pause ${clock}`)), this.opening)
      : HIGH;
  }

  edge(clock: string, rising: boolean): Bit {
    if (!this.options.falls.get(clock)) return this.ticks(clock);
    return this.aig.and(this.ticks(clock), rising ? not(this.level(clock)) : this.level(clock));
  }

  /** Any value, in every step anew. */
  unknown(name: string, zeroedAs: Bit = LOW): Bit {
    return this.options.zeroed ? zeroedAs : this.free(`unknown ${name}`);
  }

  private level(clock: string): Bit {
    return this.once(`level ${clock}`, () => {
      const level = this.aig.latch();
      this.aig.setNext(level, this.aig.xor(level, this.ticks(clock)));
      return level;
    });
  }

  private free(name: string): Bit {
    return this.once(name, () => this.aig.input());
  }

  private once(name: string, make: () => Bit): Bit {
    if (!this.named.has(name)) this.named.set(name, make());
    return this.named.get(name)!;
  }
}
