import { allOf, bitsFor, cat, constant, input, later, module, mux, output } from "../../core/index.js";
import { fifo } from "../../lib/fifo.js";
import { moves, wordStream } from "../../lib/stream.js";
import { BURST_BITS, BURST_WORDS, memoryPort, type MemoryShape, shapeName } from "../../memory/port.js";
import { stretchStream } from "./spans.js";

/** The words that the display reads ahead of the beam. */
export const READ_AHEAD = 256;
/** Bursts that may await their replies at once: a power of two. */
export const DISPLAY_READS = 4;

/** Reads stretches of memory in bursts, with no gap between those of one stretch. */
export const stretchReader = (memory: MemoryShape, sizeBits: number) =>
  module(
    `drawing_reader_${shapeName(memory)}`,
    {
      /** Drops all that is left. `restarting` lasts until the memory has answered what it was asked. */
      restart: input(1),
      restarting: output(1),
      in: input(stretchStream(memory.addressWidth, sizeBits)),
      memory: output(memoryPort(memory)),
      out: output(wordStream(memory.width)),
    },
    (io, m) => {
      const { request, write, reply } = io.memory;
      const restarting = m.registered(io.restarting, { reset: 1 });
      const queue = m.within(m.domain().resetBy(restarting), () =>
        m.instance("queue", fifo(memory.width, READ_AHEAD), { in: later, out: io.out }),
      );
      queue.in.valid.set(reply.valid);
      queue.in.data.set(reply.data);
      for (const signal of [request.write, write.valid, write.data, write.last]) signal.set(0);

      const inFlight = m.reg("in_flight", bitsFor(DISPLAY_READS), { reset: 0 });
      const answered = m.named("answered", reply.valid.and(reply.last));
      const awaited = m.named("awaited", inFlight.add(moves(request)).sub(answered));
      inFlight.set(awaited);
      const hasRoom = m.stage("has_room", queue.level.lt(READ_AHEAD - (DISPLAY_READS + 1) * BURST_WORDS));

      const reading = m.reg("reading", 1, { reset: 0 });
      const address = m.registered(request.address);
      const inBlock = address.truncate(BURST_BITS);
      /** Where the stretch ends, counted from the start of the burst-aligned block that `address` is in. */
      const end = m.named("stretch_end", io.in.count.plus(io.in.address.truncate(BURST_BITS)));
      const blocksLeft = m.reg("blocks_left", end.width - BURST_BITS);
      const endInBlock = m.reg("end_in_block", BURST_BITS);
      const isFinal = m.named("is_final", blocksLeft.eq(0));
      request.length.set(mux(isFinal, endInBlock, BURST_WORDS - 1).sub(inBlock));
      io.in.ready.set(reading.not());
      m.when(reading.not(), () => {
        address.set(io.in.address);
        blocksLeft.set(end.slice(end.width - 1, BURST_BITS));
        endInBlock.set(end.truncate(BURST_BITS));
      }).elseWhen(moves(request), () => {
        address.set(cat(address.slice(address.width - 1, BURST_BITS).add(1), constant(0, BURST_BITS)));
        blocksLeft.set(blocksLeft.sub(1));
      });

      // A request on offer is never withdrawn, so a restart waits for it to be taken.
      const stands = m.named("stands", request.valid.and(request.ready.not()));
      const goesOn = m.named(
        "goes_on",
        restarting.not().and(mux(reading, moves(request).and(isFinal).not(), io.in.valid)),
      );
      reading.set(stands.or(goesOn));
      m.registered(request.valid, { reset: 0 }).set(stands.or(allOf(goesOn, hasRoom, awaited.msb().not())));
      restarting.set(io.restart.or(restarting.and(inFlight.any().or(request.valid))));
    },
  );
