import { allOf, anyOf, cat, connect, constant, input, module, output } from "../core/index.js";
import { countdown, countUp } from "../lib/counter.js";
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
        "gathering",
        "asking",
        "advancing",
        "finishing",
        "settling",
      ]);
      const address = m.registered(request.address);
      const nextRow = m.reg("next_row", memory.addressWidth);
      /** The pixels gathered for this burst, leaving out the one that closes it. */
      const gathered = m.reg("gathered", GATHER_BITS);
      /** The frame's first pixel has yet to be taken, so its mark is no surprise. */
      const fresh = m.reg("fresh", 1);
      request.valid.set(state.is("asking"));
      request.write.set(1);
      request.length.set(gathered.extend(BURST_BITS));

      /** A new frame has begun early. A spare copy of its first pixel closes the open burst. */
      const cutShort = m.named("cut_short", io.in.sof.and(fresh.not()));
      const atBoundary = gathered.eq(address.truncate(GATHER_BITS).not());
      const closes = m.named("closes", anyOf(atBoundary, io.in.eol, cutShort));
      const room = m.wire("room", 1);
      const offered = {
        valid: state.is("gathering").and(io.in.valid),
        ready: room,
        data: io.in.pixel,
        last: closes,
      };
      const { out } = through(m, "queue", (width) => fifo(width, GATHER), offered);
      connect(write, { ...out, data: out.data.extend(memory.width) });
      const push = m.named("push", moves(offered));
      /** What the burst ends, besides itself. */
      const ended = m.stage("ended", { row: io.in.eol, early: cutShort }, { enable: state.is("gathering") });
      const row = countdown(m, "row", {
        length: io.height,
        load: state.is("waiting"),
        step: state.is("advancing").and(ended.row),
      });
      io.in.ready.set(
        anyOf(
          allOf(state.is("gathering"), room, cutShort.not()),
          state.is("dropping"),
          state.is("waiting").and(io.in.sof.not()),
        ),
      );

      const beginning = m.named("beginning", state.is("beginning"));
      m.when(beginning, () => address.set(nextRow)).elseWhen(state.is("advancing"), () => {
        const block = address.slice(address.width - 1, GATHER_BITS);
        address.set(cat(countUp(block, beginning), constant(0, GATHER_BITS)));
      });
      m.when(state.is("beginning", "advancing"), () => gathered.set(0)).elseWhen(push.and(closes.not()), () =>
        gathered.set(gathered.add(1)),
      );
      m.when(push, () => fresh.set(0));

      m.registered(io.stored, { reset: 0 }).set(
        allOf(state.is("finishing"), write.valid.not(), ended.early.not()),
      );
      io.refused.set(state.is("dropping"));
      io.busy.set(state.is("waiting").not());
      state.on({
        waiting: () => {
          nextRow.set(io.address);
          fresh.set(1);
          m.when(io.in.valid.and(io.in.sof), () =>
            m.when(io.accept, () => state.go("beginning")).otherwise(() => state.go("dropping")),
          );
        },
        dropping: () => state.go("waiting"),
        beginning: () => {
          nextRow.set(nextRow.add(io.stride));
          state.go("gathering");
        },
        gathering: () => m.when(push.and(closes), () => state.go("asking")),
        asking: () => m.when(request.ready, () => state.go("advancing")),
        advancing: () =>
          m
            .when(ended.early.or(ended.row.and(row.last)), () => state.go("finishing"))
            .elseWhen(ended.row, () => state.go("beginning"))
            .otherwise(() => state.go("gathering")),
        finishing: () => m.when(write.valid.not(), () => state.go("settling")),
        settling: () => m.when(io.stored.not(), () => state.go("waiting")),
      });
    },
  );
