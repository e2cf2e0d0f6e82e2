// The netlist's operators on values of any width. A value is its 32-bit limbs, lowest first, with spare bits 0.
import type { Node } from "../../../hdl/core/netlist.js";
import { type Binary, ones, type Word, type Words } from "./words.js";

export type Limbs = readonly Word[];

/** Past this many limbs, a product written out in full would be too much code. */
const LONG_PRODUCT = 8;

/** The width of each limb of a value. */
export function limbWidths(width: number): number[] {
  const widths = [];
  for (let left = width; left > 0; left -= 32) widths.push(Math.min(left, 32));
  return widths;
}

export const splitBits = (bits: bigint, width: number): number[] =>
  limbWidths(width).map((_, index) => Number(BigInt.asUintN(32, bits >> BigInt(32 * index))));

export class Operators {
  constructor(private readonly words: Words) {}

  /** Any node but a net or a memory read, given the values of its arguments. */
  apply(node: Node, args: readonly Limbs[]): Limbs {
    const { words } = this;
    const { op, width } = node;
    const [a, b] = args;
    switch (op) {
      case "const":
        return splitBits(node.value!, width).map((limb) => words.constant(limb));
      case "cast":
        return a;
      case "not":
        return this.invert(a, width);
      case "any":
        return [words.binary("ne", this.reduce("or", a), 0)];
      case "all":
        return [
          this.equal(
            a,
            limbWidths(node.args[0].width).map((bits) => words.constant(ones(bits))),
          ),
        ];
      case "parity":
        return [words.low(words.popcount(this.reduce("xor", a)), 1)];
      case "and":
      case "or":
      case "xor":
        return a.map((limb, index) => words.binary(op, limb, b[index]));
      case "add":
      case "sub":
        return this.trim(this.sum(op, a, b), width);
      case "mul":
        return this.trim(this.product(a, b), width);
      case "eq":
        return [this.equal(a, b)];
      case "ne":
        return [words.not(this.equal(a, b))];
      case "lt":
        return [this.less(a, b, node.args[0])];
      case "gt":
        return [this.less(b, a, node.args[0])];
      case "le":
        return [words.not(this.less(b, a, node.args[0]))];
      case "ge":
        return [words.not(this.less(a, b, node.args[0]))];
      case "shl":
      case "shr":
        return this.shift(node, a, b);
      case "mux":
        return this.select(a[0], b, args[2]);
      case "cat":
        return this.join(args.map((limbs, index) => [limbs, node.args[index].width]));
      case "repeat":
        if (node.args[0].width === 1) return this.fill(a[0], width);
        return this.join(new Array(width / node.args[0].width).fill([a, node.args[0].width]));
      case "slice":
        return this.slice(a, node.low!, width);
      case "net":
      case "read":
        throw new RangeError(`"${op}" is not an operator`);
    }
  }

  select(test: Word, yes: Limbs, no: Limbs): Limbs {
    return yes.map((limb, index) => this.words.select(test, limb, no[index]));
  }

  /** Values with their widths, the most significant first. */
  join(parts: readonly (readonly [Limbs, number])[]): Limbs {
    const { words } = this;
    const joined = limbWidths(parts.reduce((sum, [, width]) => sum + width, 0)).map(() => words.zero);
    let low = 0;
    for (const [limbs, width] of parts.toReversed()) {
      const [first, by] = [low >> 5, low & 31];
      limbs.forEach((limb, index) => {
        const at = first + index;
        joined[at] = words.binary("or", joined[at], words.binary("shl", limb, by));
        if (by + limb.bits > 32) joined[at + 1] = words.binary("shr", limb, 32 - by);
      });
      low += width;
    }
    return joined;
  }

  private reduce(op: Binary, limbs: Limbs): Word {
    return limbs.reduce((all, limb) => this.words.binary(op, all, limb));
  }

  private trim(limbs: Limbs, width: number): Limbs {
    return limbWidths(width).map((bits, index) => this.words.low(limbs[index], bits));
  }

  private invert(limbs: Limbs, width: number): Limbs {
    return limbWidths(width).map((bits, index) => this.words.binary("xor", limbs[index], ones(bits)));
  }

