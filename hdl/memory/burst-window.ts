import { allOf, anyOf, cat, constant, input, later, module, mux, output } from "../core/index.js";
import { BUS_BYTES, hostBus } from "../lib/bus.js";
import { fifo } from "../lib/fifo.js";
import { moves } from "../lib/stream.js";
import { replyFromMemory, windowBytes } from "./host-window.js";
import { BURST_BITS, BURST_WORDS, memoryPort, type MemoryShape, shapeName } from "./port.js";

/** A burst goes out unfinished once the bus has been quiet for `2^QUIET_BITS - 1` clocks. */
const QUIET_BITS = 3;

/**
 * A `hostWindow` that gathers writes to consecutive addresses into bursts, so that a picture loads at nearly a word a
 * clock. The memory has 16 or 32 bits.
 */
export function burstWindow(shape: MemoryShape) {
  const isHalved = shape.width === 16;
  const ports = {
    bus: input(hostBus(Math.log2(windowBytes(shape) / BUS_BYTES))),
    /** Writes have been taken that are not yet in the memory. */
    busy: output(1),
    memory: output(memoryPort(shape)),
  };
  return module(`burst_window_${shapeName(shape)}`, ports, ({ bus, busy, memory }, m) => {
    const { request, write, reply } = memory;
    const placeBits = BURST_BITS - Number(isHalved);
    const queue = m.instance("queue", fifo(32, 2 * BURST_WORDS), later);
    /** A burst is being gathered. It runs from `first` to `newest`, in words of the bus. */
    const open = m.reg("open", 1, { reset: 0 });
    const first = m.reg("first", bus.address.width);
    const newest = m.reg("newest", placeBits);
    const quiet = m.reg("quiet", QUIET_BITS);
    const waiting = m.reg("waiting", 1, { reset: 0 });
    const sending = m.registered(write.valid, { reset: 0 });

    const place = bus.address.truncate(placeBits);
    const follows = m.named(
      "follows",
      allOf(bus.write, bus.address.shr(placeBits).eq(first.shr(placeBits)), place.eq(newest.plus(1))),
    );
    const closes = m.named("closes", allOf(open, waiting.not(), mux(bus.valid, follows.not(), quiet.all())));
    bus.ready.set(queue.in.ready.and(mux(open, follows, bus.write.or(waiting.not()))));
    const writes = m.named("writes", moves(bus).and(bus.write));
    const reads = m.named("reads", moves(bus).and(bus.write.not()));
    queue.in.valid.set(writes);
    queue.in.data.set(bus.data);
    m.when(writes, () => {
      open.set(1);
      newest.set(place);
      quiet.set(0);
      m.when(open.not(), () => first.set(bus.address));
    }).elseWhen(quiet.all().not(), () => quiet.set(quiet.add(1)));

    m.registered([request.write, request.address, request.length]);
    m.when(closes.or(reads), () => {
      const [address, length] = [
        mux(open, first, bus.address),
        mux(open, newest.sub(first.truncate(placeBits)), 0),
      ];
      open.set(0);
      waiting.set(1);
      request.write.set(open);
      request.address.set(isHalved ? cat(address, constant(0, 1)) : address);
      request.length.set(isHalved ? cat(length, constant(1, 1)) : length);
    });
    request.valid.set(waiting.and(sending.not()));
    busy.set(anyOf(open, waiting, sending));

    /** The words to send after this one. Of two halves, the low one goes while this is odd. */
    const left = m.reg("left", BURST_BITS);
    m.when(moves(request), () => {
      waiting.set(0);
      sending.set(request.write);
      left.set(request.length);
    }).elseWhen(moves(write), () => {
      sending.set(write.last.not());
      left.set(left.sub(1));
    });
    const [low, high] = queue.out.data.split(16);
    write.data.set(isHalved ? mux(left.bit(0), low, high) : queue.out.data);
    write.last.set(left.eq(0));
    queue.out.ready.set(isHalved ? moves(write).and(left.bit(0).not()) : moves(write));

    replyFromMemory(m, bus, reply);
  });
}
