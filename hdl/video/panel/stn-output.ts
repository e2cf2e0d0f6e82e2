import {
  allOf,
  type Builder,
  cat,
  input,
  module,
  mux,
  output,
  type Signal,
  type Value,
} from "../../core/index.js";
import { counter } from "../../lib/counter.js";
import { onlyIf } from "../../lib/optional.js";
import { stream } from "../../lib/stream.js";
import { WORD_DOTS } from "./frame-rate.js";
import { stnGeometry, stnName, type StnPanel, stnPins } from "./stn-panel.js";

/** Four dots of each half, the leftmost in bit 0 and 1 for bright. `sof` marks a frame's first. */
const stnDots = ({ scans }: Pick<StnPanel, "scans">) =>
  stream({ sof: 1, upper: WORD_DOTS, ...onlyIf(scans === 2, { lower: WORD_DOTS }) });

/**
 * Drives an STN panel, with CP at half the clock. The panel's clocks never stop. DISPON rises with the first frame whose
 * dots are waiting as it begins, a whole frame after reset at the earliest.
 */
export function stnOutput(panel: StnPanel) {
  const { shifts, rows, lines, lineClocks } = stnGeometry(panel);
  return module(
    `stn_output_${stnName(panel)}`,
    {
      /** Low switches the panel off at once. */
      enable: input(1),
      in: input(stnDots(panel)),
      /** A pulse: dots came late, and the panel is off until a frame can begin. */
      starved: output(1),
      pins: output(stnPins(panel)),
    },
    (io, m) => {
      const column = m.instance("column", counter(lineClocks), { enable: 1 });
      const lineEnds = m.stage("line_ends", column.count.eq(lineClocks - 2), { reset: 0 });
      const line = m.instance("line", counter(lines), { enable: lineEnds });
      const shifting = m.reg("shifting", 1, { reset: 1 });
      m.when(lineEnds, () => shifting.set(1)).elseWhen(column.count.eq(2 * shifts - 1), () =>
        shifting.set(0),
      );
      const inRows = m.reg("in_rows", 1, { reset: 1 });
      m.when(line.wrap, () => inRows.set(1)).elseWhen(lineEnds.and(line.count.eq(rows - 1)), () =>
        inRows.set(0),
      );

      const showing = m.reg("showing", 1, { reset: 0, init: 0 });
      const pulsing = m.named("pulsing", shifting.and(column.count.bit(0)));
      const takes = m.named("takes", allOf(showing, inRows, panel.bits > WORD_DOTS ? shifting : pulsing));
      const frameWaits = m.named("frame_waits", io.in.valid.and(io.in.sof));
      const late = m.named(
        "late",
        mux(line.wrap, showing.and(frameWaits.not()), takes.and(io.in.valid.not())),
      );
      // What is left of a spoiled frame is dropped.
      io.in.ready.set(takes.or(showing.not().and(io.in.sof.not())));
      showing.set(io.enable.and(mux(line.wrap, frameWaits, showing.and(late.not()))));
      m.registered(io.starved, { reset: 0, init: 0 }).set(late.and(io.enable));

      const pins = m.registered(io.pins, { reset: 0, init: 0 });
      const drive = (pin: Signal, half: "upper" | "lower"): void => {
        const word = io.in[half];
        const dots = panel.bits > WORD_DOTS ? cat(word, m.stage(`${half}_before`, word)) : word;
        const ordered = panel.reversed ? dots : cat(dots.split());
        const bright = mux(takes.and(io.in.valid), ordered, 0);
        m.when(pulsing, () => pin.set(panel.inverted ? bright.not() : bright));
      };
      drive(pins.ud, "upper");
      if (panel.scans === 2) drive(pins.ld, "lower");
      pins.cp.set(pulsing);
      pins.dispon.set(showing);
      pins.flm.set(line.count.eq(panel.earlyMarker ? lines - 1 : 0));
      const polarity = bias(m, panel, lineEnds, line.wrap);
      m.when(column.count.eq(2 * shifts + 1), () => pins.lp.set(1));
      m.when(column.count.eq(lineClocks - 2), () => {
        pins.lp.set(0);
        pins.m.set(polarity);
      });
    },
  );
}

/** The drive's polarity for this line. Each row gets the opposite in the next frame, whatever `biasLines` is. */
function bias(m: Builder, { biasLines }: StnPanel, lineEnds: Value, frameEnds: Value): Value {
  const oddFrame = m.reg("odd_frame", 1, { reset: 0 });
  m.when(frameEnds, () => oddFrame.set(oddFrame.not()));
  if (biasLines === 0) return oddFrame;
  return m.within(m.domain().resetBy(frameEnds), () => {
    const band = m.instance("band", counter(biasLines), { enable: lineEnds });
    const oddBand = m.reg("odd_band", 1, { reset: 0 });
    m.when(band.wrap, () => oddBand.set(oddBand.not()));
    return oddFrame.xor(oddBand);
  });
}
