import { type Builder, connect, input, module, output, type Value } from "../core/index.js";
import { crossPulse } from "../lib/crossing.js";
import { onlyIf } from "../lib/optional.js";
import { resize } from "../lib/pipeline.js";
import { busFields, pixelFields } from "../lib/register-bank.js";
import { type DisplayOptions, displayRegisters } from "./display-registers.js";
import { follower } from "./follower.js";
import { beam, syncs, type Syncs } from "./raster.js";
import { fixedTiming, timing } from "./timing.js";

/** A timing generator's outputs, made from the syncs of one outside. Vertical blank begins with vsync. */
function follow(m: Builder, { hsync, vsync, de }: Syncs, bits: number) {
  const { active, x, y, frame_ends } = m.instance("sweep", follower(bits), { vsync, de }).at;
  const { line, ...seen } = m.stage("seen", { hsync, vsync, line: de.and(active.not()) });
  return { raster: { ...seen, active, x, y }, line, blank: frame_ends };
}

/** Runs the timing generator from the registers, and reports its events to the host. */
export function scanControl(name: string, options: DisplayOptions) {
  const registers = displayRegisters(options);
  const { externalTiming = false } = options;
  const fixedMode = options.fixedMode && !externalTiming;
  return module(
    `${name}_scan`,
    {
      live: input(busFields(registers)),
      frame: input(1),
      placed: input(pixelFields(registers)),
      /** A pixel could not be shown. */
      underflow: input(1),
      ...onlyIf(externalTiming, { syncs: input(syncs) }),
      beam: output(beam(options.coordinateBits)),
      hsync: output(1),
      vsync: output(1),
    },
    (io, m) => {
      const { live, placed } = io;
      const pulses = m.within("pixel", () => {
        const { enable } = placed.control;
        const { raster, line, blank } = externalTiming
          ? follow(m, io.syncs, options.coordinateBits)
          : fixedMode
            ? m.within(m.domain().resetBy(enable.not()), () =>
                m.instance("sweep", fixedTiming(options.mode), {}),
              )
            : m.instance("sweep", timing(), {
                enable,
                h: { ...placed.h_picture, ...placed.h_retrace },
                v: { ...placed.v_picture, ...placed.v_retrace },
              });
        const [x, y] = [raster.x, raster.y].map((coordinate) => resize(coordinate, options.coordinateBits));
        connect(io.beam, {
          active: raster.active,
          x,
          y,
          line,
          blank: fixedMode ? blank.or(enable.not()) : blank,
        });
        connect([io.hsync, io.vsync], [raster.hsync, raster.vsync]);

        const spoiled = m.reg("spoiled", 1, { reset: 0 });
        spoiled.set(spoiled.or(io.underflow).and(m.stage("picture_begins", line.and(y.eq(0))).not()));
        return m.stage(
          "pulse",
          { line: line.and(y.eq(placed.watch.line)), underflow: io.underflow.and(spoiled.not()) },
          { reset: 0, init: 0 },
        );
      });

      m.within("memory", () => {
        const crossed = (event: keyof typeof pulses): Value =>
          crossPulse(m, `${event}_event`, pulses[event], m.domain("pixel"));
        const events = {
          blank: io.frame.and(live.control.enable),
          line: crossed("line"),
          underflow: crossed("underflow"),
        };
        for (const [event, pulse] of Object.entries(events))
          live.events[event as keyof typeof events].set(pulse);
        const counts = m.reg("counted", { frames: 16, underflows: 16 }, { reset: 0 });
        m.when(events.blank, () => counts.frames.set(counts.frames.add(1)));
        m.when(events.underflow, () => counts.underflows.set(counts.underflows.add(1)));
        live.counts.frames.set(counts.frames);
        live.counts.underflows.set(counts.underflows);
      });
    },
  );
}
