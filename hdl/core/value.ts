import { DesignError } from "./errors.js";
import type { Node } from "./netlist.js";
import * as nodes from "./nodes.js";

export type Literal = number | bigint | boolean;

/** A value, or a literal that takes the width and sign of what it meets. */
export type Operand = Value | Literal;

/** Refuses a width `V` other than `W` at compile time, when both are literal types. */
export type SameWidth<W extends number, V extends number> = number extends W | V
  ? unknown
  : V extends W
    ? unknown
    : { "width mismatch, expected": W };

export type Fitting<W extends number, V extends number> = (Value<V> & SameWidth<W, V>) | Literal;

/** The bits needed to hold every number from 0 to `max`; at least 1. */
export const bitsFor = (max: number | bigint): number => BigInt(max).toString(2).length;

const describe = (type: Pick<Node, "width" | "signed">): string =>
  `${type.width} ${type.signed ? "signed " : ""}bit${type.width === 1 ? "" : "s"}`;

function integer(value: unknown): bigint {
  if (typeof value === "bigint" || typeof value === "boolean") return BigInt(value);
  if (Number.isSafeInteger(value)) return BigInt(value as number);
  throw new DesignError(
    `${typeof value === "object" ? "a bundle or array" : String(value as string)} is not a value`,
    "Give a signal, a boolean, a whole number below 2^53 or a bigint. Bundles are joined by connect().",
  );
}

/** The node of an operand that must have exactly this width and sign. */
export function fit(operand: Operand, type: Pick<Node, "width" | "signed">, what: string): Node {
  if (!(operand instanceof Value)) {
    const value = integer(operand);
    const [least, most] = nodes.range({ width: nodes.checkWidth(type.width), signed: type.signed });
    if (value >= least && value <= most) return nodes.literal(value, type.width, type.signed);
    throw new DesignError(
      `the constant ${value} is out of range for ${what}, which has ${describe(type)}`,
      type.width > 64 ? "Widen the signal." : `Use ${least} to ${most}, or widen the signal.`,
    );
  }
  if (operand.width !== type.width) {
    throw new DesignError(
      `width mismatch: ${what} has ${describe(type)}, but is given ${describe(operand)}`,
      operand.width < type.width
        ? `Widen the value with .extend(${type.width}).`
        : `Choose the bits to keep with .truncate(${type.width}) or .slice(high, low).`,
    );
  }
  if (operand.signed !== type.signed) {
    throw new DesignError(
      `sign mismatch: ${what} has ${describe(type)}, but is given ${describe(operand)}`,
      "Say what is meant with .asSigned() or .asUnsigned() (same bits), or .toSigned() (same number).",
    );
  }
  return operand.node;
}

export const condition = (operand: Operand): Node => fit(operand, nodes.TRUE, "a condition");

/** An expression in hardware. Its methods build new expressions and change nothing. */
export class Value<out W extends number = number> {
  constructor(readonly node: Node) {}

  get width(): W {
    return this.node.width as W;
  }

  get signed(): boolean {
    return this.node.signed;
  }

  not(): Value<W> {
    return new Value(nodes.not(this.node));
  }
  and<V extends number>(other: Fitting<W, V>): Value<W> {
    return new Value(nodes.bitwise("and", this.node, fit(other, this, "the other side of and()")));
  }
  or<V extends number>(other: Fitting<W, V>): Value<W> {
    return new Value(nodes.bitwise("or", this.node, fit(other, this, "the other side of or()")));
  }
  xor<V extends number>(other: Fitting<W, V>): Value<W> {
    return new Value(nodes.bitwise("xor", this.node, fit(other, this, "the other side of xor()")));
  }

  /** Some bit is 1. */
  any(): Value<1> {
    return new Value(nodes.reduce("any", this.node));
  }
  /** Every bit is 1. */
  all(): Value<1> {
    return new Value(nodes.reduce("all", this.node));
  }
  /** An odd number of bits is 1. */
  parity(): Value<1> {
    return new Value(nodes.reduce("parity", this.node));
  }

