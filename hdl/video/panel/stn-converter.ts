import {
  allOf,
  type Builder,
  input,
  later,
  module,
  mux,
  output,
  type Signals,
  type Value,
} from "../../core/index.js";
import { asyncFifo } from "../../lib/async-fifo.js";
import { counter } from "../../lib/counter.js";
import { crossPulse, synchronize } from "../../lib/crossing.js";
import { fifo } from "../../lib/fifo.js";
import { powerOfTwoFor } from "../../lib/powers.js";
import { busFields } from "../../lib/register-bank.js";
import { register, shadowed, status, sticky } from "../../lib/register-map.js";
import { moves, type PixelStream, skidBuffer, through } from "../../lib/stream.js";
import { memoryPort, type MemoryPort, type MemoryShape, shapeName } from "../../memory/port.js";
import { fetch } from "../fetch.js";
import { screen } from "../raster.js";
import { store } from "../store.js";
import { frameRateControl } from "./frame-rate.js";
import { stnLevels, WORD_BITS } from "./stn-levels.js";
import { stnOutput } from "./stn-output.js";
import { stnGeometry, stnName, type StnPanel, stnPins } from "./stn-panel.js";

export const stnRegisters = ({ addressWidth }: MemoryShape) => ({
  control: register(0x00, {
    enable: shadowed(0, "Copy the screen into memory, and show it on the STN panel.", { readOn: "both" }),
  }),
  address: register(0x04, { word: shadowed([addressWidth - 1, 0], "Where the copy begins.") }),
  state: register(0x08, {
    converting: status(0, "`control.enable` is in force."),
    showing: status(1, "DISPON is high."),
    late: sticky(
      2,
      "Memory was too slow: the panel was off for part of a frame, or part of the copy is old.",
    ),
    late_count: status([31, 16], "How often, since reset; wraps."),
  }),
});

const SIZE_BITS = 13;
/** A row's fetch keeps writes waiting, so the queues hold a row and more. */
const queueFor = (rowWords: number): number => powerOfTwoFor(rowWords + 32);

/**
 * Shows a screen on an STN panel of the same size, at the panel's own frame rate, by way of memory. `screen` is on the
 * pixel clock, `pins` on the panel clock and the rest on the memory clock. In memory the rows of the two halves alternate,
 * so that one fetch reads them in the panel's order.
 */
export function stnConverter(panel: StnPanel, memory: MemoryShape) {
  const { rowWords, rows } = stnGeometry(panel);
  return module(
    `stn_converter_${stnName(panel)}_${shapeName(memory)}`,
    {
      live: input(busFields(stnRegisters(memory))),
      screen: input(screen),
      writes: output(memoryPort(memory)),
      reads: output(memoryPort(memory)),
      pins: output(stnPins(panel)),
    },
    (io, m) => {
      const { control, address, state } = io.live;
      const [pixel, buffer, glass] = ["pixel", "memory", "panel"].map((name) => m.domain(name));
      const copy = m.within(pixel, () => capture(m, panel, io.screen, queueFor(rowWords)));

      const flushing = m.wire("flushing", 1);
      const { dots, filled } = m.within(buffer, () => {
        const { lower, ...words } = through(m, "arrived", skidBuffer, copy.words).out;
        const writer = m.instance("writer", store({ memory, bits: WORD_BITS, sizeBits: SIZE_BITS }), {
          address: mux(lower, m.stage("lower_address", address.word.add(rowWords)), address.word),
          stride: panel.scans * rowWords,
          height: rows,
          accept: control.enable,
          in: words,
          memory: io.writes,
        });
        const filled = m.within(buffer.resetBy(control.enable.not()), () => {
          const whole = m.reg("filled", 1, { reset: 0 });
          m.when(m.instance("halves", counter(panel.scans), { enable: writer.stored }).wrap, () =>
            whole.set(1),
          );
          return whole;
        });
        const levels = readFrames(m, panel, memory, { address: address.word, flushing, port: io.reads });
        const dots = m.within(buffer.resetBy(flushing), () => {
          const { out } = m.instance("shade", frameRateControl(panel.scans), { in: levels });
          return panel.scans === 2
            ? pairRows(m, out, rowWords)
            : { valid: out.valid, ready: out.ready, sof: out.sof, upper: out.pixel };
        });
        return { dots, filled };
      });

      // Emptying this queue, from either side, switches the panel off and starts the fetch again from the top.
      const starved = m.wire("starved", 1);
      const { out, ports: queue } = through(
        m,
        "outgoing",
        (bits) => asyncFifo(bits, queueFor(rowWords)),
        dots,
        {
          write: buffer.resetBy(filled.not()),
          read: glass.resetBy(starved),
        },
      );
      flushing.set(queue.write_running.not());
      m.within(glass, () =>
        m.instance("drive", stnOutput(panel), {
          enable: queue.read_running,
          in: out as never,
          starved,
          pins: io.pins,
        }),
      );

      m.within(buffer, () => {
        const late = m.named(
          "late",
          crossPulse(m, "starvation", starved, glass)
            .or(crossPulse(m, "overrun", copy.overrun, pixel))
            .and(control.enable),
        );
        state.converting.set(control.enable);
        state.showing.set(synchronize(m, "showing", io.pins.dispon));
        state.late.set(late);
        state.late_count.set(m.instance("lapses", counter(2 ** 16), { enable: late }).count);
      });
    },
  );
}

