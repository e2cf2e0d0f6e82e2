import { allOf, anyOf, cat, connect, input, module, output } from "../core/index.js";
import { fifo } from "../lib/fifo.js";
import { onlyIf } from "../lib/optional.js";
import { moves, stream } from "../lib/stream.js";
import { maskedName, maskedPort, type MaskedShape, maskOf } from "./masked-ram.js";
import { BURST_BITS, BURST_WORDS } from "./port.js";

/**
 * Takes a read or a write of one word each clock, and keeps their order. While the memory is busy, those of one kind at
 * rising addresses grow into a burst.
 */
export const coalesce = (shape: MaskedShape) =>
  module(
    `coalesce_${maskedName(shape)}`,
    {
      in: input(stream({ write: 1, address: shape.addressWidth, data: shape.width, ...maskOf(shape) })),
      reply: output({ valid: 1, data: shape.width }),
      /** The memory has not yet taken all that came in. */
      busy: output(1),
      memory: output(maskedPort(shape)),
    },
    (io, m) => {
      const { request, write, reply } = io.memory;
      const payload = shape.masked === true ? cat(io.in.mask, io.in.data) : io.in.data;
      const growing = m.reg("growing", 1, { reset: 0 });
      /** The burst that is growing. It keeps its newest word until it is known whether that is the last. */
      const run = m.reg("run", {
        write: 1,
        address: shape.addressWidth,
        length: BURST_BITS,
        next: BURST_BITS + 1,
        newest: payload.width,
      });
      const room = m.wire("room", 1);
      const free = m.named("free", request.ready.or(request.valid.not()));
      const closes = m.named("closes", allOf(growing, free, room));
      const inBlock = io.in.address.truncate(BURST_BITS);
      const continues = m.named(
        "continues",
        allOf(
          io.in.write.eq(run.write),
          io.in.address.shr(BURST_BITS).eq(run.address.shr(BURST_BITS)),
          run.next.eq(inBlock),
        ),
      );
      io.in.ready.set(growing.not().or(room.and(free.or(continues))));
      const takes = m.named("takes", moves(io.in));

      const words = m.instance("words", fifo(payload.width + 1, 2 * BURST_WORDS), {
        in: { valid: allOf(growing, run.write, free.or(takes)), ready: room, data: cat(free, run.newest) },
      });
      connect(write, {
        valid: words.out.valid,
        ready: words.out.ready,
        data: words.out.data.truncate(shape.width),
        ...onlyIf(shape.masked === true, {
          mask: words.out.data.slice(payload.width - 1, payload.width - shape.width),
        }),
        last: words.out.data.msb(),
      });

      growing.set(takes.or(growing.and(closes.not())));
      m.when(takes, () => {
        run.newest.set(payload);
        run.next.set(inBlock.plus(1));
        run.length.set(run.length.add(1));
      });
      m.when(growing.not().or(closes), () => {
        run.write.set(io.in.write);
        run.address.set(io.in.address);
        run.length.set(0);
      });
      m.when(free, () => {
        m.registered(request.valid, { reset: 0 }).set(closes);
        m.registered(request.write).set(run.write);
        m.registered(request.address).set(run.address);
        m.registered(request.length).set(run.length);
      });
      connect(io.reply, { valid: reply.valid, data: reply.data });
      io.busy.set(anyOf(growing, request.valid, words.level.any()));
    },
  );
