// Two steps on the way to memory that need no line buffer.
import { cat, connect, input, module, mux, output, signed } from "../../core/index.js";
import { moves, pixelStream } from "../../lib/stream.js";

/** Keeps `size` of each frame's `source` rows: row `floor(y * source / size)` for each `y`. */
export const dropRows = (bits: number, sizeBits: number) =>
  module(
    `drop_rows_${bits}_${sizeBits}`,
    {
      source: input(sizeBits),
      size: input(sizeBits),
      in: input(pixelStream(bits)),
      out: output(pixelStream(bits)),
    },
    (io, m) => {
      const after = m.stage("after", { kept: io.source.minus(io.size), dropped: io.size.toSigned().neg() });
      /** From the end of this row to the next place that is sampled, in `size`ths of a row. */
      const ahead = m.reg("ahead", signed(sizeBits + 1));
      const now = m.named("now", mux(io.in.sof, after.dropped, ahead));
      const kept = m.named("kept", io.in.sof.or(ahead.msb()));
      m.when(moves(io.in), () =>
        ahead.set(mux(io.in.eol, now.add(mux(kept, after.kept, after.dropped)), now)),
      );
      io.in.ready.set(io.out.ready.or(kept.not()));
      io.out.valid.set(io.in.valid.and(kept));
      connect([io.out.pixel, io.out.sof, io.out.eol], [io.in.pixel, io.in.sof, io.in.eol]);
    },
  );

/** Joins each line's pixels two by two, the first in the low half. An odd last pixel fills both halves. */
export const pairPixels = (bits: number) =>
  module(
    `pair_pixels_${bits}`,
    { in: input(pixelStream(bits)), out: output(pixelStream(2 * bits)) },
    (io, m) => {
      const second = m.reg("second", 1, { reset: 0 });
      const first = m.stage("first", { pixel: io.in.pixel, sof: io.in.sof }, { enable: second.not() });
      const completes = m.named("completes", second.or(io.in.eol));
      m.when(moves(io.in), () => second.set(completes.not()));
      io.in.ready.set(io.out.ready.or(completes.not()));
      io.out.valid.set(io.in.valid.and(completes));
      io.out.pixel.set(cat(io.in.pixel, mux(second, first.pixel, io.in.pixel)));
      io.out.sof.set(mux(second, first.sof, io.in.sof));
      io.out.eol.set(io.in.eol);
    },
  );
