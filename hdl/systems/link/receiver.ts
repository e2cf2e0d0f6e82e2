import {
  allOf,
  type Builder,
  cat,
  input,
  module,
  mux,
  output,
  type Signals,
  type Value,
} from "../../core/index.js";
import { asyncFifo } from "../../lib/async-fifo.js";
import { crcAfter } from "../../lib/crc.js";
import { synchronize } from "../../lib/crossing.js";
import { packetBuffer } from "../../lib/packet-buffer.js";
import { moves, through } from "../../lib/stream.js";
import { tmdsAligner, tmdsDecoder } from "../../video/output/tmds.js";
import { linkPins, packets } from "./joints.js";
import type { LinkOptions } from "./options.js";
import { fieldsOf, HEAD, LINK_CRC, NUMBER, SEQUENCE_BITS, WORD_BITS } from "./protocol.js";

/** What the receiver tells the host. The last three are pulses. */
export const reception = {
  expected: SEQUENCE_BITS,
  locked: 1,
  holding: 1,
  damaged: 1,
  overrun: 1,
  skipped: 1,
} as const;

/** Words and data enable from the pins. With TMDS, nothing counts until all three lanes are aligned. */
function decodeLanes(m: Builder, options: LinkOptions, pins: Signals<ReturnType<typeof linkPins>>) {
  if (!options.tmds) return { de: pins.de, data: pins.data, locked: m.domain().reset.not() };
  const lanes = pins.lanes.map((word, lane) => {
    const { symbol, locked } = m.instance(`aligner_${lane}`, tmdsAligner(options.bufferWords), { word });
    return { locked, ...m.instance(`decoder_${lane}`, tmdsDecoder(), { symbol }) };
  });
  const locked = m.named("locked", allOf(lanes.map((lane) => lane.locked)));
  return { de: locked.and(lanes[0].de), data: cat(lanes.map((lane): Value => lane.data).reverse()), locked };
}

/**
 * Takes packets from the link's clock to the memory's, which must be as fast or faster. It passes on only those that are
 * whole, undamaged and next in sequence, and without their CRC.
 */
export function receiver(options: LinkOptions) {
  const ports = {
    link: input(linkPins(options)),
    /** A pulse as vertical blank begins. */
    blank: input(1),
    out: output(packets),
    state: output(reception),
  };
  return module("link_receiver", ports, ({ link, blank, out, state }, m) => {
    const { offered, aligned } = m.within("link", () => {
      const { de, data, locked } = decodeLanes(m, options, link);
      const offered = {
        valid: m.stage("in_packet", de, { reset: 0 }),
        // A word that finds no room is lost, and the CRC shows it.
        ready: m.wire("room", 1),
        data: m.stage("arrived", data, { enable: de }),
        last: de.not(),
      };
      return { offered, aligned: m.stage("aligned", locked, { init: 0 }) };
    });
    const clocks = { write: m.domain("link"), read: m.domain("memory") };
    const word = through(m, "crossing", (width) => asyncFifo(width, 16), offered, clocks).out;

    m.within("memory", () => {
      state.locked.set(synchronize(m, "aligned_seen", aligned));
      word.ready.set(1);
      const crc = m.reg("crc", LINK_CRC.bits, { reset: LINK_CRC.start });
      /** Bit `n`: more than `n` words of this packet have gone by. */
      const begun = m.reg("begun", 2, { reset: 0 });
      const inTurn = m.reg("in_turn", 1, { reset: 0 });
      const expected = m.registered(state.expected, { reset: 0 });
      m.when(word.valid, () => {
        crc.set(mux(word.last, LINK_CRC.start, crcAfter(LINK_CRC, crc, word.data)));
        begun.set(mux(word.last, 0, begun.shl(1).or(1)));
        m.when(begun.eq(1), () => inTurn.set(fieldsOf(NUMBER, word.data).sequence.eq(expected)));
      });

      const ends = m.named("ends", word.valid.and(word.last));
      const sound = m.named("sound", begun.msb().and(crc.eq(word.data)));
      const queue = m.instance("queue", packetBuffer(WORD_BITS, options.bufferWords, false), {
        // Each word goes in as the next one comes, so the CRC never does.
        in: {
          valid: word.valid.and(begun.bit(0)),
          ready: m.wire("taken", 1),
          data: m.stage("previous", word.data, { enable: word.valid }),
          last: word.last,
        },
        keep: sound.and(inTurn),
      });
      const wanted = m.named("wanted", allOf(ends, sound, inTurn));
      m.when(wanted.and(queue.overrun.not()), () => expected.set(expected.add(1)));
      state.damaged.set(ends.and(sound.not()));
      state.skipped.set(allOf(ends, sound, inTurn.not()));
      state.overrun.set(wanted.and(queue.overrun));
      state.holding.set(queue.empty.not());

      /** The packet at the front may go, whatever its sync bit: blank has come, or it has begun to leave. */
      const released = m.reg("released", 1, { reset: 0 });
      const waits = m.named("waits", released.not().and(fieldsOf(HEAD, queue.out.data).sync));
      out.valid.set(queue.out.valid.and(waits.not()));
      queue.out.ready.set(out.valid.and(out.ready));
      out.data.set(queue.out.data);
      out.last.set(queue.out.last);
      m.when(moves(out), () => released.set(out.last.not())).elseWhen(blank.and(queue.out.valid), () =>
        released.set(1),
      );
    });
  });
}
