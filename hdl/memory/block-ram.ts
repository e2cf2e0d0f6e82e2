import { allOf, type Builder, input, module, type Signals, type Value } from "../core/index.js";
import { moves } from "../lib/stream.js";
import { walkBurst } from "./burst.js";
import { memoryPort, type MemoryPort, shapeFor } from "./port.js";

/** Walks each burst a word a clock, and answers a read a clock later. The caller stores and gives the words. */
export function serveBursts(
  m: Builder,
  { request, write, reply }: Signals<MemoryPort>,
): { address: Value; reading: Value } {
  const address = m.reg("address", request.address.width);
  const reading = m.reg("reading", 1, { reset: 0 });
  const writing = m.registered(write.ready, { reset: 0 });
  const step = m.named("step", reading.or(moves(write)));
  const last = walkBurst(m, address, request, { load: request.ready, step });
  request.ready.set(allOf(reading.not(), writing.not()).or(step.and(last)));

  m.when(request.ready, () => {
    reading.set(request.valid.and(request.write.not()));
    writing.set(request.valid.and(request.write));
  });

  m.registered(reply.valid, { reset: 0 }).set(reading);
  m.registered(reply.last).set(last);
  return { address, reading };
}

/**
 * A single-port memory: one address, and one read or one write a clock. Bursts follow each other with no gap.
 * Its size is rounded up to a power of two.
 */
export const blockRam = (width: number, words: number) =>
  module(
    `block_ram_${width}x${words}`,
    { port: input(memoryPort(shapeFor(width, words))) },
    ({ port }, m) => {
      const { request, write, reply } = port;
      const cells = m.memory("cells", { width, depth: 2 ** request.address.width });
      const { address, reading } = serveBursts(m, port);
      m.registered(reply.data);
      m.when(moves(write), () => cells.write(address, write.data)).elseWhen(reading, () =>
        reply.data.set(cells.read(address)),
      );
    },
  );

/** Gives a client a block RAM as large as its addresses reach. */
export function attachBlockRam(m: Builder, name: string, port: Signals<MemoryPort>): void {
  m.instance(name, blockRam(port.write.data.width, 2 ** port.request.address.width), { port });
}
