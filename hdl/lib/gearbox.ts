import { bitsFor, cat, constant, input, module, mux, output } from "../core/index.js";
import { moves, wordStream } from "./stream.js";

/**
 * Regroups a stream of bytes, the first in the lowest bits. How many go in and come out at a time is set at run time,
 * from 1 up. Bytes above `in_bytes` must be 0, and those above `out_bytes` mean nothing.
 */
export const gearbox = (mostIn: number, mostOut: number) =>
  module(
    `gearbox_${mostIn}_to_${mostOut}`,
    {
      in: input(wordStream(8 * mostIn)),
      in_bytes: input(bitsFor(mostIn)),
      out: output(wordStream(8 * mostOut)),
      out_bytes: input(bitsFor(mostOut)),
    },
    (io, m) => {
      const room = mostIn + mostOut - 1;
      const held = m.reg("held", 8 * room, { reset: 0 });
      const level = m.reg("level", bitsFor(room), { reset: 0 });
      io.out.valid.set(level.ge(io.out_bytes));
      io.out.data.set(held.truncate(8 * mostOut));

      const leaving = m.named("leaving", mux(moves(io.out), io.out_bytes, 0));
      const staying = m.named("staying", level.sub(leaving));
      const kept = m.named("kept", held.shr(cat(leaving, constant(0, 3))));
      io.in.ready.set(staying.lt(mostOut));
      m.when(moves(io.in), () => {
        const place = cat(staying.truncate(bitsFor(mostOut - 1)), constant(0, 3));
        held.set(kept.or(io.in.data.extend(held.width).shl(place)));
        level.set(staying.add(io.in_bytes));
      }).otherwise(() => {
        held.set(kept);
        level.set(staying);
      });
    },
  );
