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
  pick,
  type Value,
} from "../core/index.js";
import { countdown } from "../lib/counter.js";
import { onlyIf } from "../lib/optional.js";
import { resize } from "../lib/pipeline.js";
import { isPowerOfTwo } from "../lib/powers.js";
import { pixelStream, wordStream } from "../lib/stream.js";
import type { MemoryShape } from "../memory/port.js";
import { isIndexed, type PixelFormat } from "./format.js";

/** Takes the words of each row apart into pixels. One clock passes between rows. */
export function unpack({
  memory,
  format,
  sizeBits,
}: {
  memory: MemoryShape;
  format: PixelFormat;
  sizeBits: number;
}) {
  if (memory.width < format.storedBits || !isPowerOfTwo(memory.width)) {
    throw new DesignError(
      `${format.name} pixels cannot be read from ${memory.width}-bit words`,
      `Give the memory a width that is a power of two, ${format.storedBits} or more.`,
    );
  }
  return module(
    `unpack_${format.name}_${memory.width}_${sizeBits}`,
    {
      /** May change only in reset. */
      row: input({ pan_x: sizeBits, width: sizeBits, ...onlyIf(isIndexed(format), { depth: 2 }) }),
      in: input(wordStream(memory.width)),
      out: output(pixelStream(format.bits)),
    },
    (io, m) => {
      const advance = m.named("advance", io.out.ready.or(io.out.valid.not()));
      const newRow = m.reg("new_row", 1, { reset: 1 });
      const present = m.named("present", io.in.valid.and(newRow.not()));
      const step = m.named("step", advance.and(present));
      const column = countdown(m, "column", { length: io.row.width, load: newRow, step });
      newRow.set(step.and(column.last));

      /** Walks a word in pixels of `2^depth` units. */
      const walk = (units: number, depth: Value): { offset: Value; wordEnds: Value } => {
        const bits = Math.log2(units);
        /** The pixel's lowest unit within the word. */
        const offset = m.reg("offset", bits);
        const within = m.named(
          "low_units",
          constant(units - 1, bits)
            .shl(depth)
            .not(),
        );
        const coming = m.named(
          "coming",
          mux(newRow, resize(io.row.pan_x, bits).shl(depth), offset.or(within).add(1)),
        );
        const moving = m.named("moving", newRow.or(step));
        m.when(moving, () => offset.set(coming));
        // A register, since the queue's counters hang on it.
        return { offset, wordEnds: m.stage("word_ends", coming.or(within).all(), { enable: moving }) };
      };

      let pixel: Value = io.in.data;
      let wordEnds: Value = constant(1, 1);
      if (isIndexed(format)) {
        const place = walk(memory.width, io.row.depth);
        pixel = indexAt(m, io.in.data, place.offset, io.row.depth);
        wordEnds = place.wordEnds;
      } else if (memory.width > format.storedBits) {
        const place = walk(memory.width / format.storedBits, constant(0, 1));
        pixel = pick(place.offset, io.in.data.split(format.storedBits));
        wordEnds = place.wordEnds;
      }
      io.in.ready.set(allOf(advance, newRow.not(), wordEnds.or(column.last)));

      const first = m.reg("first", 1, { reset: 1 });
      m.when(step, () => first.set(0));
      m.when(advance, () => {
        m.registered(io.out.valid, { reset: 0 }).set(present);
        m.registered(io.out.pixel).set(pixel.truncate(format.bits));
        m.registered(io.out.sof).set(first);
        m.registered(io.out.eol).set(column.last);
      });
    },
  );
}

/** The `2^depth` bits at `offset`, which is a multiple of that: so halving the word does the work of a shifter. */
export function indexAt(m: Builder, word: Value, offset: Value, depth: Value): Value {
  const half = (name: string, of: Value, bit: number): Value => {
    const [low, high] = of.split(of.width / 2);
    return m.named(name, mux(offset.bit(bit), high, low));
  };
  const octet = m.named(
    "octet",
    word.width > 8 ? pick(offset.slice(offset.width - 1, 3), word.split(8)) : word,
  );
  const nibble = half("nibble", octet, 2);
  const pair = half("pair", nibble, 1);
  const index = cat(octet.slice(7, 4), nibble.slice(3, 2), pair.bit(1), half("single", pair, 0));
  return index.and(pick(depth, [0x01, 0x03, 0x0f, 0xff]));
}
