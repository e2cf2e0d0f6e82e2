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
      const [inColumns, inRows] = AXES.map((axis) =>
        m.stage(`within_${axis}`, io.beam[axis].lt(from[axis]).not().and(io.beam[axis].lt(to[axis]))),
      );
      m.registered(io.covers).set(mux(style.crosshair, inColumns.or(inRows), inColumns.and(inRows)));
    },
  );
