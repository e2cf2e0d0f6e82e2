import { cat, flip, input, module, mux, output, type Value } from "../../core/index.js";
import { AXES, stepsOf } from "./plane.js";

export const WORD = 16;

/** How something that wanders over the plane takes the pattern with it. */
export const patternWalk = {
  direction: 3,
  /** What a step in `direction` would make of the pointer. */
  neighbor: flip(WORD),
  step: 1,
  load: 1,
  loaded: WORD,
};

/** The pattern pointer, in the layout of the register PP: for Y and then X, a place and a count of its repeats. */
export const patternPointer = () =>
  module(
    "drawing_pattern_pointer",
    {
      /** The registers PP, PS and PE. */
      settings: input({ pp: WORD, ps: WORD, pe: WORD }),
      /** Loads PP. */
      restart: input(1),
      /** Steps Y, and takes X from PP. */
      new_row: input(1),
      walk: input(patternWalk),
      pointer: output(WORD),
    },
    (io, m) => {
      const { pp, ps, pe } = io.settings;
      const pointer = m.registered(io.pointer);
      const steps = stepsOf(io.walk.direction);
      const [x, y] = AXES.map((axis, index) => {
        const half = (word: Value): Value => word.split(8)[index];
        const [count, place] = half(pointer).split(4);
        const [zoom, last] = half(pe).split(4);
        const first = half(ps).slice(7, 4);
        const { back } = steps[axis];
        const unit = m.named(`${axis}_unit`, mux(back, 15, 1));
        const nextPlace = mux(place.eq(mux(back, first, last)), mux(back, last, first), place.add(unit));
        const next = m.named(
          `${axis}_next`,
          mux(count.eq(mux(back, 0, zoom)), cat(nextPlace, mux(back, zoom, 0)), cat(place, count.add(unit))),
        );
        return { next, neighbor: mux(steps[axis].moves, next, half(pointer)) };
      });
      io.walk.neighbor.set(cat(y.neighbor, x.neighbor));
      m.when(io.restart, () => pointer.set(pp))
        .elseWhen(io.walk.load, () => pointer.set(io.walk.loaded))
        .elseWhen(io.new_row, () => pointer.set(cat(y.next, pp.truncate(8))))
        .elseWhen(io.walk.step, () => pointer.set(io.walk.neighbor));
    },
  );
