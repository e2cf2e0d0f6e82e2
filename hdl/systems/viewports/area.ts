import { allOf, anyOf, input, module, output } from "../../core/index.js";
import { pixelFields } from "../../lib/register-bank.js";
import { position } from "../../video/follower.js";
import { areaRegisters } from "./map.js";

export const AREA_LATENCY = 2;

/** Read as two bits, `on_edge` first: 00 outside, 01 inside, 11 on the edge. */
export const area = { on_edge: 1, covers: 1 } as const;

/** Says where a pixel lies in one viewport. It looks only for equality, and remembers which sides the beam has passed. */
export const areaDetector = (bits: number) =>
  module(
    `viewports_area_${bits}`,
    {
      at: input(position(bits)),
      enable: input(1),
      bounds: input(pixelFields(areaRegisters(bits))),
      /** Two clocks after `at`. */
      area: output(area),
    },
    (io, m) => {
      const { first, last } = io.bounds;
      const { x, y, ...events } = io.at;
      const { active, line_ends, frame_ends } = m.stage("seen", events);
      const on = m.stage("on", {
        left: x.eq(first.x),
        right: x.eq(last.x),
        top: y.eq(first.y),
        bottom: y.eq(last.y),
      });
      const past = m.reg("past", { left: 1, top: 1 }, { reset: 0 });
      const inColumns = m.named("in_columns", active.and(on.left.or(past.left)));
      const inRows = m.named("in_rows", io.enable.and(on.top.or(past.top)));
      past.left.set(inColumns.and(on.right.not()));
      m.when(frame_ends, () => past.top.set(0)).elseWhen(line_ends, () =>
        past.top.set(inRows.and(on.bottom.not())),
      );

      const onRing = m.named(
        "on_ring",
        anyOf(
          on.left.and(first.x_edge),
          on.right.and(last.x_edge),
          on.top.and(first.y_edge),
          on.bottom.and(last.y_edge),
        ),
      );
      m.registered(io.area);
      io.area.covers.set(inColumns.and(inRows));
      io.area.on_edge.set(allOf(inColumns, inRows, onRing));
    },
  );
