import { allOf, cat, input, module, mux, output, pick, type Value } from "../../core/index.js";
import { resize } from "../../lib/pipeline.js";
import { busFields } from "../../lib/register-bank.js";
import { stream } from "../../lib/stream.js";
import { sizeBitsOf } from "../options.js";
import { screenRegisters } from "./map.js";
import { type DrawingOptions, memoryOf } from "./options.js";

/**
 * A stretch of a line that shows one part of the screen. It has `length` pixels, less one, and starts at `bit` of its
 * first word. Each pixel in memory is shown `zoom` times more, of which the first has had `repeat` already.
 */
export const spanStream = (sizeBits: number) =>
  stream({ shown: 1, length: sizeBits - 1, depth: 3, bit: 4, zoom: 4, repeat: 4 });

/** The words that a span shows: `count` of them, less one. */
export const stretchStream = (addressWidth: number, sizeBits: number) =>
  stream({ address: addressWidth, count: sizeBits });

/** The clocks that a span takes to plan: the second is for each of two divisions, if it is zoomed. */
export const planningClocks = (sizeBits: number, isZoomed: boolean): number =>
  8 + (isZoomed ? 2 * sizeBits : 0);

/**
 * Cuts a frame into spans, once after each reset: a line is a band, or a band, the window and the band again. So nothing
 * is read for what the window hides.
 */
export function spanPlanner(options: DrawingOptions) {
  const [sizeBits, { addressWidth }] = [sizeBitsOf(options), memoryOf(options)];
  return module(
    "drawing_spans",
    {
      live: input(busFields(screenRegisters(options))),
      depth: input(3),
      spans: output(spanStream(sizeBits)),
      stretches: output(stretchStream(addressWidth, sizeBits)),
    },
    (io, m) => {
      const { upper, base, lower, window, split, zoom, window_from, window_to } = io.live;
      const size = options.fixedMode ? { x: options.mode.h.active, y: options.mode.v.active } : io.live.size;
      const state = m.machine("state", [
        "choosing_band",
        "choosing_row",
        "cutting",
        "loading",
        "dividing",
        "locating",
        "offering",
        "asking",
        "advancing",
        "finished",
      ]);
      const x = m.reg("x", sizeBits, { reset: 0 });
      const y = m.reg("y", sizeBits, { reset: 0 });

      const [UPPER, BASE, LOWER] = [0, 1, 2];
      const band = m.reg("band", 2);
      const isNewBand = m.reg("is_new_band", 1);
      const ofBand = (field: (view: typeof base) => Value): Value =>
        pick(band, [upper, base, lower].map(field));
      const crossesWindow = m.reg("crosses_window", 1, { reset: 0 });
      const windowBegins = m.named("window_begins", y.eq(window_from.y));
      const row = m.reg("row", { band: addressWidth, window: addressWidth });
      const rowRepeat = m.reg("row_repeat", 4);

      const inWindow = m.reg("in_window", 1);
      /** The column after the span. */
      const end = m.reg("end_x", sizeBits);
      const { shown, length, bit, repeat } = io.spans;
      const { address, count } = io.stretches;
      m.registered([shown, length, bit, repeat, io.spans.zoom, address, count]);
      io.spans.depth.set(io.depth);
      io.spans.valid.set(state.is("offering"));
      io.stretches.valid.set(state.is("asking"));

      /** Of the span's first pixel, and then of its last: the column, which a division by the zoom shifts through. */
      const column = m.reg("column", sizeBits - 1);
      const isLast = m.reg("is_last", 1);
      const remainder = m.reg("remainder", 4);
      const divisions = m.reg("divisions", 4);
      const partial = cat(remainder, column.msb());
      const reduced = m.named("reduced", partial.extend(6).add(io.spans.zoom.extend(6).not()));
      const firstBit = mux(
        inWindow,
        window.start.bit,
        ofBand(({ start }) => start.bit),
      );
      const bits = m.named(
        "bits",
        column
          .extend(sizeBits + 4)
          .shl(io.depth)
          .add(firstBit),
      );
      const word = bits.slice(sizeBits + 3, 4);

      state.on({
        choosing_band: () => {
          isNewBand.set(1);
          m.when(y.eq(split.lower), () => band.set(LOWER))
            .elseWhen(y.eq(split.base), () => band.set(BASE))
            .elseWhen(y.eq(0), () => band.set(UPPER))
            .otherwise(() => isNewBand.set(0));
          crossesWindow.set(
            allOf(crossesWindow.or(windowBegins), y.ne(window_to.y), window_from.x.ne(window_to.x)),
          );
          m.when(y.eq(size.y), () => state.go("finished")).otherwise(() => state.go("choosing_row"));
        },
        choosing_row: () => {
          const repeats = allOf(isNewBand.not(), band.eq(BASE), rowRepeat.ne(zoom.y));
          rowRepeat.set(mux(repeats, rowRepeat.add(1), 0));
          m.when(isNewBand, () => row.band.set(ofBand(({ start }) => start.word))).elseWhen(
            repeats.not(),
            () =>
              row.band.set(
                row.band.add(
                  resize(
                    ofBand(({ pitch }) => pitch.words),
                    addressWidth,
                  ),
                ),
              ),
          );
          row.window.set(
            mux(windowBegins, window.start.word, row.window.add(resize(window.pitch.words, addressWidth))),
          );
          state.go("cutting");
        },
        cutting: () => {
          const within = m.named("within_window", crossesWindow.and(x.eq(window_from.x)));
          const before = crossesWindow.and(x.eq(0));
          inWindow.set(within);
          end.set(mux(within, window_to.x, mux(before, window_from.x, size.x)));
          shown.set(
            mux(
              within,
              window.start.shown,
              ofBand(({ start }) => start.shown),
            ),
          );
          io.spans.zoom.set(mux(band.eq(BASE).and(within.not()), zoom.x, 0));
          isLast.set(0);
          state.go("loading");
        },
        loading: () => {
          length.set(end.add(x.not()).truncate(length.width));
          const [first, last] = [x, end.sub(1)].map((at) => at.truncate(column.width));
          column.set(mux(inWindow, mux(isLast, length, 0), mux(isLast, last, first)));
          remainder.set(0);
          divisions.set(1);
          m.when(io.spans.zoom.any(), () => state.go("dividing")).otherwise(() => state.go("locating"));
        },
        dividing: () => {
          column.set(cat(column.truncate(column.width - 1), reduced.msb().not()));
          remainder.set(mux(reduced.msb(), partial.truncate(4), reduced.truncate(4)));
          divisions.set(divisions.add(1));
          m.when(divisions.eq(column.width), () => state.go("locating"));
        },
        locating: () => {
          isLast.set(1);
          count.set(word.sub(mux(isLast, count, 0)));
          m.when(isLast, () => state.go("offering")).otherwise(() => {
            address.set(mux(inWindow, row.window, row.band).add(resize(word, addressWidth)));
            bit.set(bits.truncate(4));
            repeat.set(remainder);
            state.go("loading");
          });
        },
        offering: () =>
          m
            .when(io.spans.ready.and(shown), () => state.go("asking"))
            .elseWhen(io.spans.ready, () => state.go("advancing")),
        asking: () => m.when(io.stretches.ready, () => state.go("advancing")),
        advancing: () =>
          m
            .when(end.ne(size.x), () => {
              x.set(end);
              state.go("cutting");
            })
            .otherwise(() => {
              x.set(0);
              y.set(y.add(1));
              state.go("choosing_band");
            }),
      });
    },
  );
}
