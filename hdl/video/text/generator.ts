import {
  allOf,
  type Builder,
  cat,
  DesignError,
  input,
  module,
  mux,
  output,
  type Signals,
  type Value,
} from "../../core/index.js";
import { addressWidthOf, BUS_BYTES, hostBus, replyZero } from "../../lib/bus.js";
import { countdown } from "../../lib/counter.js";
import { isPowerOfTwo } from "../../lib/powers.js";
import { pixelStream } from "../../lib/stream.js";
import { builtInFont, CELL, fontWords, GLYPHS } from "./font.js";

export interface TextOptions {
  /** The cells that it can hold: a power of two. */
  readonly cells: number;
  /** Bits in a width or a height. */
  readonly sizeBits: number;
}

/** Where the parts of a cell begin in its word. The glyph's number is bits 7:0. */
export const CELL_BITS = { foreground: 8, background: 12, blink: 16 };

const FONT_WORDS = (GLYPHS * CELL.height) / BUS_BYTES;

/** On the host bus the cells come first, a word each, and the font begins at this byte. */
export const fontOffset = (cells: number): number => BUS_BYTES * Math.max(cells, FONT_WORDS);
export const textBytes = (cells: number): number => 2 * fontOffset(cells);

const textSettings = ({ cells, sizeBits }: TextOptions) => ({
  /** In pixels, so the last column and row may be cut short. */
  width: sizeBits,
  height: sizeBits,
  /** The top left cell, and the cells from one row to the next. Cell numbers wrap. */
  start: Math.log2(cells),
  stride: Math.log2(cells),
  /** Each pixel shows this many more times, both ways. */
  zoom: 2,
  /** The frames for which the cursor is on, and then off. Text blinks half as fast. With 0 both are steady. */
  blink_frames: 6,
  /** It swaps the two colours on lines `first` to `last` of one cell. */
  cursor: { enable: 1, cell: Math.log2(cells), first: 4, last: 4 },
});

type Settings = Signals<ReturnType<typeof textSettings>>;

/**
 * Cells of 8 by 16 pixels as frame after frame of colour numbers, a pixel a clock. `bus` writes the cells and the font,
 * and reads give 0. The rest is on the pixel clock.
 */
export function textGenerator(options: TextOptions) {
  const { cells, sizeBits } = options;
  if (cells < 2 || !isPowerOfTwo(cells))
    throw new DesignError(`a text generator cannot hold ${cells} cells`, "Give a power of two, 2 or more.");
  return module(
    `text_generator_${cells}_${sizeBits}`,
    {
      bus: input(hostBus(addressWidthOf(textBytes(cells)))),
      /** May change only with `restart`. */
      settings: input(textSettings(options)),
      /** Drops the rest of the frame. The next is on offer three clocks after it falls. */
      restart: input(1),
      out: output(pixelStream(4)),
    },
    (io, m) => {
      const { bus, settings, out } = io;
      const screen = m.memory("cells", { width: CELL_BITS.blink + 1, depth: cells, dualClock: true });
      const init = fontWords(builtInFont().glyphs);
      const font = m.memory("font", { width: 32, depth: FONT_WORDS, init, dualClock: true });
      m.when(bus.valid.and(bus.write), () => {
        m.when(bus.address.msb(), () =>
          font.write(bus.address.truncate(font.addressWidth), bus.data),
        ).otherwise(() =>
          screen.write(bus.address.truncate(screen.addressWidth), bus.data.truncate(CELL_BITS.blink + 1)),
        );
      });
      bus.ready.set(1);
      replyZero(m, bus);

      m.within("pixel", () => {
        const stopped = m.named("stopped", io.restart.or(m.domain().reset));
        const flow = m.named("flow", out.ready.or(out.valid.not()));
        const at = walk(m, settings, stopped, flow);
        const hidden = blinker(m, settings.blink_frames, allOf(at.frameEnds, flow, stopped.not()));
        const { cursor } = settings;
        const enable = flow;

        const cell = m.stage("read_cell", screen.read(at.cell), { enable });
        const first = m.stage(
          "first",
          {
            ...at.marks,
            line: at.line,
            dot: at.dot,
            blinked: hidden.text,
            cursor_cell: allOf(cursor.enable, hidden.cursor.not(), at.cell.eq(cursor.cell)),
          },
          { enable },
        );

        const rows = m.stage("read_rows", font.read(cat(cell.truncate(8), first.line.slice(3, 2))), {
          enable,
        });
        const swapped = m.named(
          "swapped",
          allOf(first.cursor_cell, first.line.ge(cursor.first), first.line.le(cursor.last)),
        );
        const second = m.stage(
          "second",
          {
            sof: first.sof,
            eol: first.eol,
            place: cat(first.line.truncate(2), first.dot.not()),
            shown: cell.bit(CELL_BITS.blink).and(first.blinked).not(),
            swapped,
            foreground: cell.slice(CELL_BITS.foreground + 3, CELL_BITS.foreground),
            background: cell.slice(CELL_BITS.background + 3, CELL_BITS.background),
          },
          { enable },
        );

        const ink = m.named("ink", rows.shr(second.place).bit(0).and(second.shown).xor(second.swapped));
        const filled = m.reg("filled", 2);
        m.when(flow, () => {
          filled.set(cat(filled.bit(0), stopped.not()));
          m.registered(out.valid, { init: 0 }).set(filled.bit(1));
          m.registered(out.pixel).set(mux(ink, second.foreground, second.background));
          m.registered(out.sof).set(second.sof);
          m.registered(out.eol).set(second.eol);
        });
        m.when(stopped, () => [filled, out.valid].forEach((valid) => valid.set(0)));
      });
    },
  );
}