  /** Wraps at this value's width. The other side may be narrower. */
  add(other: Operand): Value<W> {
    return this.wrapping("add", other);
  }
  /** Wraps at this value's width. The other side may be narrower. */
  sub(other: Operand): Value<W> {
    return this.wrapping("sub", other);
  }
  /** Wraps at this value's width. The other side may be narrower. */
  mul(other: Operand): Value<W> {
    return this.wrapping("mul", other);
  }
  /** Two's complement; wraps. */
  neg(): Value<W> {
    return new Value<W>(nodes.literal(0n, this.width, this.signed)).sub(this);
  }

  /** The whole sum: one bit wider than the wider side. */
  plus(other: Operand): Value {
    const right = this.sized(other);
    return this.extend(Math.max(this.width, right.width) + 1).add(right);
  }
  /** The whole difference: signed, and one bit wider than the wider side. */
  minus(other: Operand): Value {
    const right = this.sized(other);
    const difference = this.extend(Math.max(this.width, right.width) + 1).sub(right);
    return difference.asSigned();
  }
  /** The whole product: as wide as both sides together. */
  times(other: Operand): Value {
    const right = this.sized(other);
    return this.extend(this.width + right.width).mul(right);
  }

  eq(other: Operand): Value<1> {
    return this.compare("eq", other);
  }
  ne(other: Operand): Value<1> {
    return this.compare("ne", other);
  }
  lt(other: Operand): Value<1> {
    return this.compare("lt", other);
  }
  le(other: Operand): Value<1> {
    return this.compare("le", other);
  }
  gt(other: Operand): Value<1> {
    return this.compare("gt", other);
  }
  ge(other: Operand): Value<1> {
    return this.compare("ge", other);
  }

  /** Keeps the width: bits shifted out are lost. */
  shl(amount: Value | number): Value<W> {
    return this.shift("shl", amount);
  }
  /** Keeps the width, and fills with the sign if the value is signed. */
  shr(amount: Value | number): Value<W> {
    return this.shift("shr", amount);
  }

  /** Bits `high` down to `low`, as in Verilog. The result is unsigned. */
  slice(high: number, low: number): Value {
    if (!Number.isInteger(high) || !Number.isInteger(low) || low < 0 || high < low || high >= this.width) {
      throw new DesignError(
        `bits [${high}:${low}] are not within a value of ${describe(this)}`,
        `Give the high bit first, and keep both from 0 to ${this.width - 1}.`,
      );
    }
    return new Value(nodes.slice(this.node, low, high - low + 1));
  }
  bit(index: number): Value<1> {
    return this.slice(index, index) as Value<1>;
  }
  msb(): Value<1> {
    return this.bit(this.width - 1);
  }
  /** Equal parts of `width` bits, least significant first. */
  split(width = 1): Value[] {
    const count = Math.ceil(this.width / nodes.checkWidth(width));
    return Array.from({ length: count }, (_, part) => this.slice((part + 1) * width - 1, part * width));
  }
  /** The low `width` bits, with the same signedness. */
  truncate<V extends number>(width: V): Value<V> {
    return new Value(nodes.cast(this.slice(width - 1, 0).node, this.signed));
  }
  /** The same number in `width` bits. */
  extend<V extends number>(width: V): Value<V> {
    if (width >= this.width) return new Value(nodes.extend(this.node, width));
    throw new DesignError(
      `width mismatch: ${describe(this)} do not fit in ${width}`,
      `Widen the other side, or drop bits with .truncate(${width}).`,
    );
  }
  repeat(count: number): Value {
    return new Value(nodes.repeat(this.node, count));
  }

  /** The same bits, read as two's complement. */
  asSigned(): Value<W> {
    return new Value(nodes.cast(this.node, true));
  }
  /** The same bits, read as a number from 0 up. */
  asUnsigned(): Value<W> {
    return new Value(nodes.cast(this.node, false));
  }
  /** The same number, signed: an unsigned value gains a bit. */
  toSigned(): Value {
    return this.signed ? this : this.extend(this.width + 1).asSigned();
  }

