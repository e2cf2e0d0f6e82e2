import { array, bitsFor, cat, input, module, mux, output } from "../core/index.js";
import { delay } from "../lib/pipeline.js";

export const GAMMA_ENTRIES = 256;
export const SAMPLE_BITS = 16;
export const LEVEL_BITS = 14;
export const GAMMA_LATENCY = 5;

/**
 * Turns three 16-bit samples into 14-bit levels, five enabled clocks later, between the two nearest of a table's 256
 * entries. Even and odd entries lie in two memories, so that both neighbours are read at once.
 */
export const gamma = (tables: number) =>
  module(
    `gamma_${tables}`,
    {
      /** The table to read or write. */
      number: input(bitsFor(tables - 1)),
      write: input({ valid: 1, entry: 8, level: LEVEL_BITS }),
      enable: input(1),
      in: input(array(3, SAMPLE_BITS)),
      out: output(array(3, LEVEL_BITS)),
    },
    ({ number, write, enable, in: samples, out }, m) => {
      const depth = (2 ** number.width * GAMMA_ENTRIES) / 2;
      const [even, odd] = ["even", "odd"].map((name, parity) => {
        const half = m.memory(name, { width: LEVEL_BITS, depth, ignoreCollisions: true });
        m.when(write.valid.and(write.entry.bit(0).eq(parity)), () =>
          half.write(cat(number, write.entry.slice(7, 1)), write.level),
        );
        return half;
      });
      samples.forEach((sample, channel) => {
        const name = (part: string): string => `${part}_${channel}`;
        /** White lands on entry 255 exactly, so the entry after it never counts. */
        const position = m.stage(name("position"), sample.sub(sample.shr(8)), { enable });
        const [fraction, entry] = position.split(8);
        const pair = entry.slice(7, 1);
        const read = m.stage(
          name("read"),
          {
            even: even.read(cat(number, pair.add(entry.bit(0)))),
            odd: odd.read(cat(number, pair)),
            from_odd: entry.bit(0),
            fraction,
          },
          { enable },
        );
        const [low, high] = [
          mux(read.from_odd, read.odd, read.even),
          mux(read.from_odd, read.even, read.odd),
        ];
        const span = m.stage(name("span"), { rise: high.minus(low), fraction: read.fraction }, { enable });
        const product = m.stage(name("product"), span.rise.times(span.fraction.toSigned()), { enable });
        const share = m.named(name("share"), product.add(128)).slice(LEVEL_BITS + 7, 8);
        const base = delay(m, name("base"), low, 2, { enable });
        m.when(enable, () => m.registered(out[channel]).set(base.add(share)));
      });
    },
  );
