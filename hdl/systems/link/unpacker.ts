import { allOf, connect, input, later, module, mux, output, type Value } from "../../core/index.js";
import { gearbox } from "../../lib/gearbox.js";
import { pixelStream, moves, wordStream } from "../../lib/stream.js";
import { qoiDecoder } from "../../video/qoi.js";
import { itemBytes } from "./modes.js";
import type { LinkOptions } from "./options.js";
import { MODE, WORD_BITS } from "./protocol.js";

/** Takes a packet's body apart into the items of its mode, expanded if they are QOI. Reset it for each packet. */
export const unpacker = (options: LinkOptions) =>
  module(
    "link_unpacker",
    {
      mode: input(3),
      in: input(wordStream(WORD_BITS)),
      /** It can give no pixel until another word comes. */
      hungry: output(1),
      out: output(pixelStream(32)),
    },
    (io, m) => {
      const splitter = m.instance("splitter", gearbox(3, 4), {
        in: io.in,
        in_bytes: 3,
        out_bytes: m.stage("item_bytes", itemBytes(io.mode, 1)),
      });
      let { valid, data }: { valid: Value; data: Value } = splitter.out;
      if (options.qoi) {
        const compressed = m.named("compressed", io.mode.eq(MODE.qoi));
        const decoder = m.instance("decoder", qoiDecoder(), later);
        decoder.in.valid.set(compressed.and(valid));
        decoder.in.data.set(data.truncate(8));
        decoder.out.ready.set(io.out.ready);
        splitter.out.ready.set(mux(compressed, decoder.in.ready, io.out.ready));
        io.hungry.set(allOf(valid.not(), decoder.in.ready, decoder.out.valid.not()));
        [valid, data] = [mux(compressed, decoder.out.valid, valid), mux(compressed, decoder.out.data, data)];
      } else {
        splitter.out.ready.set(io.out.ready);
        io.hungry.set(valid.not());
      }
      const first = m.reg("first", 1, { reset: 1 });
      m.when(moves(io.out), () => first.set(0));
      connect([io.out.valid, io.out.pixel, io.out.sof, io.out.eol], [valid, data, first, 0]);
    },
  );
