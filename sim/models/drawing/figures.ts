/** The commands that work on pixels. */
import { copyScans, curve, line, moved, offsetIn, scanTo, signed, type Point, type Scan } from "./shapes.js";
import { CL0, CL1, EDG, POINTER, X_AXIS, Y_AXIS, type DrawingState } from "./state.js";

const COMPASS: readonly Point[] = [
  [1, 0],
  [1, 1],
  [0, 1],
  [-1, 1],
  [-1, 0],
  [-1, -1],
  [0, -1],
  [1, -1],
];

/** Draws pixels in the line style. It gives false if the area mode ended the command. */
export function stroke(state: DrawingState, command: number, points: Iterable<Point>): boolean {
  for (const point of points) {
    if (!state.offer(command, point, state.colour(command, point, state.registers[POINTER]))) return false;
    state.registers[POINTER] = state.stepped(state.registers[POINTER], X_AXIS);
  }
  return true;
}

export function lineTo(state: DrawingState, command: number, to: Point): boolean {
  const finished = stroke(state, command, line(state.point, to));
  if (finished) state.point = to;
  return finished;
}

export function rectangle(state: DrawingState, command: number, [x, y]: Point): void {
  const from = state.point;
  const corners: Point[] = [[x, from[1]], [x, y], [from[0], y], from];
  for (const corner of corners) if (!lineTo(state, command, corner)) return;
}

/** `start` and `end` count from `centre`. */
function* curvePoints(
  state: DrawingState,
  command: number,
  [a, b]: Point,
  centre: Point,
  start: Point,
  end: Point,
): Generator<Point> {
  const mirrored = ([x, y]: Point): Point => [x, command & 0x100 ? -y : y];
  const walk = curve(a & 0x1fff, b & 0x1fff, mirrored(start), mirrored(end));
  let next = walk.next();
  for (; next.done !== true; next = walk.next()) yield moved(centre, mirrored(next.value));
  if (!next.value) state.commandError = true;
}

export function ellipse(state: DrawingState, command: number, ratio: Point, radius: number): void {
  const start: Point = [radius & 0x1fff, 0];
  stroke(state, command, curvePoints(state, command, ratio, state.point, start, start));
}

export function arc(state: DrawingState, command: number, ratio: Point, centre: Point, to: Point): void {
  const offset = ([x, y]: Point): Point => [signed(x - centre[0], 13), signed(y - centre[1], 13)];
  const start = offset(state.point);
  const points = curvePoints(state, command, ratio, moved(state.point, start, -1), start, offset(to));
  if (stroke(state, command, points)) state.point = to;
}

function fill(state: DrawingState, command: number, scan: Scan): void {
  const corner = state.point;
  let rowPointer = state.registers[POINTER];
  for (let run = 0; run < scan.runs; run++, rowPointer = state.stepped(rowPointer, Y_AXIS)) {
    for (let i = 0, pointer = rowPointer; i < scan.length; i++, pointer = state.stepped(pointer, X_AXIS)) {
      const point = moved(corner, offsetIn(scan, run, i));
      if (!state.offer(command, point, state.colour(command, point, pointer))) return;
    }
  }
  state.point = moved(corner, scan.across, scan.runs);
}

export function filledRectangle(state: DrawingState, command: number, to: Point): void {
  fill(state, command, scanTo(moved(to, state.point, -1)));
}

export function stamp(state: DrawingState, command: number, size: number): void {
  const direction = (command >> 8) & 7;
  const across = COMPASS[(direction + (command & 0x800 ? 1 : 2)) % 8];
  fill(state, command, {
    length: (size & 0xff) + 1,
    runs: (size >> 8) + 1,
    along: COMPASS[direction],
    across,
  });
}

export function copyPixels(state: DrawingState, command: number, from: Point, size: Point): void {
  const [source, scan] = copyScans(command, size);
  const corner = state.point;
  for (let run = 0; run < scan.runs; run++) {
    for (let i = 0; i < scan.length; i++) {
      const colour = state.pixel(moved(from, offsetIn(source, run, i)));
      if (!state.offer(command, moved(corner, offsetIn(scan, run, i)), colour)) return;
    }
  }
  state.point = moved(corner, scan.across, scan.runs);
}

/** The finished fill, with the host's part in it. It spreads a ring of neighbours at a time. */
export function paint(state: DrawingState, command: number): void {
  let ring: [Point, number][] = [];
  const visit = (point: Point, pointer: number): void => {
    if (state.rejects(command, point)) return;
    const is = (register: number): boolean =>
      state.pixel(point) === state.share(state.registers[register], point);
    if (is(CL0) || is(CL1) || is(EDG) !== ((command & 0x100) !== 0)) return;
    state.operate(0, point, state.colour(0, point, pointer)!);
    ring.push([point, pointer]);
  };
  visit(state.point, state.registers[POINTER]);
  while (ring.length > 0) {
    const painted = ring;
    ring = [];
    for (const [point, pointer] of painted) {
      for (const way of [1, -1]) {
        visit(moved(point, [way, 0]), state.stepped(pointer, X_AXIS, way));
        visit(moved(point, [0, way]), state.stepped(pointer, Y_AXIS, way));
      }
    }
  }
}