  /** Catches `a + b`, `a < b` and the like, which would otherwise quietly compute nonsense. */
  valueOf(): never {
    throw new DesignError(
      "a JavaScript operator was applied to a signal",
      "Use its methods: a.add(b), a.lt(b), a.and(b) and so on.",
    );
  }

  /** A literal as a value of this sign and the least width that holds it. */
  private sized(other: Operand): Value {
    if (other instanceof Value) return other;
    const value = integer(other);
    const width = bitsFor(value < 0n ? ~value : value) + (this.signed ? 1 : 0);
    return new Value(fit(value, { width, signed: this.signed }, "the other side"));
  }

  private wrapping(op: "add" | "sub" | "mul", other: Operand): Value<W> {
    const right = fit(
      other instanceof Value ? other.extend(this.width) : other,
      this,
      `the other side of ${op}()`,
    );
    if (right.value === (op === "mul" ? 1n : 0n)) return new Value(this.node);
    return new Value(nodes.node(op, this.width, this.signed, [this.node, right]));
  }

  private compare(op: nodes.Comparison, other: Operand): Value<1> {
    const left = other instanceof Value && other.width > this.width ? this.extend(other.width) : this;
    const right = other instanceof Value ? other.extend(left.width) : other;
    return new Value(nodes.compare(op, left.node, fit(right, left, `the other side of ${op}()`)));
  }

  private shift(op: "shl" | "shr", amount: Value | number): Value<W> {
    const width = amount instanceof Value ? amount.width : bitsFor(integer(amount));
    return new Value(nodes.shift(op, this.node, fit(amount, { width, signed: false }, "a shift amount")));
  }
}

/** `select ? yes : no`. Both sides have one width; two literals take the least that holds them. */
export function mux(select: Operand, yes: Operand, no: Operand): Value {
  return pick(new Value(condition(select)), [no, yes]);
}

/** `options[index]`. An index past the end gives one of the options. */
export function pick(index: Value, options: readonly Operand[]): Value {
  if (options.length === 0 || options.length > 2 ** index.width) {
    throw new DesignError(
      `an index of ${describe(index)} cannot choose among ${options.length} options`,
      "Give at least one option, and an index wide enough to reach the last.",
    );
  }
  const type = options.find((option) => option instanceof Value) ?? {
    width: options.reduce<number>((most, option) => Math.max(most, bitsFor(integer(option))), 1),
    signed: false,
  };
  let level = options.map((option) => fit(option, type, "the other choice"));
  for (let bit = 0; level.length > 1; bit++) {
    const [pairs, select] = [level, index.bit(bit).node];
    level = Array.from({ length: Math.ceil(pairs.length / 2) }, (_, pair) =>
      nodes.choose(select, pairs[2 * pair + 1] ?? pairs[2 * pair], pairs[2 * pair]),
    );
  }
  return new Value(level[0]);
}

/** Joins values, the most significant first, as Verilog's braces do. The result is unsigned. */
export function cat(...parts: readonly (Value | readonly Value[])[]): Value {
  const values = parts.flat();
  if (values.every((part) => part instanceof Value))
    return new Value(nodes.concatenate(values.map((part) => part.node)));
  throw new DesignError(
    "a part of a concatenation has no width",
    "Write a literal as constant(value, width).",
  );
}

function joinConditions(op: "and" | "or", conditions: readonly (Operand | readonly Operand[])[]): Value<1> {
  const neutral = op === "and" ? nodes.TRUE : nodes.FALSE;
  return new Value(conditions.flat().reduce((all, next) => nodes.bitwise(op, all, condition(next)), neutral));
}

/** Every condition holds; true of none. */
export const allOf = (...conditions: readonly (Operand | readonly Operand[])[]): Value<1> =>
  joinConditions("and", conditions);

/** Some condition holds; false of none. */
export const anyOf = (...conditions: readonly (Operand | readonly Operand[])[]): Value<1> =>
  joinConditions("or", conditions);
