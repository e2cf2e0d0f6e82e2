import { input, module, mux, output, type Value } from "../../core/index.js";
import { moves } from "../../lib/stream.js";
import { addWithCarry, AXES, COORDINATE, point, type Step, stepsOf } from "./plane.js";
import { REACH, visits } from "./writer.js";

/** Where a block starts, the direction along a run, and the direction from one run to the next. */
const block = { ...point(COORDINATE), along: 3, across: 3 };

const sweepPlan = {
  /** The places in a run and the runs, each less one. */
  last: { place: COORDINATE, run: COORDINATE },
  target: block,
  source: block,
  /** Each place of the source is read before that of the target is written. */
  copies: 1,
};

/**
 * Visits a block run by run, a place each clock: fills, patterns, copies and word transfers. It makes one sweep after
 * each reset. Before that, `out` rests at the target's start; afterwards, where one more run would start.
 */
export const sweep = () =>
  module("drawing_sweep", { plan: input(sweepPlan), start: input(1), out: output(visits) }, (io, m) => {
    const { last, target, source, copies } = io.plan;
    const place = m.reg("place", COORDINATE, { reset: 0 });
    const run = m.reg("run", COORDINATE, { reset: 0 });
    const running = m.registered(io.out.valid, { reset: 0 });
    const inSource = m.registered(io.out.reads, { reset: 0 });
    io.out.ends_run.set(place.eq(last.place));
    const finishes = m.named("finishes", io.out.ends_run.and(run.eq(last.run)));

    m.when(io.start, () => {
      running.set(1);
      inSource.set(copies);
    }).elseWhen(moves(io.out), () => {
      inSource.set(0);
      m.when(inSource.not(), () => {
        place.set(mux(io.out.ends_run, 0, place.add(1)));
        m.when(io.out.ends_run, () => run.set(run.add(1)));
        running.set(finishes.not());
        inSource.set(copies.and(finishes.not()));
      });
    });

    /** `from`, moved by `count` steps. */
    const stepped = (name: string, from: Value, count: Value, step: Step): Value =>
      addWithCarry(
        m,
        name,
        from,
        mux(step.moves, count.extend(REACH).xor(step.back.repeat(REACH)), 0),
        step.moves.and(step.back),
      );
    const chosen = (key: keyof typeof block): Value => m.named(key, mux(inSource, source[key], target[key]));
    const [along, across] = [stepsOf(chosen("along")), stepsOf(chosen("across"))];
    for (const axis of AXES) {
      const runStart = stepped(`${axis}_of_run`, chosen(axis).extend(REACH), run, across[axis]);
      io.out[axis].set(stepped(`${axis}_of_place`, runStart, place, along[axis]));
    }
  });
