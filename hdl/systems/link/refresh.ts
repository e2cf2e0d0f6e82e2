import { cat, input, module, mux, output, type Value } from "../../core/index.js";
import { crossPulse, synchronize } from "../../lib/crossing.js";
import { delay, resize } from "../../lib/pipeline.js";
import { memoryPort } from "../../memory/port.js";
import { driveScreen } from "../../video/display.js";
import { dither, DITHER_LATENCY } from "../../video/dither.js";
import { layer, LAYER_LATENCY } from "../../video/layer.js";
import { total } from "../../video/mode.js";
import { lateSyncs, screen } from "../../video/raster.js";
import { fixedTiming } from "../../video/timing.js";
import { origin } from "./joints.js";
import { channelOf, isMono } from "./memory-word.js";
import { chipMode, drawingLines, type LinkOptions, refreshLayer, tileOf } from "./options.js";

/** Enough that rounding the step costs less than one count in a frame of any height. */
const PHASE_BITS = 30;

/** Shows the tile's memory for ever, whatever the link does. All but `screen` is on the memory clock. */
export function refresh(options: LinkOptions) {
  const { width, height, stride, memory } = tileOf(options);
  const mode = chipMode(options);
  const built = refreshLayer(options);
  const ports = {
    origin: input(origin),
    /** The screen is black until the vertical blank after this rises. */
    lit: input(1),
    memory: output(memoryPort(memory)),
    /** Pulses: vertical blank begins; memory was too slow in the frame before. */
    blank: output(1),
    underflow: output(1),
    /** The part of a frame that has passed since `blank`, in 65536ths. It moves at each line. */
    vertical: output(16),
    screen: output(screen),
  };
  return module("link_refresh", ports, (io, m) => {
    const shown = m.within("pixel", () => m.reg("showing", 1, { reset: 0, init: 0 }));
    const { raster, line, blank } = m.within("pixel", () => m.instance("sweep", fixedTiming(mode), {}));
    const [x, y] = [raster.x, raster.y].map((coordinate) => resize(coordinate, built.sizeBits - 1));
    const size = { width, height };
    const restart = m.wire("restart", 1);
    const { out } = m.instance("tile", layer(built), {
      live: {
        control: { enable: m.within("memory", () => synchronize(m, "fetching", shown)) },
        address: { word: 0 },
        stride: { words: stride % 2 ** memory.addressWidth },
        size,
      },
      frame: restart,
      memory: io.memory,
      placed: { control: { enable: shown }, position: { x: 0, y: 0 }, size },
      beam: { active: raster.active, x, y, line, blank },
    } as never);

    const events = m.within("pixel", () => {
      const lit = synchronize(m, "lit_seen", io.lit);
      // The timing starts with a vertical blank, so the first frame is number 0.
      const frame = m.reg("frame", 2, { reset: 3 });
      const lateBlank = delay(m, "late_blank", blank, LAYER_LATENCY, { reset: 0 });
      m.when(blank, () => shown.set(lit));
      m.when(lateBlank, () => frame.set(frame.add(1)));
      const onPanel = (at: Value, edge: Value): Value => at.truncate(2).add(edge.truncate(2));
      const place = {
        ...delay(m, "place", { x: onPanel(x, io.origin.x), y: onPanel(y, io.origin.y) }, LAYER_LATENCY),
        frame,
      };
      const word = m.named("word", mux(out.covered, out.pixel, 0));
      const mono = delay(m, "mono", isMono(word), DITHER_LATENCY);
      const channels = ["blue", "green", "red"].map((name, channel) => {
        const [colour, grey] = Object.entries(channelOf(word, channel)).map(
          ([kind, level]) => m.instance(`${name}_${kind}`, dither(level.width, 8), { place, in: level }).out,
        );
        return mux(mono, grey, colour);
      });
      const starved = delay(m, "starved", out.starved, DITHER_LATENCY);
      const syncs = lateSyncs(
        m,
        "late",
        { ...raster, de: raster.active },
        LAYER_LATENCY + DITHER_LATENCY,
        mode,
      );
      driveScreen(m, io.screen, syncs, { color: cat(channels.reverse()), starved });

      const spoiled = m.reg("spoiled", 1, { reset: 0 });
      spoiled.set(starved.and(syncs.de).or(spoiled.and(blank.not())));
      const inSync = raster.hsync.eq(mode.h.positive);
      const lineBegins = inSync.and(m.stage("in_sync", inSync, { reset: 0 }).not());
      return { blank, underflow: blank.and(spoiled), line: lineBegins.and(blank.not()) };
    });

    m.within("memory", () => {
      const crossed = (event: keyof typeof events): Value =>
        crossPulse(m, `${event}_event`, events[event], m.domain("pixel"));
      io.blank.set(crossed("blank"));
      io.underflow.set(crossed("underflow"));
      const phase = m.reg("phase", PHASE_BITS, { reset: 0 });
      const step = Math.floor(2 ** PHASE_BITS / total(mode.v));
      const line = crossed("line");
      m.when(io.blank, () => phase.set(0)).elseWhen(line, () => phase.set(phase.add(step)));
      const lineBegan = m.stage("line_began", io.blank.or(line), { reset: 0 });
      restart.set(
        m.stage("time_to_read", lineBegan.and(phase.eq(step * drawingLines(options))), { reset: 0 }),
      );
      io.vertical.set(phase.slice(PHASE_BITS - 1, PHASE_BITS - 16));
    });
  });
}
