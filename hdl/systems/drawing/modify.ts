import {
  allOf,
  anyOf,
  array,
  bitsFor,
  type Builder,
  cat,
  input,
  later,
  module,
  mux,
  output,
  pick,
  type Signals,
  type Value,
} from "../../core/index.js";
import { fifo } from "../../lib/fifo.js";
import { resize } from "../../lib/pipeline.js";
import { moves, stream, through } from "../../lib/stream.js";
import { coalesce } from "../../memory/coalesce.js";
import { maskedName, maskedPort, type MaskedShape } from "../../memory/masked-ram.js";
import { WORD_DEPTH } from "./locate.js";
import { WORD } from "./pattern.js";

/** Changes that may wait for their words at once: a power of two. */
export const IN_FLIGHT = 8;
/** Addresses that agree in this many low bits are taken for the same word, which at worst costs time. */
const TAG_BITS = 10;

export const colors = { cl0: WORD, cl1: WORD, ccmp: WORD, edg: WORD };

const operation = {
  /** Replace, OR, AND, XOR; then replace if the pixel = CCMP, != CCMP, < the colour, > the colour. */
  opm: 3,
  depth: 3,
  /** The colour is the pixel that was last read. */
  copies: 1,
  /** An open pixel has the edge colour, rather than any other. */
  interior: 1,
};

/** `open`: PAINT may cover the pixel. */
export const readings = stream({ data: WORD, open: 1 });

/** A word with the one pixel that `alone` has in every place. */
function everywhere(m: Builder, alone: Value, depth: Value): Value {
  let word = alone;
  for (let level = WORD_DEPTH - 1; level >= 0; level--) {
    const parts = word.split(2 ** level);
    const swapped = cat(parts.map((_, index) => parts[index ^ 1]).reverse());
    word = m.named(`every_${2 ** level}`, word.or(mux(depth.le(level), swapped, 0)));
  }
  return word;
}

function operate(m: Builder, opm: Value, old: Value, color: Value, mask: Value, ccmp: Value): Value {
  const pixel = old.and(mask);
  const equal = m.named(
    "equal",
    old
      .xor(mux(opm.bit(1), color, ccmp))
      .and(mask)
      .eq(0),
  );
  const less = m.named("less", pixel.lt(color.and(mask)));
  const holds = m.named("holds", pick(opm.truncate(2), [equal, equal.not(), less, less.or(equal).not()]));
  const combined = pick(mux(opm.msb(), 0, opm.truncate(2)), [
    color,
    old.or(color),
    old.and(color),
    old.xor(color),
  ]);
  const changes = m.named("changes", mux(opm.msb().and(holds.not()), 0, mask));
  return m.named("changed", old.and(changes.not()).or(combined.and(changes)));
}

/**
 * Changes or reads the masked bits of words, as if one after another. Reads run ahead of the writes, except that of a
 * word which is about to change. A word is not read to be replaced whole, nor in part if the memory takes masks.
 */
export const modify = (memory: MaskedShape) =>
  module(
    `drawing_modify_${maskedName(memory)}`,
    {
      /** These two may change only while it is not busy. */
      operation: input(operation),
      colors: input(colors),
      in: input(stream({ address: memory.addressWidth, mask: WORD, data: WORD, reads: 1 })),
      /** What was read, unless it is being copied. */
      out: output(readings),
      /** Drops all that has not gone to the memory. Hold it until `busy` falls. */
      cancel: input(1),
      busy: output(1),
      memory: output(maskedPort(memory)),
    },
    (io, m) => {
      const { opm, depth, copies, interior } = io.operation;
      const isMasked = memory.masked === true;
      const port = m.instance("port", coalesce(memory), {
        in: later,
        memory: io.memory,
      });
      const awaited = m.reg("awaited", bitsFor(IN_FLIGHT), { reset: 0 });
      const asks = m.named("asks", moves(port.in).and(port.in.write.not()));
      m.when(asks.ne(port.reply.valid), () => awaited.set(awaited.add(mux(asks, 1, 2 ** awaited.width - 1))));

      m.within(m.domain().resetBy(io.cancel), () => {
        const { valid, ready, ...change } = io.in;
        const fetches = m.named(
          "fetches",
          anyOf(change.reads, opm.any(), isMasked ? false : change.mask.all().not()),
        );
        const room = m.wire("room", 1);
        const pending = through(m, "pending", (width) => fifo(width, IN_FLIGHT), {
          valid: moves(io.in),
          ready: room,
          ...change,
          fetches,
        });
        const head = pending.out;
        const words = m.instance("words", fifo(WORD, IN_FLIGHT), later);
        words.in.valid.set(port.reply.valid);
        words.in.data.set(port.reply.data);
        words.out.ready.set(moves(head).and(head.fetches));

        const isDue = m.named("is_due", head.valid.and(head.fetches.not().or(words.out.valid)));
        const writes = m.named("writes", isDue.and(head.reads.not()));
        const mayAsk = m.named("may_ask", room.and(changesSoon(m, io.in, moves(head)).not()));
        ready.set(mux(fetches, allOf(mayAsk, writes.not(), port.in.ready), room));
        head.ready.set(isDue.and(mux(head.reads, copies.or(io.out.ready), port.in.ready)));

        const old = words.out.data;
        const copied = m.stage("copied", everywhere(m, old.and(head.mask), depth), {
          enable: isDue.and(head.reads),
        });
        const color = m.named("color", mux(copies, copied, head.data));
        port.in.valid.set(writes.or(allOf(valid, fetches, mayAsk)));
        port.in.write.set(writes);
        if (isMasked) port.in.mask.set(head.mask);
        port.in.address.set(mux(writes, head.address, change.address));
        port.in.data.set(operate(m, opm, old, color, head.mask, io.colors.ccmp));

        const is = (name: keyof typeof colors): Value =>
          m.named(`is_${name}`, old.xor(io.colors[name]).and(head.mask).eq(0));
        io.out.valid.set(allOf(isDue, head.reads, copies.not()));
        io.out.data.set(old);
        io.out.open.set(allOf(is("cl0").not(), is("cl1").not(), is("edg").eq(interior)));
        io.busy.set(anyOf(pending.ports.level.any(), awaited.any(), port.busy));
      });
    },
  );

/** Whether a pending change is to the word on offer. */
function changesSoon(
  m: Builder,
  offered: Signals<ReturnType<typeof stream<{ address: number; reads: 1 }>>>,
  retires: Value,
): Value {
  const tag = resize(offered.address, Math.min(TAG_BITS, offered.address.width));
  const tags = m.reg("tag", array(IN_FLIGHT, tag.width));
  const willWrite = m.reg("will_write", array(IN_FLIGHT, 1), { reset: 0 });
  const { newest, oldest } = m.reg(
    "slot",
    { newest: bitsFor(IN_FLIGHT - 1), oldest: bitsFor(IN_FLIGHT - 1) },
    { reset: 0 },
  );
  m.when(retires, () => {
    oldest.set(oldest.add(1));
    m.switch(
      oldest,
      willWrite.map((flag, slot) => [slot, () => flag.set(0)]),
    );
  });
  m.when(moves(offered), () => {
    newest.set(newest.add(1));
    m.switch(
      newest,
      willWrite.map((flag, slot) => [slot, () => flag.set(offered.reads.not())]),
    );
  });
  tags.forEach((held, slot) => m.when(willWrite[slot].not(), () => held.set(tag)));
  return m.named("changes_soon", anyOf(tags.map((held, slot) => willWrite[slot].and(held.eq(tag)))));
}
