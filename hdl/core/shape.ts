// Shapes describe signals before they exist: a width, or a bundle or array of shapes.
import { DesignError, Site } from "./errors.js";
import { checkName } from "./names.js";
import { checkWidth, literal } from "./nodes.js";
import { bitsFor, fit, type Literal, Value } from "./value.js";

export class Scalar<W extends number = number> {
  constructor(
    readonly width: W,
    readonly signed: boolean,
  ) {
    checkWidth(width);
  }
}

export class Enumeration<K extends string = string> extends Scalar {
  constructor(
    readonly name: string,
    readonly members: readonly K[],
  ) {
    super(bitsFor(Math.max(members.length - 1, 0)), false);
    if (new Set(members).size < Math.max(members.length, 1)) {
      throw new DesignError(
        `"${name}" has no members, or a duplicate name among them`,
        "List each member once.",
      );
    }
    const site = new Site();
    for (const member of members) checkName(this.labelOf(member), site);
  }

  /** A member as a constant. The Verilog calls it `NAME_MEMBER`. */
  of(member: K): Value {
    const index = this.members.indexOf(member);
    if (index < 0)
      throw new DesignError(`"${this.name}" has no "${member}"`, `It has ${this.members.join(", ")}.`);
    return new Value(literal(BigInt(index), this.width, false, this.labelOf(member)));
  }

  private labelOf(member: K): string {
    return `${this.name}_${member}`.toUpperCase();
  }
}

export class Flipped<S extends Shape = Shape> {
  constructor(readonly flipped: S) {}
}

export type Shape = number | Scalar | Flipped | readonly Shape[] | { readonly [member: string]: Shape };

export const signed = <W extends number>(width: W): Scalar<W> => new Scalar(width, true);

export const enumeration = <const K extends string>(name: string, members: readonly K[]): Enumeration<K> =>
  new Enumeration(name, members);

/** A member of a bundle that flows against the rest, such as `ready`. */
export const flip = <const S extends Shape>(shape: S): Flipped<S> => new Flipped(shape);

export const array = <const S extends Shape>(length: number, shape: S): S[] =>
  new Array<S>(length).fill(shape);

/** A literal with a width of its own. */
export function constant<W extends number>(value: Literal, shape: W | Scalar<W>): Value<W> {
  return new Value(fit(value, typeof shape === "number" ? new Scalar(shape, false) : shape, "its shape"));
}

export class Port<S extends Shape = Shape, D extends string = "input" | "output" | "inout"> {
  readonly site = new Site();

  constructor(
    readonly direction: D,
    readonly shape: S,
    readonly doc?: string,
  ) {}
}

export type Ports = Readonly<Record<string, Port>>;

/** `doc` is for computed text; otherwise write a doc comment above the port. */
export const input = <const S extends Shape>(shape: S, doc?: string): Port<S, "input"> =>
  new Port("input", shape, doc);

export const output = <const S extends Shape>(shape: S, doc?: string): Port<S, "output"> =>
  new Port("output", shape, doc);

/** A tri-state pin, for the top module or a black box. */
export const inout = <W extends number>(width: W, doc?: string): Port<W, "inout"> =>
  new Port("inout", width, doc);

export type Tree<T> = T | readonly Tree<T>[] | { readonly [member: string]: Tree<T> };

/** A tree like `shape` with `leaf` at each end. Members add `_member` to the name. */
export function mapShape<T>(
  shape: Shape,
  name: string,
  leaf: (scalar: Scalar, name: string, flipped: boolean) => T,
  flipped = false,
): Tree<T> {
  if (typeof shape === "number") return leaf(new Scalar(shape, false), name, flipped);
  if (shape instanceof Scalar) return leaf(shape, name, flipped);
  if (shape instanceof Flipped) return mapShape(shape.flipped, name, leaf, !flipped);
  if (typeof shape !== "object" || shape instanceof Value || shape instanceof Port) {
    throw new DesignError(
      `"${name}" is given no shape`,
      "A shape is a width, signed(width), or a bundle or array of shapes.",
    );
  }
  const members = Object.entries(shape).map(
    ([key, member]: [string, Shape]) => [key, mapShape(member, `${name}_${key}`, leaf, flipped)] as const,
  );
  return Array.isArray(shape) ? members.map(([, member]) => member) : Object.fromEntries(members);
}

/** The shape of some values. */
export function shapeOf(values: Tree<Value>): Shape {
  if (values instanceof Value) return new Scalar(values.width, values.signed);
  if (typeof values !== "object")
    throw new DesignError("a literal has no width", "Write it as constant(value, width).");
  const members = Object.entries(values).map(
    ([key, member]: [string, Tree<Value>]) => [key, shapeOf(member)] as const,
  );
  return Array.isArray(values) ? members.map(([, member]) => member) : Object.fromEntries(members);
}

/** The values of a bundle or array, in order. */
export const leaves = <T extends Value>(tree: Tree<T>): T[] =>
  tree instanceof Value ? [tree] : Object.values<Tree<T>>(tree as Record<string, Tree<T>>).flatMap(leaves);
