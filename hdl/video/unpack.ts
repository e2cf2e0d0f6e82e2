import { constant, input, module, output, pick, type Value } from "../core/index.js";
import { countdown } from "../lib/counter.js";
import { onlyIf } from "../lib/optional.js";
import { resize } from "../lib/pipeline.js";
import { pixelStream, wordStream } from "../lib/stream.js";
import type { MemoryShape } from "../memory/port.js";
import { isIndexed, type PixelFormat } from "./format.js";

/** Takes the words of each row apart into pixels. */
export function unpack({
  memory,
  format,
  sizeBits,
}: {
  memory: MemoryShape;
  format: PixelFormat;
  sizeBits: number;
}) {
  return module(
    `unpack_${format.name}_${memory.width}_${sizeBits}`,
    {
      /** May change only in reset. */
      row: input({ pan_x: sizeBits, width: sizeBits, ...onlyIf(isIndexed(format), { depth: 2 }) }),
      in: input(wordStream(memory.width)),
      out: output(pixelStream(format.bits)),
    },
    (io, m) => {
      const { reset } = m.domain();
      const advance = m.named("advance", io.out.ready.or(io.out.valid.not()));
      const step = m.named("step", advance.and(io.in.valid));
      const nextRow = m.wire("next_row", 1);
      const column = countdown(m, "column", { length: io.row.width, load: nextRow, step });
      nextRow.set(reset.or(step.and(column.last)));

      let pixel: Value = io.in.data.truncate(format.bits);
      let wordEnds: Value = constant(1, 1);
      if (memory.width > format.storedBits) {
        const offsetBits = Math.log2(memory.width);
        const depth = isIndexed(format) ? io.row.depth : Math.log2(format.storedBits);
        const size = m.stage("pixel_bits", constant(1, offsetBits).shl(depth));
        /** The pixel's lowest bit within the word. */
        const offset = m.reg("offset", offsetBits);
        m.when(nextRow, () => offset.set(resize(io.row.pan_x, offsetBits).shl(depth))).elseWhen(step, () =>
          offset.set(offset.add(size)),
        );
        wordEnds = m.named("word_ends", offset.or(m.stage("low_bits", size.sub(1))).all());
        pixel = m.named("aligned", io.in.data.shr(offset)).truncate(format.bits);
        if (isIndexed(format)) pixel = pixel.and(pick(io.row.depth, [0x01, 0x03, 0x0f, 0xff]));
      }
      io.in.ready.set(advance.and(wordEnds.or(column.last)));

      const first = m.reg("first", 1, { reset: 1 });
      m.when(step, () => first.set(0));
      m.when(advance, () => {
        m.registered(io.out.valid, { reset: 0 }).set(io.in.valid);
        m.registered(io.out.pixel).set(pixel);
        m.registered(io.out.sof).set(first);
        m.registered(io.out.eol).set(column.last);
      });
    },
  );
}