  private fill(bit: Word, width: number): Limbs {
    const all = this.words.binary("sub", this.words.zero, bit);
    return limbWidths(width).map((bits) => (bits === 1 ? bit : this.words.low(all, bits)));
  }

  /** Bits outside the value, on either side, are 0. */
  private slice(limbs: Limbs, low: number, width: number): Limbs {
    const { words } = this;
    const [first, by] = [low >> 5, low & 31];
    return limbWidths(width).map((bits, index) => {
      const lower = words.binary("shr", limbs[first + index] ?? words.zero, by);
      const upper = by + bits > 32 ? words.binary("shl", limbs[first + index + 1] ?? words.zero, 32 - by) : 0;
      return words.low(words.binary("or", lower, upper), bits);
    });
  }

  private sum(op: "add" | "sub", a: Limbs, b: Limbs): Limbs {
    const { words } = this;
    const wrapped = (before: Word, term: Word, after: Word): Word =>
      op === "add" ? words.binary("lt", after, term) : words.binary("lt", before, term);
    let carry = words.zero;
    return a.map((limb, index) => {
      const partial = words.binary(op, limb, b[index]);
      const whole = words.binary(op, partial, carry);
      if (index < a.length - 1) {
        carry = words.binary("or", wrapped(limb, b[index], partial), wrapped(partial, carry, whole));
      }
      return whole;
    });
  }

  private product(a: Limbs, b: Limbs): Limbs {
    const { words } = this;
    if (a.length > LONG_PRODUCT) return words.longProduct(a, b);
    const row = (op: Binary, factor: Word, from: number): Limbs =>
      a.map((_, index) => (index < from ? words.zero : words.binary(op, a[index - from], factor)));
    return b
      .flatMap((factor, index) => [row("mul", factor, index), row("mulHigh", factor, index + 1)])
      .reduce((total, next) => this.sum("add", total, next));
  }

  private equal(a: Limbs, b: Limbs): Word {
    return this.reduce(
      "and",
      a.map((limb, index) => this.words.binary("eq", limb, b[index])),
    );
  }

  private less(a: Limbs, b: Limbs, { width, signed }: Node): Word {
    const { words } = this;
    // Turning both signs over makes two's complement compare as unsigned.
    const sign = signed ? 1 << ((width - 1) & 31) : 0;
    return a.reduce((below, _, index) => {
      const [x, y] = [a, b].map((side) =>
        words.binary("xor", side[index], index === a.length - 1 ? sign : 0),
      );
      const tie = index ? words.binary("and", words.binary("eq", x, y), below) : 0;
      return words.binary("or", words.binary("lt", x, y), tie);
    }, words.zero);
  }

  private shift(node: Node, value: Limbs, amount: Limbs): Limbs {
    const { words } = this;
    const { width } = node;
    if (node.op === "shl" || !node.signed) return this.logicalShift(node, value, amount);
    const signs = this.fill(this.slice(value, width - 1, 1)[0], width);
    const flip = (limbs: Limbs): Limbs => limbs.map((limb, index) => words.binary("xor", limb, signs[index]));
    return flip(this.logicalShift(node, flip(value), amount));
  }

  private logicalShift({ op, width }: Node, value: Limbs, [by, ...high]: Limbs): Limbs {
    const { words } = this;
    const fixed = (limbs: Limbs, count: number): Limbs =>
      this.slice(limbs, op === "shl" ? -count : count, width);
    const stages = Math.max(5, 32 - Math.clz32(width - 1));
    if (by.value !== undefined) {
      value = fixed(value, Math.min(by.value, width));
    } else if (width <= 32) {
      value = [words.low(words.binary(op === "shl" ? "shl" : "shr", value[0], by), width)];
    } else {
      for (let stage = 0; stage < stages; stage++) {
        value = this.select(this.slice([by], stage, 1)[0], fixed(value, 2 ** stage), value);
      }
    }
    const excess = this.reduce("or", [words.binary("shr", by, stages), ...high]);
    return value.map((limb) => words.select(words.binary("ne", excess, 0), words.zero, limb));
  }
}