/** The screen's words on the memory clock. Once one is lost the rest of that half is dropped, so no row slips. */
function capture(m: Builder, panel: StnPanel, from: Signals<typeof screen>, depth: number) {
  const { valid, ...word } = m.instance("levels", stnLevels(panel), { screen: from }).out;
  const room = m.wire("room", 1);
  const intact = m.reg("intact", 1, { reset: 0 });
  const offered = m.named("offered", valid.and(intact.or(word.sof)));
  m.when(offered, () => intact.set(room));
  const { out } = through(
    m,
    "incoming",
    (bits) => asyncFifo(bits, depth),
    { valid: offered, ready: room, ...word },
    { write: m.domain(), read: m.domain("memory") },
  );
  return { words: out, overrun: m.stage("lost", offered.and(room.not()), { reset: 0, init: 0 }) };
}

/** The copy, frame after frame. */
function readFrames(
  m: Builder,
  panel: StnPanel,
  memory: MemoryShape,
  { address, flushing, port }: { address: Value; flushing: Value; port: Signals<MemoryPort> },
): PixelStream {
  const { rowWords } = stnGeometry(panel);
  const format = { name: "levels", bits: WORD_BITS, storedBits: memory.width, channels: [WORD_BITS] };
  const frameEnds = m.wire("frame_ends", 1);
  const source = m.instance("source", fetch({ memory, format, sizeBits: SIZE_BITS, queueWords: 64 }), {
    settings: { address, stride: rowWords, pan_x: 0, pan_y: 0, width: rowWords, depth: 0 },
    restart: flushing.or(frameEnds),
    rows: later,
    memory: port,
  });
  source.rows.valid.set(1);
  source.rows.wanted.set(1);
  // The fetch has run on past the last row when it is restarted.
  const levels = { ...source.out, valid: source.out.valid.and(source.restarting.not()) };
  m.within(m.domain().resetBy(source.restarting), () =>
    m.instance("row", counter(panel.height), { enable: moves(levels).and(levels.eol), wrap: frameEnds }),
  );
  return levels;
}

/** Keeps each upper row until the lower one comes. */
function pairRows(m: Builder, dots: PixelStream, rowWords: number) {
  const inLower = m.reg("in_lower", 1, { reset: 0 });
  m.when(moves(dots).and(dots.eol), () => inLower.set(inLower.not()));
  const ready = m.wire("pair_ready", { upper: 1, both: 1 });
  const upper = through(m, "upper_row", (bits) => fifo(bits, queueFor(rowWords)), {
    valid: dots.valid.and(inLower.not()),
    ready: ready.upper,
    sof: dots.sof,
    dots: dots.pixel,
  }).out;
  dots.ready.set(mux(inLower, ready.both.and(upper.valid), ready.upper));
  upper.ready.set(allOf(inLower, dots.valid, ready.both));
  const valid = allOf(inLower, dots.valid, upper.valid);
  return { valid, ready: ready.both, sof: upper.sof, upper: upper.dots, lower: dots.pixel };
}
