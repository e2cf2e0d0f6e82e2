import { type Builder, input, module, type Operand, output, type Signal, type Value } from "../core/index.js";
import { beam } from "./raster.js";

/** `width` and `height` have a bit more than a coordinate, so that both 0 and a whole screen can be said. */
const rectangleSettings = (bits: number) => ({ x: bits, y: bits, width: bits + 1, height: bits + 1 });

/** The clocks from a position on the raster to `covers`. */
export const RECTANGLE_LATENCY = 2;

/**
 * Says whether the beam is in a rectangle. It counts from the top left corner, which must be on the screen; what
 * hangs over the right edge runs on into the blanking, as far as hsync.
 */
export const rectangle = (bits: number) =>
  module(
    `rectangle_${bits}`,
    {
      beam: input(beam(bits)),
      bounds: input(rectangleSettings(bits)),
      /** Two clocks after the position. */
      covers: output(1),
    },
    (io, m) => {
      const { x, y, width, height } = io.bounds;
      const lineStarts = m.stage("line_starts", io.beam.line);
      const atTop = m.stage("at_top", io.beam.line.and(io.beam.y.eq(y)));
      const inRows = m.reg("in_rows", 1, { reset: 0 });
      const frameEnds = m.stage("frame_ends", io.beam.blank);
      span(m, "rows", inRows, { start: atTop, length: height, step: lineStarts, stop: frameEnds });
      const atLeft = m.stage("at_left", io.beam.active.and(io.beam.x.eq(x)));
      m.registered(io.covers, { reset: 0 });
      span(m, "columns", io.covers, {
        start: atLeft.and(inRows),
        length: width,
        step: true,
        stop: lineStarts.or(frameEnds),
      });
    },
  );

/** Holds `within` high for `length` steps from `start`. */
function span(
  m: Builder,
  name: string,
  within: Signal,
  { start, length, step, stop }: { start: Value; length: Value; step: Operand; stop: Value },
): void {
  const left = m.reg(`${name}_left`, length.width);
  // Less one, in the form that lets one LUT a bit both count and load.
  m.when(within.not(), () => left.set(length)).elseWhen(step, () =>
    left.set(left.add(within.repeat(left.width))),
  );
  m.when(stop, () => within.set(0))
    .elseWhen(start, () => within.set(length.any()))
    .elseWhen(left.eq(1).and(step), () => within.set(0));
}
