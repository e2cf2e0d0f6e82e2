import {
  allOf,
  type Builder,
  cat,
  constant,
  DesignError,
  input,
  module,
  mux,
  output,
  type Signals,
} from "../core/index.js";
import { BUS_BYTES, hostBus, type HostBus } from "../lib/bus.js";
import { moves } from "../lib/stream.js";
import { memoryPort, type MemoryPort, type MemoryShape, shapeName } from "./port.js";

/** The size of a memory's window on the host bus. */
export const windowBytes = ({ width, addressWidth }: MemoryShape): number => (width / 8) * 2 ** addressWidth;

/** Lets the host read and write a memory. Of two 16-bit words, the lower address is the bus's low half. */
export function hostWindow(shape: MemoryShape) {
  if (shape.width !== 16 && shape.width !== 32) {
    throw new DesignError(`the host cannot reach a ${shape.width}-bit memory`, "Use 16 or 32 bits.");
  }
  const isHalved = shape.width === 16;
  const ports = {
    bus: input(hostBus(Math.log2(windowBytes(shape) / BUS_BYTES))),
    memory: output(memoryPort(shape)),
  };
  return module(`host_window_${shapeName(shape)}`, ports, ({ bus, memory }, m) => {
    const { request, write, reply } = memory;
    // The bus holds its request still until it is taken, so nothing of it needs a copy here.
    const asked = m.reg("asked", 1, { reset: 0 });
    const second = isHalved ? m.reg("second", 1, { reset: 0 }) : undefined;
    request.valid.set(bus.valid.and(asked.not()));
    request.write.set(bus.write);
    request.address.set(isHalved ? cat(bus.address, constant(0, 1)) : bus.address);
    request.length.set(isHalved ? 1 : 0);
    write.valid.set(asked.and(bus.write));
    write.data.set(second ? mux(second, bus.data.slice(31, 16), bus.data.truncate(16)) : bus.data);
    write.last.set(second ?? 1);
    bus.ready.set(asked.and(mux(bus.write, allOf(write.ready, write.last), reply.valid.and(reply.last))));

    m.when(bus.ready, () => asked.set(0)).elseWhen(moves(request), () => asked.set(1));
    if (second) m.when(moves(write), () => second.set(second.not()));
    replyFromMemory(m, bus, reply);
  });
}

/** Answers a read of the bus with the one or two words of a memory's reply. */
export function replyFromMemory(
  m: Builder,
  bus: Signals<HostBus>,
  reply: Signals<MemoryPort>["reply"],
): void {
  m.registered(bus.reply.valid, { reset: 0 }).set(reply.valid.and(reply.last));
  const data = m.registered(bus.reply.data);
  m.when(reply.valid, () =>
    data.set(reply.data.width === 16 ? cat(reply.data, data.slice(31, 16)) : reply.data),
  );
}
