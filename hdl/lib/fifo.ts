import { bitsFor, DesignError, input, module, mux, output } from "../core/index.js";
import { following } from "./counter.js";
import { moves, wordStream } from "./stream.js";

/**
 * A first-in, first-out queue on one clock. A word comes out two clocks after it goes in, so a depth of 3 or more
 * carries a word every clock.
 */
export function fifo(width: number, depth: number) {
  if (!(depth >= 2)) throw new DesignError(`a FIFO cannot hold ${depth} words`, "Give a depth of 2 or more.");
  return module(
    `fifo_${width}x${depth}`,
    {
      in: input(wordStream(width)),
      out: output(wordStream(width)),
      /** The words held, the one on offer included. */
      level: output(bitsFor(depth)),
    },
    (io, m) => {
      const words = m.memory("words", { width, depth, ignoreCollisions: true });
      const writeAddress = m.reg("write_address", words.addressWidth, { reset: 0 });
      const readAddress = m.reg("read_address", words.addressWidth, { reset: 0 });
      m.registered(io.level, { reset: 0 });
      m.registered(io.in.ready, { reset: 1 });
      m.registered(io.out.valid, { reset: 0 });
      m.registered(io.out.data);

      const push = m.named("push", moves(io.in));
      const pop = m.named("pop", moves(io.out));
      /** The memory never fills, as the output holds a word too, so equal addresses mean that it is empty. */
      const stored = m.named("stored", writeAddress.ne(readAddress));
      const advance = m.named("advance", io.out.ready.or(io.out.valid.not()));

      m.when(push, () => {
        words.write(writeAddress, io.in.data);
        writeAddress.set(following(writeAddress, depth));
      });
      m.when(advance, () => {
        io.out.data.set(words.read(readAddress));
        io.out.valid.set(stored);
        m.when(stored, () => readAddress.set(following(readAddress, depth)));
      });
      m.when(push.ne(pop), () => {
        io.level.set(io.level.add(mux(pop, 2 ** io.level.width - 1, 1)));
        io.in.ready.set(pop.or(io.level.ne(depth - 1)));
      });
    },
  );
}
