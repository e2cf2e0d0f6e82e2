import {
  allOf,
  anyOf,
  type Builder,
  input,
  module,
  mux,
  output,
  type Signals,
  type Value,
} from "../../core/index.js";
import { stream, wordStream } from "../../lib/stream.js";
import { circle } from "./circle.js";
import { curve, CURVE_BITS, OFFSET_BITS } from "./curve.js";
import { slots } from "./decoder.js";
import { line } from "./line.js";
import { ACTION, command } from "./opcodes.js";
import { paint } from "./paint.js";
import { patternWalk, WORD } from "./pattern.js";
import {
  AXES,
  COORDINATE,
  DIRECTION,
  horizontal,
  magnitude,
  point,
  type Point,
  signExtend,
  vertical,
} from "./plane.js";
import { sweep } from "./sweep.js";
import { REACH, visits } from "./writer.js";

export interface ShapeOptions {
  /** The seeds that PAINT's stack holds: a power of two, 4 or more. */
  readonly seeds: number;
  /** CRCL has a generator of its own, five times as fast as that of the other curves. */
  readonly fastCircles: boolean;
}

interface Order {
  readonly command: Signals<typeof command>;
  readonly slots: Signals<typeof slots>;
  readonly cp: Point;
}

function planSweep(m: Builder, { command, slots, cp }: Order) {
  const { fields, mode, turned, single } = command;
  const [down, left, writesColumns, readsColumns] = fields.slice(11, 8).split();
  const byColumns = m.named("by_columns", mode.copies.and(readsColumns));
  const directions = (columns: Value, x: Value, y: Value) => ({
    along: mux(columns, vertical(y), horizontal(x)),
    across: mux(columns, horizontal(x), vertical(y)),
  });
  const sized = directions(byColumns, slots.x2.msb(), slots.y2.msb());
  const told = directions(writesColumns, left, down);
  const [sd, slanted] = [fields.slice(10, 8), fields.bit(11)];
  const [width, height] = [m.named("width", magnitude(slots.x2)), m.named("height", magnitude(slots.y2))];
  const [szx, szy] = slots.x2.split(8).map((size) => size.extend(COORDINATE));
  const plan = m.stage("plan", {
    last: {
      place: mux(turned, szx, mux(byColumns, height, width)),
      run: mux(turned, szy, mux(byColumns, width, height)),
    },
    target: {
      along: mux(turned, sd, mux(mode.copies, told.along, sized.along)),
      across: mux(
        turned,
        sd.add(mux(slanted, 1, 2)),
        mux(single, DIRECTION.right, mux(mode.copies, told.across, sized.across)),
      ),
    },
    source: sized,
  });
  // Words count from their own base address.
  const from = (x: Value, y: Value): Point => ({ x: mux(mode.words, 0, x), y: mux(mode.words, 0, y) });
  return {
    last: plan.last,
    target: { ...plan.target, ...from(cp.x, cp.y) },
    source: { ...plan.source, ...from(slots.x1, slots.y1) },
    copies: mode.copies,
  };
}

/** An arc has its centre in x1, y1 and its end in x2, y2. A closed curve lies round CP, with its radius in x1. */
function planCurve({ command: { closed }, slots, cp }: Order) {
  const radius = slots.x1.truncate(CURVE_BITS);
  const offset = (to: Value, center: Value): Value =>
    signExtend(to.sub(center).truncate(CURVE_BITS), OFFSET_BITS);
  const fromCenter = (x: Value, y: Value): Point => ({
    x: mux(closed, radius.extend(OFFSET_BITS), offset(x, slots.x1)),
    y: mux(closed, 0, offset(y, slots.y1)),
  });
  return {
    from: { x: cp.x.add(mux(closed, radius, 0)), y: cp.y },
    start: fromCenter(cp.x, cp.y),
    end: fromCenter(slots.x2, slots.y2),
    a: slots.a.truncate(CURVE_BITS),
    b: slots.b.truncate(CURVE_BITS),
  };
}

/** A generator for each kind of shape, given its part of the command. One runs at a time. */
export const shapes = ({ seeds, fastCircles }: ShapeOptions) =>
  module(
    `drawing_shapes_${seeds}${fastCircles ? "" : "_small"}`,
    {
      command: input(command),
      slots: input(slots),
      cp: input(point(COORDINATE)),
      /** A line from CP. */
      line: input(stream(point(COORDINATE))),
      /** A pulse that starts any other shape. */
      start: input(1),
      busy: output(1),
      /** A pulse: the parameters describe no curve that can be drawn. */
      invalid: output(1),
      /** While nothing runs, it rests where the sweep does. */
      out: output(visits),
      /** These three are PAINT's. */
      seen: input({ valid: 1, open: 1 }),
      pattern: output(patternWalk),
      spill: output(wordStream(WORD)),
    },
    (io, m) => {
      const { action, fields, round, sends } = io.command;
      const starts = (name: "curve" | "sweep" | "paint"): Value => io.start.and(action.eq(ACTION.of(name)));
      const clockwise = fields.bit(8);
      const ready = (name: string) => m.wire(`${name}_ready`, 1);

      const lines = m.instance("lines", line({ bits: COORDINATE, wraps: true }), {
        in: {
          valid: io.line.valid,
          ready: io.line.ready,
          from: io.cp,
          to: { x: io.line.x, y: io.line.y },
          with_end: 0,
        },
      });
      const curves = m.instance("curves", curve(), {
        in: {
          valid: allOf(starts("curve"), fastCircles ? round.not() : true),
          ready: ready("curve"),
          ...planCurve(io),
          clockwise,
        },
        invalid: io.invalid,
      });
      const circles = fastCircles
        ? [
            m.instance("circles", circle(COORDINATE, CURVE_BITS), {
              in: {
                valid: starts("curve").and(round),
                ready: ready("circle"),
                center: io.cp,
                radius: io.slots.x1.truncate(CURVE_BITS),
                clockwise,
              },
            }),
          ]
        : [];
      const painter = m.instance("painter", paint(seeds), {
        in: { valid: starts("paint"), ready: ready("paint"), ...io.cp },
        seen: io.seen,
        pattern: io.pattern,
        spill: io.spill,
      });
      const blocks = m.instance("blocks", sweep(), { plan: planSweep(m, io), start: starts("sweep") });

      const walkers = [lines, curves, ...circles, painter];
      for (const { out } of [...walkers, blocks]) out.ready.set(io.out.ready);
      io.busy.set(
        anyOf(
          blocks.out.valid,
          walkers.map((walker) => walker.in.ready.not()),
        ),
      );
      io.out.valid.set(anyOf([...walkers, blocks].map(({ out }) => out.valid)));
      for (const axis of AXES) {
        io.out[axis].set(
          walkers.reduce(
            (rest: Value, { out }) => mux(out.valid, out[axis].extend(REACH), rest),
            blocks.out[axis],
          ),
        );
      }
      io.out.reads.set(anyOf(sends, blocks.out.reads, painter.out.valid.and(painter.out.reads)));
      io.out.ends_run.set(blocks.out.ends_run);
    },
  );
