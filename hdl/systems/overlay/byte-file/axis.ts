import {
  allOf,
  anyOf,
  type Builder,
  cat,
  constant,
  input,
  module,
  mux,
  output,
  type Value,
} from "../../../core/index.js";
import type { Axis } from "../../../video/mode.js";
import { FRACTION_BITS, WEIGHT_BITS } from "../../../video/scaler/axis.js";

/** Bits in the file's positions and sizes. */
const BITS = 10;
const ONE = 2 ** FRACTION_BITS;
const STEP_BITS = FRACTION_BITS + 7;
/** The step is rounded up, so after a whole line only so many fraction bits of a sum are exact. */
const TRUSTED_BITS = 10;
/** `ceil(64 / scale)` in the scaler's units, less one: so a shift and an increment round up for any zoom. */
const RECIPROCALS = Array.from({ length: 64 }, (_, scale) => scale && Math.ceil((64 * ONE) / scale) - 1);

const whole = (position: Value): Value => position.slice(position.width - 1, FRACTION_BITS);

/**
 * Turns one axis of the 8-bit file into a layer's settings. It needs no multiplier or divider: it looks the step up, and
 * then walks the display rectangle a pixel a clock, as the scaler will.
 */
export const byteFileAxis = (name: "h" | "v", { sync, back, active }: Axis, largest: number) =>
  module(
    `byte_file_${name}_${sync + back}_${active}`,
    {
      /** Starts again; the inputs must then hold. */
      restart: input(1),
      /** Counted from the start of the sync pulse. */
      display: input({ start: BITS, end: BITS }),
      window: input({ start: BITS, end: BITS }),
      ratio: input({ scale: 6, zoom: 2 }),
      stored: input(BITS),
      pan: input(BITS),
      smooth: input(1),
      done: output(1),
      /** A `size` of 0 shows nothing. */
      layer: output({ position: BITS, size: BITS, pan: BITS, source: BITS }),
      step: output({ whole: STEP_BITS - FRACTION_BITS, fraction: FRACTION_BITS }),
      start: output({ whole: 1, fraction: FRACTION_BITS }),
      region: output({ position: BITS, size: BITS }),
    },
    (io, m) => {
      const [begins, ends] = [sync + back, sync + back + active].map((edge) => Math.min(edge, 2 ** BITS - 1));
      const windowStart = m.stage("visible_start", mux(io.window.start.lt(begins), begins, io.window.start));
      io.region.position.set(windowStart.sub(begins));
      m.registered(io.region.size).set(beyond(m, "window_size", io.window.end, windowStart));

      const step = stepFor(m, io.ratio, io.stored, largest);
      io.step.whole.set(whole(step));
      io.step.fraction.set(step.truncate(FRACTION_BITS));
      const extent = m.stage("extent", beyond(m, "panned", io.stored, io.pan));
      const end = m.stage("last_edge", mux(io.display.end.gt(ends), ends, io.display.end));

      const state = m.machine("state", [
        "done",
        "looking",
        "shifting",
        "limiting",
        "starting",
        "skipping",
        "showing",
        "placing",
      ]);
      io.done.set(state.is("done"));
      const beam = m.reg("beam", BITS);
      /** Where in the source the pixel at `beam` ends, and where the first on the screen begins. */
      const reach = m.reg("reach", BITS + 1 + FRACTION_BITS);
      const skipped = m.reg("skipped", reach.width);
      const layer = m.registered(io.layer);
      const fits = reach.shr(FRACTION_BITS - TRUSTED_BITS).le(cat(extent, constant(0, TRUSTED_BITS)));
      const inPicture = m.named("in_picture", beam.lt(end).and(fits));
      const hidden = m.named("hidden", beam.lt(begins));
      m.when(inPicture.and(hidden.or(state.is("showing"))), () => {
        beam.set(beam.add(1));
        reach.set(reach.add(step));
      });
      m.when(hidden, () => skipped.set(reach));

      /** Blending starts from the middle of a pixel, as in `planAxis`. */
      const centring = m.stage(
        "centring",
        mux(io.smooth, step.shr(1).add(ONE / 2 + ONE / 2 ** (WEIGHT_BITS + 1)), 0),
      );
      const first = m.stage("first", skipped.add(centring));
      const blends = m.named("blends", io.smooth.and(whole(first).any()));
      io.start.whole.set(blends);
      io.start.fraction.set(first.truncate(FRACTION_BITS));
      const dropped = m.stage("dropped", whole(first).truncate(BITS).sub(blends));
      layer.pan.set(io.pan.add(dropped));
      layer.source.set(extent.sub(dropped));

      state.on({
        looking: () => state.go("shifting"),
        shifting: () => state.go("limiting"),
        limiting: () => state.go("starting"),
        starting: () => {
          beam.set(io.display.start);
          reach.set(step.extend(reach.width));
          skipped.set(0);
          layer.size.set(0);
          state.go("skipping");
        },
        skipping: () => {
          layer.position.set(beam.sub(begins));
          m.when(allOf(inPicture, hidden).not(), () => state.go("showing"));
        },
        showing: () =>
          m.when(inPicture, () => layer.size.set(layer.size.add(1))).otherwise(() => state.go("placing")),
        placing: () => state.go("done"),
      });
      m.when(io.restart, () => state.go("looking"));
    },
  );

/** `a - b`, or 0 if that is negative. */
function beyond(m: Builder, name: string, a: Value, b: Value): Value {
  const difference = m.named(name, a.minus(b).asUnsigned());
  return mux(difference.msb(), 0, difference.truncate(BITS));
}

/** Source pixels for each one shown, three clocks after the register. */
function stepFor(
  m: Builder,
  { scale, zoom }: Record<"scale" | "zoom", Value>,
  stored: Value,
  largest: number,
): Value {
  const table = m.memory("reciprocals", {
    width: STEP_BITS - 1,
    depth: RECIPROCALS.length,
    init: RECIPROCALS,
  });
  const asked = m.stage("asked", m.stage("reciprocal", table.read(scale)).shr(zoom).plus(1));
  const mostStored = asked.slice(STEP_BITS - 1, FRACTION_BITS - Math.log2(largest));
  const isVoid = m.named(
    "is_void",
    anyOf(scale.eq(0), zoom.any().and(scale.msb().not()), stored.gt(mostStored)),
  );
  return m.stage("stride", mux(isVoid, ONE, asked));
}
