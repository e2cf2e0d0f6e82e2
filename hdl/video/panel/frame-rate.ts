// Sixteen levels from dots that are only on or off, by the rule of docs/pixels.md.
import { cat, constant, input, module, mux, output, pick, type Value } from "../../core/index.js";
import { pixelStream } from "../../lib/stream.js";

export const LEVEL_BITS = 4;
/** The dots that travel together, the leftmost in the lowest bits. */
export const WORD_DOTS = 4;
/** A dot of level `n` is on in `n` of this many frames. */
const CYCLE = 2 ** LEVEL_BITS - 1;
/** From one row's phase to the next one's. Of the steps that reach every phase, this makes the fewest stripes. */
const ROW_STEP = 7;

const PHASES = Array.from({ length: CYCLE }, (_, phase) => phase);

const later = (phase: Value, steps: number): Value =>
  pick(
    phase,
    PHASES.map((now) => constant((now + steps) % CYCLE, LEVEL_BITS)),
  );

/** A bit for each phase, `ahead` phases on: the level's frames, spread as evenly as they can be. */
const pattern = (level: number, ahead: number): Value =>
  constant(
    PHASES.reduce((bits, phase) => bits + Number((level * (phase + ahead)) % CYCLE < level) * 2 ** phase, 0),
    CYCLE,
  );

/**
 * Turns words of four levels into four dots, a word a clock. Neighbours are out of phase, so a flat field has as many
 * dots on in every frame. With two `scans`, rows come from the two halves of the panel in turn.
 */
export function frameRateControl(scans: 1 | 2 = 1) {
  const rowStep = PHASES.find((step) => (step * scans) % CYCLE === ROW_STEP)!;
  return module(
    `frame_rate_control_${scans}`,
    { in: input(pixelStream(WORD_DOTS * LEVEL_BITS)), out: output(pixelStream(WORD_DOTS)) },
    (io, m) => {
      const flow = m.named("flow", io.out.ready.or(io.out.valid.not()));
      io.in.ready.set(flow);
      const step = m.named("step", flow.and(io.in.valid));
      const { pixel, sof, eol } = io.in;
      const held = m.stage("held", { pixel, sof, eol }, { enable: step });
      const valid = m.stage("valid", io.in.valid, { enable: flow, reset: 0 });

      /** The phases of the next frame's first dot, the next row's, and the held word's. */
      const phase = m.reg("phase", { frame: LEVEL_BITS, row: LEVEL_BITS, word: LEVEL_BITS }, { reset: 0 });
      const rowStart = m.named("row_start", mux(sof, phase.frame, phase.row));
      m.when(step, () => {
        m.when(sof, () => phase.frame.set(later(phase.frame, 1)));
        m.when(sof.or(held.eol), () => {
          phase.word.set(rowStart);
          phase.row.set(later(rowStart, rowStep));
        }).otherwise(() => phase.word.set(later(phase.word, WORD_DOTS)));
      });

      const dots = held.pixel.split(LEVEL_BITS).map((level, dot) => {
        const patterns = [...PHASES, CYCLE].map((each) => pattern(each, dot));
        return m.named(`frames_${dot}`, pick(level, patterns)).shr(phase.word).bit(0);
      });
      m.when(flow, () => {
        m.registered(io.out.valid, { reset: 0 }).set(valid);
        m.registered(io.out.pixel).set(cat(dots.toReversed()));
        m.registered(io.out.sof).set(held.sof);
        m.registered(io.out.eol).set(held.eol);
      });
    },
  );
}
