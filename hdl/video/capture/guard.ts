import { allOf, anyOf, connect, input, module, output } from "../../core/index.js";
import { moves, pixelStream } from "../../lib/stream.js";

/** A frame may last a second, even at 250 MHz. */
export const PERIOD_BITS = 28;

/**
 * Measures a video input, and cuts off any frame that goes wrong: one with lines of different lengths, or one that
 * takes twice as long as the frame before.
 */
export const frameGuard = (sizeBits: number) =>
  module(
    `frame_guard_${sizeBits}`,
    {
      /** While it is low frames are only measured. The first whole frame after that passes. */
      enable: input(1),
      in: input(pixelStream(24)),
      out: output(pixelStream(24)),
      /** Nothing passes until the next frame. Reset what takes the pixels with it, as it may hold half a line. */
      skipping: output(1),
      /** Of the last frame; `period` is in clocks. They are good while `present` is high. */
      measured: output({ width: sizeBits, height: sizeBits, period: PERIOD_BITS }),
      present: output(1),
      /** A pulse for a frame with a wrong line, and one when the input stops. */
      broken: output(1),
      lost: output(1),
    },
    (io, m) => {
      // A frame's first pixel waits two clocks: one to close the frame before, and one to reset what that left.
      const state = m.machine("state", ["running", "opening", "opened"]);
      const begins = m.named("begins", allOf(state.is("running"), io.in.valid, io.in.sof));
      const flows = m.named("flows", state.is("opened").or(state.is("running").and(io.in.sof.not())));
      const step = m.named("step", moves(io.in));
      state.on({
        running: () => m.when(begins, () => state.go("opening")),
        opening: () => state.go("opened"),
        opened: () => m.when(step, () => state.go("running")),
      });
      const skipping = m.registered(io.skipping, { reset: 1 });
      io.in.ready.set(flows.and(skipping.or(io.out.ready)));
      io.out.valid.set(allOf(io.in.valid, flows, skipping.not()));
      connect([io.out.pixel, io.out.sof, io.out.eol], [io.in.pixel, io.in.sof, io.in.eol]);

      /** The pixel on offer is this one of its line, from 1. */
      const column = m.reg("column", sizeBits, { reset: 1 });
      const rows = m.reg("rows", sizeBits, { reset: 0 });
      const firstRow = m.reg("first_row", 1, { reset: 1 });
      const width = m.stage("width", column, { enable: firstRow });
      const inLine = m.stage("in_line", io.in.eol.not(), { enable: step, reset: 0 });
      m.when(begins, () => connect([column, rows, firstRow], [1, 0, 1]))
        .elseWhen(step.and(io.in.eol), () => connect([column, rows, firstRow], [1, rows.add(1), 0]))
        .elseWhen(step, () => column.set(column.add(1)));
      const wrong = m.named(
        "wrong",
        allOf(step, firstRow.not(), io.in.eol.ne(column.eq(width))).or(begins.and(inLine)),
      );
      m.registered(io.broken, { reset: 0 }).set(wrong.and(skipping.not()));

      /** `elapsed` counts from the start of a frame. */
      const timing = m.reg("timing", 1, { reset: 0 });
      const elapsed = m.reg("elapsed", PERIOD_BITS + 1, { reset: 0 });
      const present = m.registered(io.present, { reset: 0 });
      const measured = m.registered(io.measured, { reset: 0 });
      const overdue = elapsed.msb().or(present.and(elapsed.shr(1).eq(measured.period)));
      const lost = m.registered(io.lost, { reset: 0 });
      lost.set(allOf(timing, overdue, lost.not(), begins.not()));
      m.when(timing, () => elapsed.set(elapsed.add(1)));
      m.when(lost, () => connect([timing, present], [0, 0]));
      m.when(begins, () => {
        connect([timing, elapsed], [1, 1]);
        m.when(timing.and(lost.not()), () => {
          present.set(1);
          connect(measured, { width, height: rows, period: elapsed.truncate(PERIOD_BITS) });
        });
      });

      skipping.set(anyOf(io.enable.not(), wrong, lost, skipping.and(state.is("opening").not())));
    },
  );
