// Video timing is exact: from the first edge of hsync on, every output is what two plain counters say.
import { allOf, bitsFor, type Builder, constant, input, module, mux, type Value } from "../core/index.js";
import type { Axis, Mode } from "../video/mode.js";
import type { Raster } from "../video/raster.js";
import type { fixedTiming, timing } from "../video/timing.js";
import { assertAtMost } from "./tally.js";

const PHASES = ["sync", "back", "active", "front"] as const;
type Phase = (typeof PHASES)[number];
type Lengths = Readonly<Record<Phase | "positive", Value>>;

/** Clocks within which the first line begins, and in which a stopped generator comes to rest. */
const LATENCY = 4;

function referenceAxis(
  m: Builder,
  name: string,
  lengths: Lengths,
  first: Phase,
  started: Value,
  step: Value,
) {
  const phase = m.reg(`${name}_phase`, { sync: 1, back: 1, active: 1, front: 1 });
  const left = m.reg(`${name}_left`, lengths.active.width);
  const position = m.reg(`${name}_position`, lengths.active.width, { reset: 0 });
  const isNew = m.reg(`${name}_is_new`, 1, { reset: 1 });
  const ends = m.named(`${name}_ends`, left.eq(1));
  const enter = (next: Phase): void => {
    for (const key of PHASES) phase[key].set(key === next);
    left.set(lengths[next]);
  };
  m.when(step, () => {
    isNew.set(ends);
    position.set(mux(phase.active.and(ends.not()), position.add(1), 0));
    left.set(left.sub(1));
    PHASES.forEach((key, index) => m.when(ends.and(phase[PHASES.at(index - 1)!]), () => enter(key)));
  });
  m.when(started.not(), () => enter(first));
  return {
    position,
    ends,
    is: (key: Phase): Value => phase[key],
    begins: (key: Phase): Value => phase[key].and(isNew),
  };
}

function checkRaster(
  m: Builder,
  seen: { raster: Raster; line: Value; blank: Value },
  lengths: Record<"h" | "v", Lengths>,
): void {
  const { active, hsync, vsync, x, y } = seen.raster;
  const begun = m.reg("begun", 1, { reset: 0 });
  const running = m.named("running", begun.or(hsync.eq(lengths.h.positive)));
  begun.set(running);
  const started = running.and(m.domain().reset.not());
  assertAtMost(m, "begins", LATENCY, running.not());
  m.assert("is_dark_at_first", running.or(active.not()));

  const h = referenceAxis(m, "h", lengths.h, "sync", started, running);
  const lineEnds = allOf(running, h.is("front"), h.ends);
  const v = referenceAxis(m, "v", lengths.v, "front", started, lineEnds);
  m.when(running, () => {
    m.assert("hsync_is_exact", hsync.eq(lengths.h.positive).eq(h.is("sync")));
    m.assert("vsync_is_exact", vsync.eq(lengths.v.positive).eq(v.is("sync")));
    m.assert("active_is_exact", active.eq(h.is("active").and(v.is("active"))));
    m.assert("position_is_exact", active.not().or(x.eq(h.position).and(y.eq(v.position))));
    m.assert("line_is_exact", seen.line.eq(h.begins("sync").and(v.is("active"))));
    m.assert("blank_is_exact", seen.blank.eq(h.begins("sync").and(v.begins("front"))));
    m.cover("finishes_a_picture", allOf(lineEnds, v.is("active"), v.ends));
  });
}

function lengthsOf(axis: Axis, bits = bitsFor(Math.max(...PHASES.map((key) => axis[key])))): Lengths {
  const [sync, back, active, front] = PHASES.map((key) => constant(axis[key], bits));
  return { sync, back, active, front, positive: constant(axis.positive, 1) };
}

export const fixedTimingProof = (block: ReturnType<typeof fixedTiming>, { h, v }: Pick<Mode, "h" | "v">) =>
  module(`prove_${block.name}`, {}, (_, m) =>
    checkRaster(m, m.instance("timing", block, {}), { h: lengthsOf(h), v: lengthsOf(v) }),
  );

/**
 * For every setting at once, of each axis that is not `pinned`. The generator may be stopped at any moment, and is given
 * new settings as it stops.
 */
export function timingProof(block: ReturnType<typeof timing>, pinned: Partial<Pick<Mode, "h" | "v">> = {}) {
  const name = ["prove", block.name, ...Object.keys(pinned).map((key) => `${key}_pinned`)].join("_");
  return module(name, { h: block.ports.h, v: block.ports.v, stop: input(1) }, (io, m) => {
    const stop = m.named("stops", io.stop.or(m.domain().reset));
    const [h, v] = (["h", "v"] as const).map((key) =>
      pinned[key]
        ? lengthsOf(pinned[key], io.h.active.width)
        : m.stage(`set_${key}`, io[key], { enable: stop }),
    );
    const resting = m.reg("resting", bitsFor(LATENCY));
    resting.set(mux(stop, LATENCY, resting.sub(resting.any())));
    const generator = m.instance("timing", block, { enable: resting.eq(0), h, v });
    m.within(m.domain().resetBy(resting.any()), () => checkRaster(m, generator, { h, v }));
  });
}