/** The cell, line and dot of each pixel in turn. */
function walk(m: Builder, settings: Settings, stopped: Value, step: Value) {
  const lineEnds = m.wire("line_ends", 1);
  const frameEnds = m.wire("frame_ends", 1);
  const newLine = m.named("new_line", stopped.or(step.and(lineEnds)));
  const newFrame = m.named("new_frame", stopped.or(step.and(frameEnds)));
  lineEnds.set(countdown(m, "columns", { length: settings.width, load: newLine, step }).last);
  const rows = countdown(m, "rows", { length: settings.height, load: newFrame, step: newLine });
  frameEnds.set(lineEnds.and(rows.last));

  const copies = m.reg("copies", { x: 2, y: 2 });
  const dot = m.reg("dot", 3);
  const line = m.reg("line", 4);
  const cell = m.reg("cell_number", settings.start.width);
  const rowStart = m.reg("row_start", cell.width);
  const nextRow = m.stage("next_row", rowStart.add(settings.stride));
  const sof = m.reg("at_start", 1);
  const lastCopy = { x: copies.x.eq(settings.zoom), y: copies.y.eq(settings.zoom) };

  m.when(step, () => {
    sof.set(0);
    copies.x.set(mux(lastCopy.x, 0, copies.x.add(1)));
    m.when(lastCopy.x, () => dot.set(dot.add(1)));
    m.when(lastCopy.x.and(dot.all()), () => cell.set(cell.add(1)));
  });
  m.when(newLine, () => {
    for (const count of [copies.x, dot]) count.set(0);
    copies.y.set(mux(lastCopy.y, 0, copies.y.add(1)));
    m.when(lastCopy.y, () => line.set(line.add(1)));
    const coming = m.named("coming_row", mux(lastCopy.y.and(line.all()), nextRow, rowStart));
    for (const number of [cell, rowStart]) number.set(coming);
  });
  m.when(newFrame, () => {
    sof.set(1);
    for (const count of [copies.y, line]) count.set(0);
    for (const number of [cell, rowStart]) number.set(settings.start);
  });
  return { cell, line, dot, frameEnds, marks: { sof, eol: lineEnds } };
}

/** Whether the cursor and blinking text are in their dark time. Both start lit. */
function blinker(m: Builder, frames: Value, frameEnds: Value): Record<"cursor" | "text", Value> {
  const age = m.reg("blink_age", frames.width, { reset: 1 });
  const phase = m.reg("blink_phase", 2, { reset: 0 });
  const due = m.stage("blink_due", age.ge(frames));
  m.when(frames.eq(0), () => {
    age.set(1);
    phase.set(0);
  }).elseWhen(frameEnds, () => {
    age.set(mux(due, 1, age.add(1)));
    m.when(due, () => phase.set(phase.add(1)));
  });
  return { cursor: phase.bit(0), text: phase.bit(1) };
}
