// The built-in engine's expressions: 32-bit words, with constants folded and equal expressions made once.

/** A place in linear memory: one word of state, or a whole memory. */
export interface Region {
  /** Its first address. It may be moved until code is written. */
  readonly id: number;
  address: number;
  /** The size of one element. */
  readonly bytes: 1 | 2 | 4;
  /** No element has a bit set at or above this one. */
  readonly bits: number;
}

const FOLD = {
  and: (a, b) => a & b,
  or: (a, b) => a | b,
  xor: (a, b) => a ^ b,
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  mul: Math.imul,
  mulHigh: (a, b) => Number((BigInt(a) * BigInt(b)) >> 32n),
  shl: (a, b) => a << b,
  shr: (a, b) => a >>> b,
  eq: (a, b) => Number(a === b),
  ne: (a, b) => Number(a !== b),
  lt: (a, b) => Number(a < b),
  ge: (a, b) => Number(a >= b),
} satisfies Record<string, (a: number, b: number) => number>;

export type Binary = keyof typeof FOLD;

export interface Word {
  /** Greater than the ids of its arguments. */
  readonly id: number;
  /**
   * `load` takes the byte offset into a memory, or nothing for a word of state. `select` takes test, yes and no.
   * `product` multiplies two long numbers in its region, and `limb` reads the word at `value` of the result.
   */
  readonly op: Binary | "const" | "load" | "select" | "popcount" | "product" | "limb";
  readonly args: readonly Word[];
  /** No bit at or above this one is ever set. */
  readonly bits: number;
  readonly value?: number;
  readonly region?: Region;
}

/** An odd number whose multiples scatter. */
const GOLDEN = 0x9e3779b1;
const COMMUTES = new Set<Binary>(["and", "or", "xor", "add", "mul", "mulHigh", "eq", "ne"]);
const OPPOSITE: Partial<Record<Word["op"], Binary>> = { eq: "ne", ne: "eq", lt: "ge", ge: "lt" };

export const ones = (bits: number): number => (bits >= 32 ? 0xffffffff : 2 ** bits - 1);

function bitsOf(op: Binary, a: Word, b: Word): number {
  if (OPPOSITE[op]) return 1;
  if (op === "and") return Math.min(a.bits, b.bits);
  if (op === "or" || op === "xor") return Math.max(a.bits, b.bits);
  if (op === "add") return Math.max(a.bits, b.bits) + 1;
  if (op === "mul") return a.bits + b.bits;
  if (op === "mulHigh") return a.bits + b.bits - 32;
  if (op === "shl") return a.bits + (b.value ?? 32);
  return op === "shr" ? a.bits - (b.value ?? 0) : 32;
}

export class Words {
  /** The bytes of linear memory given out so far. */
  size = 0;
  /** By a hash of what they are. One that collides takes the next free number. */
  private readonly made = new Map<number, Word>();
  readonly zero = this.constant(0);
  readonly one = this.constant(1);
  /** For stores that are made only for their effect on the compiler. */
  readonly unread = this.allocate(32);

  allocate(bits: number, count = 1, bytes: Region["bytes"] = 4): Region {
    const address = this.size;
    this.size += Math.ceil((count * bytes) / 4) * 4;
    return { id: address, address, bytes, bits };
  }

  /** Gives a word of state the next free address. */
  move(region: Region): void {
    region.address = this.allocate(region.bits).address;
  }

  align(bytes: number): void {
    this.size = Math.ceil(this.size / bytes) * bytes;
  }

  constant(number: number): Word {
    const value = number >>> 0;
    return this.make("const", [], 32 - Math.clz32(value), value);
  }

  load(region: Region, offset?: Word): Word {
    return this.make("load", offset ? [offset] : [], region.bits, undefined, region);
  }

  /** Shifts take their amount modulo 32, as WebAssembly's do. */
  binary(op: Binary, a: Word, right: Word | number): Word {
    let b = typeof right === "number" ? this.constant(right) : right;
    if (a.value !== undefined && b.value !== undefined) return this.constant(FOLD[op](a.value, b.value));
    if (COMMUTES.has(op) && b.value === undefined && (a.value !== undefined || a.id > b.id)) [a, b] = [b, a];
    const bits = Math.min(bitsOf(op, a, b), 32);
    return bits <= 0 ? this.zero : (this.simplified(op, a, b) ?? this.make(op, [a, b], bits));
  }

