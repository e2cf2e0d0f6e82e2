import { DesignError, input, module, output } from "../core/index.js";
import { isPowerOfTwo } from "./powers.js";

/** Gives each word back `clocks` clocks later, from a block RAM. */
export function delayLine(width: number, clocks: number) {
  if (!isPowerOfTwo(clocks) || clocks < 2)
    throw new DesignError(`a delay line cannot be ${clocks} clocks long`, "Give a power of two, 2 or more.");
  return module(
    `delay_line_${width}x${clocks}`,
    {
      in: input(width),
      out: output(width),
      /** Low after reset, until the first word comes out. */
      filled: output(1),
    },
    (io, m) => {
      const words = m.memory("words", { width, depth: clocks, ignoreCollisions: true });
      const newest = m.reg("newest", words.addressWidth, { reset: 0 });
      const oldest = m.named("oldest", newest.add(1));
      newest.set(oldest);
      words.write(newest, io.in);
      m.registered(io.out).set(words.read(oldest));
      m.registered(io.filled, { reset: 0 }).set(io.filled.or(newest.all()));
    },
  );
}
