import { allOf, constant, input, module, mux, output } from "../../core/index.js";
import { wordStream } from "../../lib/stream.js";
import { indexAt } from "../../video/unpack.js";
import { WORD_DEPTH } from "./locate.js";
import { WORD } from "./pattern.js";
import { spanStream } from "./spans.js";

/** The programmable shift register: it turns words into pixels of any depth and zoom, as each span says. */
export const shifter = (sizeBits: number) =>
  module(
    `drawing_shifter_${sizeBits}`,
    {
      /** The beam is in the picture. */
      active: input(1),
      spans: input(spanStream(sizeBits)),
      words: input(wordStream(WORD)),
      /** A clock after `active`. `starved`: the pixel did not come in time, nor will any until a reset. */
      out: output({ shown: 1, starved: 1, is_direct: 1, index: 8, word: WORD }),
    },
    (io, m) => {
      const { valid, ready, ...coming } = io.spans;
      const loaded = m.reg("loaded", 1, { reset: 0 });
      const span = m.stage(
        "span",
        { shown: coming.shown, depth: coming.depth, zoom: coming.zoom },
        { enable: ready },
      );
      const left = m.reg("left", coming.length.width);
      const bit = m.reg("low_bit", 4);
      const repeat = m.reg("repeats", 4);

      const spanEnds = m.named("span_ends", left.eq(0));
      const pixelEnds = m.named("pixel_ends", repeat.eq(span.zoom));
      const following = m.named("following", bit.plus(constant(1, 5).shl(span.depth)));
      ready.set(loaded.not().or(io.active.and(spanEnds)));
      io.words.ready.set(allOf(io.active, loaded, span.shown, spanEnds.or(pixelEnds.and(following.bit(4)))));
      m.when(ready, () => {
        loaded.set(valid);
        left.set(coming.length);
        bit.set(coming.bit);
        repeat.set(coming.repeat);
      }).elseWhen(io.active, () => {
        left.set(left.sub(1));
        repeat.set(mux(pixelEnds, 0, repeat.add(1)));
        m.when(pixelEnds, () => bit.set(following.truncate(4)));
      });

      const late = m.reg("late", 1, { reset: 0 });
      const lacks = m.named("lacks", loaded.not().or(span.shown.and(io.words.valid.not())));
      late.set(late.or(io.active.and(lacks)));
      const out = m.registered(io.out);
      out.starved.set(late.or(lacks));
      out.shown.set(span.shown);
      out.is_direct.set(span.depth.ge(WORD_DEPTH));
      out.index.set(indexAt(m, io.words.data, bit, span.depth.truncate(2)));
      out.word.set(io.words.data);
    },
  );