  low(word: Word, bits: number): Word {
    return this.binary("and", word, ones(bits));
  }

  not(bit: Word): Word {
    return this.binary("xor", bit, 1);
  }

  popcount(word: Word): Word {
    return word.bits <= 1 ? word : this.make("popcount", [word], 6);
  }

  /** `test` is 0 or 1. */
  select(test: Word, yes: Word, no: Word): Word {
    if (test.value !== undefined) return test.value ? yes : no;
    if (test.op === "xor" && test.args[1] === this.one) return this.select(test.args[0], no, yes);
    if (yes.op === "select" && yes.args[0] === test) yes = yes.args[1];
    if (no.op === "select" && no.args[0] === test) no = no.args[2];
    if (yes === no) return yes;
    if (yes === this.one && no === this.zero) return test;
    return this.make("select", [test, yes, no], Math.max(yes.bits, no.bits));
  }

  /** The low half of the product of two numbers of equal length, left to JavaScript. */
  longProduct(a: readonly Word[], b: readonly Word[]): Word[] {
    const scratch = this.allocate(32, 2 * a.length);
    const product = this.make("product", [...a, ...b], 32, undefined, scratch);
    return a.map((_, index) => {
      const address = scratch.address + 4 * index;
      return this.make("limb", [product], 32, undefined, { ...scratch, id: address, address });
    });
  }

  private simplified(op: Binary, a: Word, b: Word): Word | undefined {
    const { value } = b;
    if (a === b && (op === "and" || op === "or")) return a;
    if (a === b && (op === "xor" || op === "sub" || OPPOSITE[op])) return this.constant(FOLD[op](0, 0));
    if (a === this.zero && op === "shl") return a;
    if (value === undefined) return undefined;
    const all = ones(a.bits);
    const inner = a.op === op ? a.args[1].value : undefined;
    if (inner !== undefined && (op === "and" || op === "xor")) {
      return this.binary(op, a.args[0], FOLD[op](inner, value));
    }
    if (OPPOSITE[op] && (value > all || (value === 0 && (op === "lt" || op === "ge")))) {
      return this.constant(FOLD[op](0, value));
    }
    if (a.bits === 1 && (op === "eq" || op === "ne"))
      return (op === "eq") === (value === 1) ? a : this.not(a);
    if (op === "and") return (value & all) >>> 0 === all ? a : value & all ? undefined : this.zero;
    if (op === "or" && (value & all) >>> 0 === all) return b;
    if (op === "xor" && value === 1 && OPPOSITE[a.op])
      return this.binary(OPPOSITE[a.op]!, a.args[0], a.args[1]);
    if (op === "mul" || op === "mulHigh")
      return value === 0 ? b : op === "mul" && value === 1 ? a : undefined;
    if (value === 0 && !OPPOSITE[op]) return a;
    // A slice of a concatenation that crossed a port: the part below the slice drops out.
    if (op === "shr" && a.op === "or") {
      const below = a.args.findIndex(({ bits }) => bits <= value);
      if (below >= 0 && a.args[1 - below].op === "shl") return this.binary("shr", a.args[1 - below], b);
    }
    if (op === "shr" && a.op === "shl" && a.args[1] === b) return this.low(a.args[0], 32 - value);
    return undefined;
  }

  private make(op: Word["op"], args: readonly Word[], bits: number, value?: number, region?: Region): Word {
    let key =
      (value ?? region?.id ?? 0) ^ (op.length << 24) ^ (op.charCodeAt(0) << 16) ^ (op.charCodeAt(1) << 8);
    for (let index = 0; index < args.length; index++)
      key = Math.imul(key ^ (key >>> 15), GOLDEN) + args[index].id;
    for (key = Math.imul(key, GOLDEN) >> 2; ; key++) {
      const word = this.made.get(key);
      if (!word) break;
      const isAlike = word.op === op && word.value === value && word.region === region;
      if (isAlike && word.args.length === args.length && word.args.every((arg, index) => arg === args[index]))
        return word;
    }
    const word = { id: this.made.size, op, args, bits, value, region };
    this.made.set(key, word);
    return word;
  }
}

/** Every word that `roots` depend on, each after its arguments. */
export function coneOf(roots: Iterable<Word>): Word[] {
  const found = new Set(roots);
  const add = (word: Word): unknown => found.add(word);
  found.forEach(({ args }) => args.forEach(add));
  return [...found].sort((a, b) => a.id - b.id);
}
