import { allOf, bitsFor, connect, DesignError, input, later, module, output } from "../../core/index.js";
import { onlyIf } from "../../lib/optional.js";
import { pixelStream, skidBuffer, through } from "../../lib/stream.js";
import { rowRequests } from "../fetch.js";
import { FORMATS, isIndexed, widenedBits, widenPixel } from "../format.js";
import { type Filter, FRACTION_BITS } from "./axis.js";
import { scaleColumns } from "./columns.js";
import { axisSettings, type ScalerOptions } from "./options.js";
import { rowPlanner } from "./row-planner.js";
import { scaledBits, scaleRows } from "./rows.js";
import { stepperName } from "./stepper.js";

/**
 * Scales a stream of frames, each axis by any ratio. Pixels come out with 8 bits a channel. The settings must hold
 * from when a frame's first pixel is offered until its last has come out. Whatever comes between frames is dropped.
 */
export function scaler(filter: Filter, choices: Partial<Omit<ScalerOptions, "linear">> = {}) {
  const { format = FORMATS.rgb888, lineWidth = 1024, asksForRows = false } = choices;
  const { sizeBits = Math.max(3, bitsFor(lineWidth)), fractionBits = FRACTION_BITS } = choices;
  const options = { format, lineWidth, asksForRows, sizeBits, fractionBits, linear: filter === "linear" };
  if (options.linear && isIndexed(format)) {
    throw new DesignError(
      "palette indices cannot be blended",
      "Use the nearest filter, or put the palette first.",
    );
  }
  return module(
    `scaler_${stepperName(options)}_${format.name}_${lineWidth}${asksForRows ? "_asking" : ""}`,
    {
      x: input(axisSettings(options)),
      y: input(axisSettings(options)),
      ...onlyIf(asksForRows, { rows: output(rowRequests) }),
      in: input(pixelStream(format.bits)),
      out: output(pixelStream(widenedBits(format))),
    },
    (io, m) => {
      const start = m.reg("start", 1, { reset: asksForRows });
      const planner = m.instance("planner", rowPlanner(options), {
        y: io.y,
        start,
        ...onlyIf(asksForRows, { rows: io.rows }),
      });
      // The planner runs ahead of the pixels by this queue, so a row is asked for while the one before is still going by.
      const passes = asksForRows ? through(m, "ahead", skidBuffer, planner.passes).out : planner.passes;
      const rows = m.instance("row_scaler", scaleRows(options), {
        width: io.x.source,
        new_frame: start,
        passes,
        in: later,
      });
      const columns = m.instance("column_scaler", scaleColumns(options, scaledBits(options)), {
        x: io.x,
        in: rows.out,
      });
      const pixel = options.linear ? columns.out.pixel : widenPixel(columns.out.pixel, format);
      connect(io.out, { ...columns.out, pixel });

      if (asksForRows) {
        start.set(0);
        connect(rows.in, io.in);
        return;
      }
      const between = m.named("between_frames", allOf(planner.idle, rows.idle));
      start.set(allOf(between, io.in.valid, io.in.sof, start.not()));
      const taken = m.wire("taken", 1);
      connect(rows.in, { ...io.in, ready: taken });
      io.in.ready.set(taken.or(between.and(io.in.sof.not())));
    },
  );
}
