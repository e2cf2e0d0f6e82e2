// Points, and the single steps between them. Coordinates are two's complement, and Y runs up.
import { type Builder, cat, constant, mux, type Operand, type Value } from "../../core/index.js";
import { stream } from "../../lib/stream.js";

/** The bits of a coordinate in a command. */
export const COORDINATE = 16;

export const point = (bits: number) => ({ x: bits, y: bits });
export const pointStream = (bits: number) => stream(point(bits));

export interface Point {
  readonly x: Value;
  readonly y: Value;
}

/** A step along one axis. `back` means nothing without `moves`. */
export interface Step {
  readonly moves: Value;
  readonly back: Value;
}

export const signExtend = (value: Value, bits: number): Value => value.asSigned().extend(bits).asUnsigned();

/** One more, or one less, from one adder. */
export const beside = (coordinate: Value, back: Value): Value =>
  coordinate.add(cat(back.repeat(coordinate.width - 1), constant(1, 1)));

/** `a + b + carry` from one adder, where synthesis would build two. */
export const addWithCarry = (m: Builder, name: string, a: Value, b: Value, carry: Operand): Value =>
  m
    .named(name, cat(a, constant(1, 1)).add(cat(b.extend(a.width), mux(carry, constant(1, 1), 0))))
    .slice(a.width, 1);

export const magnitude = (value: Value): Value => value.xor(value.msb().repeat(value.width)).add(value.msb());

/** Directions are eighths of a turn, anticlockwise from +X. */
export const DIRECTION = { right: 0, up: 2, left: 4, down: 6 } as const;

export const horizontal = (back: Operand): Value => mux(back, constant(DIRECTION.left, 3), DIRECTION.right);
export const vertical = (back: Operand): Value => mux(back, constant(DIRECTION.down, 3), DIRECTION.up);

export const stepsOf = (direction: Value): Record<keyof Point, Step> => ({
  x: { moves: direction.truncate(2).ne(2), back: direction.bit(2).xor(direction.bit(1)) },
  y: { moves: direction.truncate(2).ne(0), back: direction.bit(2) },
});

/** A curve's step on the plane, when its distance along one axis of the quadrant falls and along the other rises. */
export const curveSteps = (
  quadrant: Value,
  clockwise: Value,
  fall: Value,
  rise: Value,
): Record<keyof Point, Step> => ({
  x: { moves: mux(quadrant.bit(0), rise, fall), back: quadrant.bit(1).not() },
  y: { moves: mux(quadrant.bit(0), fall, rise), back: quadrant.parity().xor(clockwise) },
});

export const AXES = ["x", "y"] as const;
