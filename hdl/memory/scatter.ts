import { allOf, connect, input, later, module, mux, output } from "../core/index.js";
import { fifo } from "../lib/fifo.js";
import { moves, skidBuffer, stream, through } from "../lib/stream.js";
import { BURST_BITS, BURST_WORDS, memoryPort, type MemoryShape, shapeName } from "./port.js";

/** Writes words to any addresses, in order. Neighbours are gathered into bursts, and it takes a word a clock. */
export const scatter = (memory: MemoryShape, bits = memory.width) =>
  module(
    `scatter_${bits}_${shapeName(memory)}`,
    {
      in: input(stream({ address: memory.addressWidth, data: bits })),
      /** No more words are coming for now, so do not wait for any. */
      flush: input(1),
      /** Begin no burst. */
      hold: input(1),
      memory: output(memoryPort(memory)),
    },
    (io, m) => {
      const { request, write } = io.memory;
      const words = m.instance("words", fifo(bits, 4 * BURST_WORDS), later);
      const room = m.wire("room", 1);
      const gathering = m.reg("gathering", 1, { reset: 0 });
      /** The open burst: its first address, and the low bits of its last. */
      const first = m.reg("first", memory.addressWidth);
      const newest = m.reg("newest", BURST_BITS);
      const place = io.in.address.truncate(BURST_BITS);
      const follows = m.named(
        "follows",
        allOf(gathering, io.in.address.shr(BURST_BITS).eq(first.shr(BURST_BITS)), place.eq(newest.plus(1))),
      );
      io.in.ready.set(words.in.ready.and(room));
      const push = m.named("push", moves(io.in));
      words.in.valid.set(push);
      words.in.data.set(io.in.data);

      const closes = m.named("closes", allOf(gathering, room, mux(push, follows.not(), io.flush)));
      m.when(push, () => {
        gathering.set(1);
        newest.set(place);
        m.when(follows.not(), () => first.set(io.in.address));
      }).elseWhen(closes, () => gathering.set(0));
      const length = newest.sub(first.truncate(BURST_BITS));
      const closed = through(m, "closed", skidBuffer, {
        valid: closes,
        ready: room,
        address: first,
        length,
      }).out;

      const state = m.machine("state", ["waiting", "asking", "writing"]);
      const left = m.reg("left", BURST_BITS);
      request.valid.set(state.is("asking"));
      request.write.set(1);
      connect([request.address, request.length], [closed.address, closed.length]);
      closed.ready.set(moves(request));
      write.valid.set(state.is("writing").and(words.out.valid));
      write.data.set(words.out.data.extend(memory.width));
      write.last.set(left.eq(0));
      words.out.ready.set(state.is("writing").and(write.ready));
      const mayAsk = m.named("may_ask", closed.valid.and(io.hold.not()));
      state.on({
        waiting: () => m.when(mayAsk, () => state.go("asking")),
        asking: () => {
          left.set(closed.length);
          m.when(request.ready, () => state.go("writing"));
        },
        writing: () =>
          m.when(moves(write), () => {
            left.set(left.sub(1));
            m.when(write.last.and(mayAsk), () => state.go("asking")).elseWhen(write.last, () =>
              state.go("waiting"),
            );
          }),
      });
    },
  );
