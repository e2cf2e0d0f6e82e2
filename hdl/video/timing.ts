import {
  allOf,
  bitsFor,
  type Builder,
  input,
  module,
  mux,
  output,
  type Signal,
  type Signals,
  type Value,
} from "../core/index.js";
import { type Axis, type Mode, total } from "./mode.js";
import { raster } from "./raster.js";

const PHASES = ["sync", "back", "active", "front"] as const;
type Phase = (typeof PHASES)[number];

const events = () => ({
  /** A pulse at the start of each of the picture's lines. */
  line: output(1),
  /** A pulse at the start of vertical blank. */
  blank: output(1),
});

/** Every length is 1 or more; 0 stands for the largest. */
export const axisSettings = (bits: number) => ({
  active: bits,
  front: bits,
  sync: bits,
  back: bits,
  positive: 1,
});

/** Video timing set at run time. It starts with the vertical front porch, so the first frame is whole. */
export const timing = (bits = 12) =>
  module(
    `timing_${bits}`,
    {
      /** While it is low the syncs rest and `blank` stays high. */
      enable: input(1),
      h: input(axisSettings(bits)),
      v: input(axisSettings(bits)),
      raster: output(raster(bits)),
      ...events(),
    },
    (io, m) => {
      /** A clock behind `enable`, so that lengths set along with it have been looked at. */
      const running = m.stage("running", io.enable, { reset: 0 });
      const h = programmedAxis(m, "h", io.h, { running, step: true, restsIn: "front" });
      const lineEnds = m.named("line_ends", h.ends.and(h.phase.front));
      const v = programmedAxis(m, "v", io.v, { running, step: lineEnds, restsIn: "active" });
      const began = m.stage("began", { line: lineEnds, blank: allOf(lineEnds, v.ends, v.phase.active) });

      const { active, hsync, vsync, x, y } = m.registered(io.raster);
      active.set(h.phase.active.and(v.phase.active));
      hsync.set(h.phase.sync.eq(io.h.positive));
      vsync.set(v.phase.sync.eq(io.v.positive));
      x.set(mux(active, x.add(1), 0));
      const inPicture = m.stage("in_picture", v.phase.active);
      m.when(inPicture.not(), () => y.set(0)).elseWhen(began.line, () => y.set(y.add(1)));
      m.registered(io.line).set(allOf(began.line, v.phase.active, began.blank.not()));
      m.registered(io.blank).set(began.blank);
    },
  );

/** One counter runs down each phase in turn; what it does next always comes from a register. */
function programmedAxis(
  m: Builder,
  name: string,
  lengths: Signals<ReturnType<typeof axisSettings>>,
  { running, step, restsIn }: { running: Value; step: Value | true; restsIn: Phase },
): { phase: Record<Phase, Signal>; ends: Value } {
  const phase = m.reg(`${name}_in`, { sync: 1, back: 1, active: 1, front: 1 });
  const left = m.reg(`${name}_left`, lengths.active.width);
  const ends = m.reg(`${name}_ends`, 1);
  const { sync, back, active, front } = lengths;
  const single = m.stage(`${name}_single`, {
    sync: sync.eq(1),
    back: back.eq(1),
    active: active.eq(1),
    front: front.eq(1),
  });
  const coming = (of: Record<Phase, Value>): Value =>
    mux(phase.sync.or(phase.back), mux(phase.sync, of.back, of.active), mux(phase.active, of.front, of.sync));

  m.when(step, () => {
    m.when(ends, () => {
      PHASES.forEach((current, index) => phase[current].set(phase[PHASES.at(index - 1)!]));
      left.set(coming(lengths));
      ends.set(coming(single));
    }).otherwise(() => {
      left.set(left.sub(1));
      // 1 counts as well as 2: a length can change to 1 a clock before `single` shows it.
      ends.set(
        left
          .shr(2)
          .eq(0)
          .and(left.bit(1).xor(left.bit(0))),
      );
    });
  });
  m.when(running.not(), () => {
    for (const current of PHASES) phase[current].set(current === restsIn);
    ends.set(1);
  });
  return { phase, ends };
}

const axisName = ({ active, front, sync, back, positive }: Axis): string =>
  `${active}_${front}_${sync}_${back}${positive ? "p" : "n"}`;

/** Video timing for one mode. It starts with the vertical front porch, so the first frame is whole. */
export const fixedTiming = ({ h, v }: Pick<Mode, "h" | "v">) =>
  module(
    `timing_${axisName(h)}_${axisName(v)}`,
    { raster: output(raster(bitsFor(total(h) - 1), bitsFor(total(v) - 1))), ...events() },
    (io, m) => {
      // Both counters start again from 0 in blanking too. Loading any other value would break up their carry chains.
      const [active, x, y] = m.registered([io.raster.active, io.raster.x, io.raster.y], { reset: 0 });
      const hsync = m.registered(io.raster.hsync, { reset: !h.positive });
      const vsync = m.registered(io.raster.vsync, { reset: !v.positive });
      /** In the horizontal sync or back porch. */
      const retracing = m.reg("retracing", 1, { reset: 0 });
      const inPicture = m.reg("in_picture", 1, { reset: 0 });

      // Each comparison is made a clock early, so that the counters are steered by registers alone.
      const lineEnds = m.reg("line_ends", 1, { reset: 1 });
      lineEnds.set(allOf(lineEnds.not(), retracing.not(), x.eq(h.active + h.front - 2)));
      const retraceEnds = m.stage("retrace_ends", retracing.and(x.eq(h.sync + h.back - 2)), { reset: 0 });
      const pictureEnds = m.stage("picture_ends", inPicture.and(y.eq(v.active - 1)), { reset: 1 });
      const afterBlankLines = (lines: number): Value => inPicture.not().and(y.eq(lines - 1));
      const blankEnds = m.stage("blank_ends", afterBlankLines(total(v) - v.active), { reset: 0 });
      const vsyncEdge = m.stage(
        "vsync_edge",
        afterBlankLines(v.front).or(afterBlankLines(v.front + v.sync)),
        {
          reset: 0,
        },
      );
      const staysInPicture = m.named("stays_in_picture", blankEnds.or(inPicture.and(pictureEnds.not())));

      x.set(mux(lineEnds.or(retraceEnds), 0, x.add(1)));
      m.when(retraceEnds, () => {
        retracing.set(0);
        active.set(inPicture);
      }).elseWhen(x.eq(h.active - 1), () => active.set(0));
      m.when(lineEnds, () => {
        retracing.set(1);
        hsync.set(h.positive);
        vsync.set(vsync.xor(vsyncEdge));
        y.set(mux(pictureEnds.or(blankEnds), 0, y.add(1)));
        inPicture.set(staysInPicture);
      }).elseWhen(x.eq(h.sync - 1), () => hsync.set(!h.positive));
      m.registered(io.line, { reset: 0 }).set(lineEnds.and(staysInPicture));
      m.registered(io.blank, { reset: 0 }).set(lineEnds.and(pictureEnds));
    },
  );
