import { allOf, cat, input, module, mux, output } from "../core/index.js";
import { moves, stream } from "./stream.js";

/** `last` marks each packet's last word. */
export const packetStream = (width: number) => stream({ data: width, last: 1 });

/**
 * Lets a packet out only once it is whole, and then without a gap. `depth` is a power of two. If it `waits`, the input
 * stalls while older packets make room. A packet that still finds none is dropped.
 */
export const packetBuffer = (width: number, depth: number, waits: boolean) =>
  module(
    `packet_buffer_${width}x${depth}${waits ? "_waiting" : ""}`,
    {
      in: input(packetStream(width)),
      /** Read with the last word: 0 drops the packet. */
      keep: input(1),
      /** With the last word: there was no room for the packet. */
      overrun: output(1),
      out: output(packetStream(width)),
      /** No whole packet is held. */
      empty: output(1),
    },
    (io, m) => {
      const words = m.memory("words", { width: width + 1, depth, ignoreCollisions: true });
      const bits = words.addressWidth;
      /** Each has a bit for the lap. Packets between `read` and `whole` are complete. */
      const at = m.reg("at", { write: bits + 1, whole: bits + 1, read: bits + 1 }, { reset: 0 });
      const spoiled = m.reg("spoiled", 1, { reset: 0 });
      const full = m.named("full", at.write.eq(at.read.xor(depth)));
      const stored = m.named("stored", at.whole.ne(at.read));
      io.in.ready.set(waits ? full.and(stored).not() : 1);
      io.overrun.set(full.or(spoiled));

      m.when(moves(io.in), () => {
        m.when(full.not(), () => words.write(at.write.truncate(bits), cat(io.in.last, io.in.data)));
        const next = m.named("next", at.write.add(1));
        const kept = m.named("kept", allOf(io.in.last, io.keep, io.overrun.not()));
        spoiled.set(io.overrun.and(io.in.last.not()));
        m.when(kept, () => at.whole.set(next));
        at.write.set(mux(io.overrun.or(io.in.last.and(io.keep.not())), at.whole, next));
      });

      const advance = m.named("advance", io.out.ready.or(io.out.valid.not()));
      const head = m.stage("head", words.read(at.read.truncate(bits)), { enable: advance });
      m.registered(io.out.valid, { reset: 0 });
      m.when(advance, () => {
        io.out.valid.set(stored);
        m.when(stored, () => at.read.set(at.read.add(1)));
      });
      io.out.data.set(head.truncate(width));
      io.out.last.set(head.msb());
      io.empty.set(stored.or(io.out.valid).not());
    },
  );
