import { input, module, mux, output } from "../../core/index.js";
import { pixelFields } from "../../lib/register-bank.js";
import { beam } from "../../video/raster.js";
import { cursorRegisters } from "./map.js";
import { AXES } from "./plane.js";

/** Says, two clocks after `beam`, whether the cursor covers it. */
export const cursor = (sizeBits: number) =>
  module(
    `drawing_cursor_${sizeBits}`,
    {
      placed: input(pixelFields(cursorRegisters(sizeBits))),
      beam: input(beam(sizeBits - 1)),
      covers: output(1),
    },
    (io, m) => {
      const { from, to, style } = io.placed;
      const [inColumns, inRows] = AXES.map((axis) => {
        const within = m.reg(`within_${axis}`, 1, { reset: 0 });
        const [begins, ends] = [from, to].map((edge) => io.beam[axis].eq(edge[axis]));
        m.when(io.beam.active, () => within.set(within.or(begins).and(ends.not()))).elseWhen(
          axis === "x" || io.beam.blank,
          () => within.set(0),
        );
        return within;
      });
      m.registered(io.covers).set(mux(style.crosshair, inColumns.or(inRows), inColumns.and(inRows)));
    },
  );
