import { connect, later, module, mux, output } from "../../core/index.js";
import { asyncFifo } from "../../lib/async-fifo.js";
import { onlyIf } from "../../lib/optional.js";
import { delay } from "../../lib/pipeline.js";
import { through } from "../../lib/stream.js";
import { maskedPort } from "../../memory/masked-ram.js";
import { splitBus } from "../../memory/sram.js";
import { staticColumn, staticColumnPins } from "../../memory/static-column.js";
import { displayPorts, displayShell } from "../../video/display.js";
import { FORMATS, widenPixel } from "../../video/format.js";
import { mixer, mixerLatency } from "../../video/mixer.js";
import { palette } from "../../video/palette.js";
import { sizeBitsOf } from "../options.js";
import { cursor } from "./cursor.js";
import { hostInterface } from "./host.js";
import { drawingMap, VIEWS } from "./map.js";
import { operatingMode } from "./modes.js";
import { DRAWING_DEFAULTS, type DrawingOptions, hasDram, memoryOf } from "./options.js";
import { drawingProcessor } from "./processor.js";
import { stretchReader } from "./reader.js";
import { shifter } from "./shifter.js";
import { spanPlanner } from "./spans.js";
import { takeTurns } from "./turns.js";

/** Spans, and words, on their way to the pixel clock. */
const CROSSING = 16;
/** The shifter, and then the palette. */
const PIXEL_LATENCY = 2;

/**
 * The drawing processor and its display, without the memory. All but `screen` is on the memory clock. With `masked`, a
 * fast memory must take a mask with each word.
 */
export function drawingCore(choices: Partial<DrawingOptions> = {}, masked = false) {
  const options = { ...DRAWING_DEFAULTS, ...choices };
  const [memory, sizeBits] = [{ ...memoryOf(options), masked }, sizeBitsOf(options)];
  const ports = {
    ...displayPorts(),
    ...onlyIf(!hasDram(options), { memory: output(maskedPort(memory)) }),
    ...onlyIf(hasDram(options), {
      dram: output(staticColumnPins),
      dram_data: output(splitBus),
      dot_clock: output(1),
    }),
  };
  return module("drawing_core", ports, (io, m) => {
    /** The host's next access waits for an abort to take effect. */
    const busy = m.wire("aborts", 1);
    const { live, placed, buses, frame, beam, show } = displayShell(m, io, drawingMap(options), { busy });
    busy.set(live.processor.control.abort);
    const { spans, words, colors, index } = m.within("memory", () => {
      const depth = m.wire("depth", 3);
      const host = m.instance("fifos", hostInterface(buses.fifo.address.width), later);
      const processor = m.instance("processor", drawingProcessor({ ...options, ...memory }), {
        commands: host.commands,
        results: host.results,
        status: host.status,
        depth,
        pitch: VIEWS.map((view) => live.screen[view].pitch.words),
        cancel: live.processor.control.abort,
      });
      connect([host.bus, host.live], [buses.fifo, live.processor]);

      const reader = m.instance("reader", stretchReader(memory, sizeBits), {
        restart: frame.or(live.display.control.enable.not()),
        in: later,
      });
      const clients = { display: reader.memory, drawing: processor.memory };
      const { format } = live.memory;
      if (hasDram(options)) {
        const mode = m.instance("operating_mode", operatingMode(), {
          mode: format.mode,
          depth,
          dot_clock: io.dot_clock,
        });
        const { is_large, drawing_first, refresh } = format;
        const settings = { chips: mode.chips, access: mode.access, is_large, drawing_first, refresh };
        m.instance("controller", staticColumn(), { settings, ...clients, pins: io.dram, data: io.dram_data });
      } else {
        depth.set(format.depth);
        m.instance("turns", takeTurns(memory), {
          drawing_first: format.drawing_first,
          ...clients,
          memory: io.memory,
        });
      }

      const restarted = m.domain().resetBy(reader.restarting);
      const planner = m.within(restarted, () =>
        m.instance("planner", spanPlanner(options), { live: live.screen, depth, stretches: reader.in }),
      );
      const crossing = (width: number) => asyncFifo(width, CROSSING);
      const clocks = { write: restarted, read: m.domain("pixel") };
      const index = m.wire("index", 8);
      return {
        spans: through(m, "span_queue", crossing, planner.spans, clocks),
        words: through(m, "word_queue", crossing, reader.out, clocks),
        colors: m.instance("colors", palette(), { bus: buses.palette, index }),
        index,
      };
    });

    m.within("pixel", () => {
      const { out } = m.within(m.domain().resetBy(spans.ports.read_running.not()), () =>
        m.instance("shift", shifter(sizeBits), { active: beam.active, spans: spans.out, words: words.out }),
      );
      index.set(out.index);
      const pixel = m.stage("looked_up", {
        shown: out.shown,
        starved: out.starved,
        is_direct: out.is_direct,
        word: out.word,
      });
      const { covers } = m.instance("pointer", cursor(sizeBits), { placed: placed.cursor, beam });
      const { color } = m.instance("mix", mixer(2), {
        background: placed.display.background.color,
        layer: [
          {
            shown: pixel.shown,
            color: mux(pixel.is_direct, widenPixel(pixel.word, FORMATS.rgb565), colors.color),
          },
          { shown: covers, color: placed.cursor.style.color },
        ],
      });
      show(color, delay(m, "starved", pixel.starved, mixerLatency(2)), PIXEL_LATENCY + mixerLatency(2));
    });
  });
}
