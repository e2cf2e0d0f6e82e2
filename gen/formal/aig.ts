// An and-inverter graph: the form in which every proof is posed.

/** Twice a node's number, plus 1 if it is inverted. */
export type Bit = number;
export const LOW: Bit = 0;
export const HIGH: Bit = 1;
export const not = (bit: Bit): Bit => bit ^ 1;

/** The inputs that are high in each step. */
export type Stimulus = readonly ReadonlySet<Bit>[];

/** What one bit depends on, over any number of steps. Gates come after their inputs. */
export interface Cone {
  readonly inputs: Bit[];
  readonly latches: Bit[];
  readonly gates: Bit[];
}

const INPUT = -1;
const LATCH = -2;

export class Aig {
  /** A gate's two inputs; or the kind of node, and a latch's next value. */
  readonly left: number[] = [LOW];
  readonly right: Bit[] = [LOW];
  private readonly known = new Map<number, Bit>();

  input(): Bit {
    return this.add(INPUT, LOW);
  }

  /** Low in the first step. */
  latch(): Bit {
    return this.add(LATCH, LOW);
  }

  setNext(latch: Bit, next: Bit): void {
    this.right[latch >> 1] = next;
  }

  /** `bit` a step late. */
  delayed(bit: Bit): Bit {
    return bit === LOW ? LOW : this.add(LATCH, bit);
  }

  and(a: Bit, b: Bit): Bit {
    if (a < b) [a, b] = [b, a];
    if (b === LOW || a === not(b)) return LOW;
    if (b === HIGH || a === b) return a;
    const key = a * 2 ** 26 + b;
    if (!this.known.has(key)) this.known.set(key, this.add(a, b));
    return this.known.get(key)!;
  }

  or(a: Bit, b: Bit): Bit {
    return not(this.and(not(a), not(b)));
  }

  xor(a: Bit, b: Bit): Bit {
    return a < b ? this.mux(a, not(b), b) : this.mux(b, not(a), a);
  }

  mux(select: Bit, yes: Bit, no: Bit): Bit {
    return yes === no ? yes : this.or(this.and(select, yes), this.and(not(select), no));
  }

  all(bits: readonly Bit[]): Bit {
    return bits.reduce((all, bit) => this.and(all, bit), HIGH);
  }

  any(bits: readonly Bit[]): Bit {
    return not(this.all(bits.map(not)));
  }

  differ(a: readonly Bit[], b: readonly Bit[]): Bit {
    return this.any(a.map((bit, index) => this.xor(bit, b[index])));
  }

  /** Of the whole graph, if no bit is given. */
  cone(root?: Bit): Cone {
    const needed = new Uint8Array(this.left.length).fill(root === undefined ? 1 : 0);
    for (const waiting = [(root ?? LOW) >> 1]; waiting.length > 0;) {
      const node = waiting.pop()!;
      if (needed[node]) continue;
      needed[node] = 1;
      waiting.push(Math.max(this.left[node], 0) >> 1, this.right[node] >> 1);
    }
    const cone: Cone = { inputs: [], latches: [], gates: [] };
    this.left.forEach((kind, node) => {
      if (node > 0 && needed[node])
        (kind === INPUT ? cone.inputs : kind === LATCH ? cone.latches : cone.gates).push(2 * node);
    });
    return cone;
  }

  private add(left: number, right: Bit): Bit {
    this.left.push(left);
    return 2 * (this.right.push(right) - 1);
  }
}

/** Runs a graph 32 times side by side, one run in each bit of a word. */
export class Runs {
  private readonly values: Int32Array;
  private readonly cone: Cone;
  private readonly next: Int32Array;
  /** Each gate's node and its two inputs. */
  private readonly program: Int32Array;

  constructor(private readonly aig: Aig) {
    this.values = new Int32Array(aig.left.length);
    this.cone = aig.cone();
    this.next = new Int32Array(this.cone.latches.length);
    this.program = new Int32Array(3 * this.cone.gates.length);
    this.cone.gates.forEach((bit, index) =>
      this.program.set([bit >> 1, aig.left[bit >> 1], aig.right[bit >> 1]], 3 * index),
    );
  }

  get(bit: Bit): number {
    return this.values[bit >> 1] ^ -(bit & 1);
  }

  /** Some bits of the first run as a number, the least significant first. */
  read(bits: readonly Bit[]): bigint {
    return bits.reduceRight((value, bit) => (value << 1n) | BigInt(this.get(bit) & 1), 0n);
  }

  step(drive: (input: Bit) => number): void {
    const { values, program, next, cone } = this;
    cone.latches.forEach((latch, index) => (values[latch >> 1] = next[index]));
    for (const input of cone.inputs) values[input >> 1] = drive(input);
    for (let at = 0; at < program.length; at += 3) {
      const a = program[at + 1];
      const b = program[at + 2];
      values[program[at]] = (values[a >> 1] ^ -(a & 1)) & (values[b >> 1] ^ -(b & 1));
    }
    cone.latches.forEach((latch, index) => (next[index] = this.get(this.aig.right[latch >> 1])));
  }
}

/** What `look` sees in each step of a stimulus. */
export function follow<T>(aig: Aig, stimulus: Stimulus, look: (runs: Runs) => T): T[] {
  const runs = new Runs(aig);
  return stimulus.map((high) => {
    runs.step((input) => Number(high.has(input)));
    return look(runs);
  });
}
