import { allOf, type Builder, input, module, mux, output, type Signal, type Value } from "../core/index.js";
import { countUp } from "../lib/counter.js";
import { moves, pixelStream } from "../lib/stream.js";

/**
 * Keeps a rectangle of each frame, and marks it as a frame of its own. The rectangle is at least one pixel each way,
 * and within the frame. Every mark restarts the counts, so a broken frame spoils no other.
 */
export const crop = (bits: number, sizeBits: number) =>
  module(
    `crop_${bits}_${sizeBits}`,
    {
      bounds: input({ x: sizeBits, y: sizeBits, width: sizeBits, height: sizeBits }),
      in: input(pixelStream(bits)),
      out: output(pixelStream(bits)),
    },
    (io, m) => {
      const { x, y, width, height } = io.bounds;
      /** A pixel is in the output register, whether it is kept or not. */
      const held = m.reg("held", 1, { reset: 0 });
      io.in.ready.set(io.out.ready.or(io.out.valid.not()));
      m.when(io.in.ready, () => held.set(io.in.valid));
      const step = m.named("step", moves(io.in));
      const heldEol = m.stage("held_eol", io.in.eol, { enable: step, reset: 1 });
      const newLine = m.named("new_line", io.in.sof.or(heldEol));
      const column = track(m, "column", { start: x, length: width, step, restart: newLine });
      const row = track(m, "row", { start: y, length: height, step: step.and(newLine), restart: io.in.sof });

      const first = m.reg("first", 1, { reset: 0 });
      m.when(step, () => m.registered(io.out.pixel).set(io.in.pixel));
      m.when(step.and(io.in.sof), () => first.set(1)).elseWhen(moves(io.out), () => first.set(0));
      io.out.valid.set(allOf(held, column.kept, row.kept));
      io.out.sof.set(first);
      io.out.eol.set(column.last.or(heldEol));
    },
  );

/** Where the item that `step` last brought in lies on one axis. One counter runs down the margin, then the length. */
function track(
  m: Builder,
  name: string,
  { start, length, step, restart }: { start: Value; length: Value; step: Value; restart: Value },
): { kept: Signal; last: Value } {
  const before = m.reg(`${name}_before`, 1, { reset: 0 });
  const kept = m.reg(`${name}_kept`, 1, { reset: 0 });
  /** What is left of the margin or the length, inverted. */
  const count = m.reg(`${name}_count`, length.width);
  const last = m.reg(`${name}_last`, 1);
  const is = m.stage(`${name}_has`, {
    no_margin: start.eq(0),
    one_margin: start.eq(1),
    one_kept: length.eq(1),
  });
  const enters = m.named(`${name}_enters`, mux(restart, is.no_margin, before.and(last)));
  const loads = m.named(`${name}_loads`, restart.or(before.and(last)));
  m.when(step, () => {
    before.set(restart.or(before).and(enters.not()));
    kept.set(enters.or(allOf(kept, restart.not(), last.not())));
    count.set(mux(loads, mux(enters, length, start).not(), countUp(count, loads)));
    last.set(mux(enters, is.one_kept, mux(restart, is.one_margin, count.not().eq(2))));
  });
  return { kept, last };
}
