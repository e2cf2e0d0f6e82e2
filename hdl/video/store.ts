import { allOf, anyOf, cat, connect, constant, input, module, mux, output } from "../core/index.js";
import { countdown } from "../lib/counter.js";
import { fifo } from "../lib/fifo.js";
import { moves, pixelStream, through } from "../lib/stream.js";
import { BURST_BITS, memoryPort, type MemoryShape, shapeName } from "../memory/port.js";

export interface StoreOptions {
  readonly memory: MemoryShape;
  /** Bits in a pixel. Each takes one word. */
  readonly bits: number;
  /** Bits in a height. */
  readonly sizeBits: number;
}

const GATHER_BITS = 3;
const GATHER = 2 ** GATHER_BITS;

/**
 * Writes frames to memory. Pixels gather in a queue of eight and go out as a burst. A frame is stored whole or not at
 * all, and one that is cut short does no harm to the next.
 */
export const store = ({ memory, bits, sizeBits }: StoreOptions) =>
  module(
    `store_${bits}_${shapeName(memory)}_${sizeBits}`,
    {
      /** `address`, `height` and `accept` are read as a frame begins. */
      address: input(memory.addressWidth),
      stride: input(memory.addressWidth),
      height: input(sizeBits),
      accept: input(1),
      /** A pulse once the memory has taken a frame's last pixel. The next frame is not looked at for two clocks more. */
      stored: output(1),
      /** A pulse for each frame that is not accepted. */
      refused: output(1),
      /** Part of a frame has been taken and is not yet in the memory. */
      busy: output(1),
      in: input(pixelStream(bits)),
      memory: output(memoryPort(memory)),
    },
    (io, m) => {
      const { request, write } = io.memory;
      const state = m.machine("state", [
        "waiting",
        "dropping",
        "beginning",
        "storing",
        "finishing",
        "settling",
      ]);
      const address = m.reg("next_address", memory.addressWidth);
      const nextRow = m.reg("next_row", memory.addressWidth);
      /** The pixels gathered for the next burst. */
      const gathered = m.reg("gathered", GATHER_BITS, { reset: 0 });
      /** The frame's first pixel has yet to be taken, so its mark is no surprise. */
      const fresh = m.reg("fresh", 1);
      m.registered(request.valid, { reset: 0 });
      request.write.set(1);

      /** A new frame has begun early. A spare copy of its first pixel closes the open burst. */
      const cutShort = m.named("cut_short", io.in.sof.and(fresh.not()));
      const closes = m.named("closes", anyOf(address.truncate(GATHER_BITS).all(), io.in.eol, cutShort));
      const mayPush = m.named("may_push", state.is("storing").and(request.valid.and(closes).not()));
      const room = m.wire("room", 1);
      const gathering = { valid: mayPush.and(io.in.valid), ready: room, data: io.in.pixel, last: closes };
      const { out } = through(m, "queue", (width) => fifo(width, GATHER), gathering);
      connect(write, { ...out, data: out.data.extend(memory.width) });
      const push = m.named("push", moves(gathering));
      const rowEnds = m.named("row_ends", push.and(io.in.eol));
      const row = countdown(m, "row", { length: io.height, load: state.is("waiting"), step: rowEnds });
      io.in.ready.set(
        anyOf(
          allOf(mayPush, room, cutShort.not()),
          state.is("dropping"),
          state.is("waiting").and(io.in.sof.not()),
        ),
      );

      m.when(request.ready, () => request.valid.set(0));
      m.when(push, () => {
        gathered.set(mux(closes, 0, gathered.add(1)));
        fresh.set(0);
        address.set(mux(io.in.eol, nextRow, address.add(1)));
        m.when(closes, () => request.valid.set(1));
      });
      m.when(rowEnds.or(state.is("beginning")), () => nextRow.set(nextRow.add(io.stride)));
      m.when(request.valid.not(), () => {
        const start = address.truncate(GATHER_BITS).sub(gathered);
        m.registered(request.address).set(cat(address.slice(address.width - 1, GATHER_BITS), start));
      });
      request.length.set(
        cat(
          constant(0, BURST_BITS - GATHER_BITS),
          m.stage("length", gathered, { enable: request.valid.not() }),
        ),
      );

      const drained = m.named("drained", request.valid.or(write.valid).not());
      m.registered(io.stored, { reset: 0 }).set(state.is("finishing").and(drained));
      io.refused.set(state.is("dropping"));
      io.busy.set(state.is("waiting").not());
      state.on({
        waiting: () => {
          address.set(io.address);
          nextRow.set(io.address);
          fresh.set(1);
          m.when(io.in.valid.and(io.in.sof), () =>
            m.when(io.accept, () => state.go("beginning")).otherwise(() => state.go("dropping")),
          );
        },
        dropping: () => state.go("waiting"),
        beginning: () => state.go("storing"),
        storing: () =>
          m
            .when(push.and(cutShort), () => state.go("waiting"))
            .elseWhen(rowEnds.and(row.last), () => state.go("finishing")),
        finishing: () => m.when(drained, () => state.go("settling")),
        settling: () => m.when(io.stored.not(), () => state.go("waiting")),
      });
    },
  );
