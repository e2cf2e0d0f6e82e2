import { allOf, anyOf, input, module, output } from "../../core/index.js";
import { countdown } from "../../lib/counter.js";
import { onlyIf } from "../../lib/optional.js";
import { moves, stream } from "../../lib/stream.js";
import { rowRequests } from "../fetch.js";
import { WEIGHT_BITS } from "./axis.js";
import { sharesOf } from "./blend.js";
import { axisSettings, type ScalerOptions } from "./options.js";
import { stepper, stepperName } from "./stepper.js";

/** One run along the line buffer: it takes in a row, makes a row, or both. */
export const passes = (linear: boolean) =>
  stream({ take: 1, make: 1, ...onlyIf(linear, { shares: WEIGHT_BITS + 1 }) });

/** Works out a frame's passes, and which source rows they need. It has a whole line for each, so it does not hurry. */
export const rowPlanner = (options: ScalerOptions) =>
  module(
    `row_planner_${stepperName(options)}${options.asksForRows ? "_asking" : ""}`,
    {
      y: input(axisSettings(options)),
      /** Starts a frame, if `idle`. */
      start: input(1),
      idle: output(1),
      passes: output(passes(options.linear)),
      ...onlyIf(options.asksForRows, { rows: output(rowRequests) }),
    },
    (io, m) => {
      const { linear, asksForRows } = options;
      const state = m.machine("state", ["idle", "priming", "deciding", "offering"]);
      io.idle.set(state.is("idle"));
      const deciding = state.is("deciding");
      const move = m.instance("move", stepper(options), {
        step: io.y.step,
        start: io.y.start,
        restart: io.idle,
        next: state.is("priming").or(deciding),
      });

      /** Every source row has been taken: the last one stands in for any below it. */
      const exhausted = m.reg("exhausted", 1);
      const takes = m.named("takes", move.take.and(exhausted.not()));
      const source = countdown(m, "source", {
        length: io.y.source,
        load: io.idle,
        step: deciding.and(takes),
      });
      const made = countdown(m, "made", { length: io.y.size, load: io.idle, step: deciding.and(move.make) });
      const finished = m.reg("finished", 1);
      const pastEnd = linear ? m.reg("past_end", 1) : undefined;
      const wanted = m.named("wanted", anyOf(move.make, linear && io.y.smooth.and(move.before_make)));
      m.registered(io.passes.valid, { reset: 0 });
      m.when(moves(io.passes), () => io.passes.valid.set(0));
      if (asksForRows) m.when(io.rows.ready, () => m.registered(io.rows.valid, { reset: 0 }).set(0));
      const delivered = allOf(
        [io.passes, ...(asksForRows ? [io.rows] : [])].map(({ valid, ready }) => ready.or(valid.not())),
      );

      state.on({
        idle: () => {
          exhausted.set(0);
          pastEnd?.set(0);
          m.when(io.start, () => state.go("priming"));
        },
        priming: () => state.go("deciding"),
        deciding: () => {
          io.passes.valid.set(move.make.or(takes.and(asksForRows ? wanted : true)));
          m.registered(io.passes.take).set(takes);
          m.registered(io.passes.make).set(move.make);
          if (pastEnd) {
            const isPastEnd = pastEnd.or(move.take.and(exhausted));
            m.registered(io.passes.shares).set(
              sharesOf(move.weight, m.named("newer_only", anyOf(io.y.smooth.not(), move.at_edge, isPastEnd))),
            );
            pastEnd.set(isPastEnd);
          }
          if (asksForRows) {
            io.rows.valid.set(takes);
            m.registered(io.rows.wanted).set(wanted);
          }
          exhausted.set(exhausted.or(takes.and(source.last)));
          finished.set(move.make.and(made.last));
          state.go("offering");
        },
        offering: () =>
          m
            .when(delivered.and(finished), () => state.go("idle"))
            .elseWhen(delivered, () => state.go("deciding")),
      });
    },
  );
