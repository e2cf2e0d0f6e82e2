/** Which pixels each shape has, in order, by docs/drawing-commands.md. */

export type Point = readonly [x: number, y: number];

export const signed = (value: number, bits = 16): number => (value << (32 - bits)) >> (32 - bits);

/** `from`, moved by `times` steps, wrapping. */
export const moved = (from: Point, step: Point, times = 1): Point => [
  signed(from[0] + step[0] * times),
  signed(from[1] + step[1] * times),
];

export function* line(from: Point, to: Point): Generator<Point> {
  const delta = moved(to, from, -1);
  const length = Math.max(Math.abs(delta[0]), Math.abs(delta[1]));
  const along = (d: number, i: number): number =>
    Math.sign(d) * Math.floor((2 * Math.abs(d) * i + length) / (2 * length));
  for (let i = 0; i < length; i++) yield moved(from, [along(delta[0], i), along(delta[1], i)]);
}

/** A block that is visited in runs: their length and number, and the steps along one and to the next. */
export interface Scan {
  readonly length: number;
  readonly runs: number;
  readonly along: Point;
  readonly across: Point;
}

/** The scan that reaches the corner (dx, dy). */
export function scanTo([dx, dy]: Point, columns = false): Scan {
  const [width, height] = [Math.abs(dx) + 1, Math.abs(dy) + 1];
  const stepX: Point = [dx < 0 ? -1 : 1, 0];
  const stepY: Point = [0, dy < 0 ? -1 : 1];
  return columns
    ? { length: height, runs: width, along: stepY, across: stepX }
    : { length: width, runs: height, along: stepX, across: stepY };
}

/** The source and destination scans of a copy command. */
export function copyScans(command: number, size: Point): [source: Scan, destination: Scan] {
  const source = scanTo(size, (command & 0x800) !== 0);
  const { along, across } = scanTo(
    [command & 0x200 ? -1 : 1, command & 0x100 ? -1 : 1],
    (command & 0x400) !== 0,
  );
  return [source, { ...source, along, across }];
}

/** Where element `i` of a run lies, from the scan's first corner. It does not wrap. */
export const offsetIn = ({ along, across }: Scan, run: number, i: number): Point => [
  across[0] * run + along[0] * i,
  across[1] * run + along[1] * i,
];

const CURVE_LIMIT = 8192;

function turned([x, y]: Point, quarters: number): Point {
  return quarters === 0 ? [x, y] : turned([0 - y, x], quarters - 1);
}

function inQuadrant(point: Point): { quadrant: number; u: number; v: number } {
  for (let quadrant = 0; quadrant < 4; quadrant++) {
    const [u, v] = turned(point, (4 - quadrant) % 4);
    if (u > 0 && v >= 0) return { quadrant, u, v };
  }
  return { quadrant: 0, u: 0, v: 0 };
}

/**
 * The anticlockwise walk on `b x² + a y² = constant`, counted from the centre.
 * It returns false if the parameters are invalid or the curve grows too large.
 */
export function* curve(a: number, b: number, start: Point, end: Point): Generator<Point, boolean> {
  if (a === 0 || b === 0) return false;
  const [first, goal] = [inQuadrant(start), inQuadrant(end)];
  if (first.u === 0) return true;

  let { u, v } = first;
  let last = (goal.quadrant - first.quadrant) & 3;
  let turns = 0;
  const placed = (u: number, v: number): Point => turned([u, v], (first.quadrant + turns) & 3);
  const level = ([x, y]: Point): number => b * x * x + a * y * y;
  const inside = (u: number, v: number): boolean => level(placed(u, v)) < level(start);

  for (let atStart = true, hidden = false; v < CURVE_LIMIT; atStart = false) {
    if (u === 0) {
      if (turns === last || (turns === 3 && first.v === 0)) return true;
      if (!inside(0, v + 0.5)) {
        [u, v] = [v, 0];
        turns++;
        continue;
      }
    }
    const fall = u > 0 && !inside(u - 0.5, v + 1);
    const rise = u === 0 || inside(u - 1, v + 0.5);
    if (turns === last && (!fall || u <= goal.u) && (!rise || v >= goal.v)) {
      if (!atStart) return true;
      last = 4;
    }
    if (!hidden) yield placed(u, v);
    if (fall) u--;
    if (rise) v++;
    hidden = v === 0 && turns > 0;
  }
  return false;
}
