// A random circuit as plain data, which the evaluator and the language each read in their own way.
import { inspect } from "node:util";

export interface Type {
  readonly width: number;
  readonly signed: boolean;
}

/** The operators that are a method of `Value` with no argument, and those with one. */
export const UNARY = ["not", "neg", "any", "all", "parity", "asSigned", "asUnsigned", "toSigned"] as const;
export const COMPARISONS = ["eq", "ne", "lt", "le", "gt", "ge"] as const;
export const BINARY = [
  ...(["and", "or", "xor", "add", "sub", "mul", "plus", "minus", "times", "shl", "shr"] as const),
  ...COMPARISONS,
];
export const OTHERS = [
  ...(["input", "signal", "constant", "literal", "read", "mux", "pick", "cat", "repeat"] as const),
  ...(["slice", "truncate", "extend", "allOf", "anyOf"] as const),
];

export interface Expression extends Type {
  readonly op: (typeof UNARY | typeof BINARY | typeof OTHERS)[number];
  readonly args: readonly Expression[];
  /** The source of an `input`, the wire or register of a `signal`, or the memory of a `read`. */
  readonly name?: string;
  /** The number of a `constant` or of a bare `literal`, or the lowest bit of a `slice`. */
  readonly value?: bigint;
}

/** With a subject, an arm's tests are its cases. Without one, an arm has one test: its condition. */
export interface Arm {
  readonly tests: readonly Expression[];
  readonly body: readonly Statement[];
}

export type Statement =
  | { readonly kind: "set"; readonly name: string; readonly value: Expression }
  | {
      readonly kind: "write";
      readonly name: string;
      readonly address: Expression;
      readonly value: Expression;
    }
  | {
      readonly kind: "choice";
      readonly subject?: Expression;
      readonly arms: readonly Arm[];
      readonly otherwise: readonly Statement[];
    };

export interface Wire {
  readonly name: string;
  readonly fallback: Expression;
  /** Only choices, which may set this wire from those before it. */
  readonly body: readonly Statement[];
}

export interface Register extends Type {
  readonly name: string;
  readonly reset?: bigint;
  readonly init?: bigint;
  readonly crosses?: boolean;
}

export interface Memory {
  readonly name: string;
  readonly width: number;
  readonly depth: number;
  readonly init: readonly bigint[];
}

export interface Domain {
  readonly name: string;
  /** Its registers are unknown until reset, so its memories are not written in reset. */
  readonly startsUnknown: boolean;
  readonly registers: readonly Register[];
  readonly memories: readonly Memory[];
  readonly wires: readonly Wire[];
  readonly body: readonly Statement[];
}

export interface Circuit {
  readonly domains: readonly Domain[];
  readonly outputs: readonly Expression[];
}

export const WIDEST = 130;
/** The top's inputs. An `input` expression is the low bits of one. */
export const SOURCES = ["a", "b", "c"];
export const CLOCKS = ["fast", "slow"];

export const isExpression = (part: object): part is Expression => "op" in part;

/** Every expression anywhere in a circuit, or in a part of one. */
export function expressionsOf(part: unknown, found = new Set<Expression>()): Set<Expression> {
  if (typeof part !== "object" || part === null) return found;
  if (isExpression(part)) found.add(part);
  for (const member of Object.values(part)) expressionsOf(member, found);
  return found;
}

export const typeName = ({ width, signed }: Type): string => `${signed ? "s" : "u"}${width}`;

function text(expression: Expression): string {
  const { op, args, name, value } = expression;
  const parts = [name, ...args.map(text), value].filter((part) => part !== undefined);
  return `${op}<${typeName(expression)}>(${parts.join(", ")})`;
}

export function describe(circuit: Circuit): string {
  const json = JSON.stringify(circuit, (_, part: unknown) => {
    if (typeof part === "bigint") return String(part);
    return typeof part === "object" && part !== null && isExpression(part) ? text(part) : part;
  });
  return inspect(JSON.parse(json), { depth: null, breakLength: 160, compact: 10 });
}
