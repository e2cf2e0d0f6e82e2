// Node constructors. They fold only what would otherwise make noisy or lint-unclean Verilog.
import { DesignError } from "./errors.js";
import type { Node, Op } from "./netlist.js";

export const MAX_WIDTH = 65_536;

const masks: bigint[] = [];
export const mask = (width: number): bigint => (masks[width] ??= (1n << BigInt(width)) - 1n);

export function checkWidth(width: number): number {
  if (Number.isInteger(width) && width >= 1 && width <= MAX_WIDTH) return width;
  throw new DesignError(
    `a signal cannot be ${width} bits wide`,
    `Widths run from 1 to ${MAX_WIDTH}. Leave an empty part out; bitsFor() never gives 0.`,
  );
}

export function node(op: Op, width: number, signed: boolean, args: readonly Node[], low?: number): Node {
  let owner: Node["owner"];
  for (const arg of args) {
    if (owner && arg.owner && arg.owner !== owner) {
      throw new DesignError(
        `this mixes signals of the modules "${owner.name}" and "${arg.owner.name}"`,
        "Another module's signal is out of reach: pass it through a port.",
      );
    }
    owner ??= arg.owner;
  }
  return { op, width: checkWidth(width), signed, args, low, owner };
}

export function literal(value: bigint, width: number, signed = false, label?: string): Node {
  return { op: "const", width, signed, args: [], value: BigInt.asUintN(checkWidth(width), value), label };
}

export const FALSE = literal(0n, 1);
export const TRUE = literal(1n, 1);

export function cast(of: Node, signed: boolean): Node {
  if (of.signed === signed) return of;
  if (of.value !== undefined) return literal(of.value, of.width, signed);
  return of.op === "cast" ? of.args[0] : node("cast", of.width, signed, [of]);
}

export function not(of: Node): Node {
  if (of.value !== undefined) return literal(~of.value, of.width, of.signed);
  return of.op === "not" ? of.args[0] : node("not", of.width, of.signed, [of]);
}

export function bitwise(op: "and" | "or" | "xor", a: Node, b: Node): Node {
  const neutral = op === "and" ? mask(a.width) : 0n;
  if (a.value === neutral) return b;
  if (b.value === neutral) return a;
  const decisive = op === "and" ? 0n : mask(a.width);
  if (op !== "xor" && a.value === decisive) return a;
  if (op !== "xor" && b.value === decisive) return b;
  return node(op, a.width, a.signed, [a, b]);
}

export function reduce(op: "any" | "all" | "parity", of: Node): Node {
  return of.width === 1 ? cast(of, false) : node(op, 1, false, [of]);
}

export function shift(op: "shl" | "shr", of: Node, by: Node): Node {
  if (by.value === 0n) return of;
  if (by.value !== undefined && by.value > of.width) by = literal(BigInt(of.width), by.width);
  if (by.width > 32) {
    // Verilator refuses an amount that it finds to be a constant past 32 bits. Any high bit shifts everything out.
    const kept = of.width.toString(2).length;
    const [low, high] = [slice(by, 0, kept), slice(by, kept, by.width - kept)];
    by = by.value === undefined ? concatenate([reduce("any", high), low]) : low;
  }
  return node(op, of.width, of.signed, [of, by]);
}

export type Comparison = "eq" | "ne" | "lt" | "le" | "gt" | "ge";

const COMPARE: Record<Comparison, (a: bigint, b: bigint) => boolean> = {
  eq: (a, b) => a === b,
  ne: (a, b) => a !== b,
  lt: (a, b) => a < b,
  le: (a, b) => a <= b,
  gt: (a, b) => a > b,
  ge: (a, b) => a >= b,
};

/** The least and greatest number that a node can stand for. */
export function range({ value, width, signed }: Pick<Node, "value" | "width" | "signed">): [bigint, bigint] {
  if (value === undefined) return signed ? [~mask(width - 1), mask(width - 1)] : [0n, mask(width)];
  const number = signed ? BigInt.asIntN(width, value) : value;
  return [number, number];
}

export function compare(op: Comparison, a: Node, b: Node): Node {
  const [[leastA, mostA], [leastB, mostB]] = [range(a), range(b)];
  const decided =
    op === "eq" || op === "ne"
      ? leastA === mostA && leastB === mostB
      : COMPARE[op](leastA, mostB) === COMPARE[op](mostA, leastB);
  if (decided) return COMPARE[op](leastA, mostB) ? TRUE : FALSE;
  return node(op, 1, false, [a, b]);
}

const same = (a: Node, b: Node): boolean => a === b || (a.value !== undefined && a.value === b.value);

export function choose(select: Node, yes: Node, no: Node): Node {
  if (select.value !== undefined) return select.value ? yes : no;
  if (same(yes, no)) return yes;
  if (yes.op === "mux" && no.op === "mux" && yes.args.every((arg, at) => same(arg, no.args[at]))) return yes;
  if (yes.width === 1 && !yes.signed && !yes.label && !no.label) {
    if (yes.value !== undefined)
      return yes.value ? bitwise("or", select, no) : bitwise("and", not(select), no);
    if (no.value === 0n) return bitwise("and", select, yes);
  }
  return node("mux", yes.width, yes.signed, [select, yes, no]);
}

export function concatenate(parts: readonly Node[]): Node {
  if (parts.length === 1) return cast(parts[0], false);
  const width = checkWidth(parts.reduce((sum, part) => sum + part.width, 0));
  if (parts.some((part) => part.value === undefined)) return node("cat", width, false, parts);
  return literal(
    parts.reduce((bits, part) => (bits << BigInt(part.width)) | part.value!, 0n),
    width,
  );
}

export function repeat(of: Node, count: number): Node {
  checkWidth(of.width * count);
  if (count === 1 || of.value !== undefined) return concatenate(new Array<Node>(count).fill(of));
  return node("repeat", of.width * count, false, [of]);
}

export function slice(of: Node, low: number, width: number): Node {
  for (;;) {
    if (width === of.width) return cast(of, false);
    if (of.value !== undefined) return literal(of.value >> BigInt(low), width);
    if (of.op === "slice" || of.op === "cast") {
      low += of.low ?? 0;
      of = of.args[0];
      continue;
    }
    let partLow = of.width;
    const part = of.op === "cat" ? of.args.find((arg) => (partLow -= arg.width) <= low) : undefined;
    if (!part || low + width > partLow + part.width) return node("slice", width, false, [of], low);
    low -= partLow;
    of = part;
  }
}

export function extend(of: Node, width: number): Node {
  if (width === of.width) return of;
  const added = width - of.width;
  if (of.op === "cat" && of.args[0].value === 0n)
    return concatenate([literal(0n, added + of.args[0].width), ...of.args.slice(1)]);
  const fill = of.signed ? repeat(slice(of, of.width - 1, 1), added) : literal(0n, added);
  return cast(concatenate([fill, of]), of.signed);
}
