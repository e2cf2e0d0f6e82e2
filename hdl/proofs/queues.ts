// Queues lose, repeat and reorder nothing. The prover picks any one word, and that word must come out unchanged after
// exactly those that went in before it.
import {
  allOf,
  bitsFor,
  type Builder,
  connect,
  constant,
  input,
  type Module,
  module,
  mux,
  output,
  type Port,
  type Value,
} from "../core/index.js";
import type { asyncFifo } from "../lib/async-fifo.js";
import { assertStream } from "../lib/stream-rules.js";
import { moves, wordStream } from "../lib/stream.js";
import { assertAtMost } from "./tally.js";

type Words = ReturnType<typeof wordStream>;
type Queue = Module<{ in: Port<Words, "input">; out: Port<Words, "output">; level?: Port<number, "output"> }>;

const queuePorts = (width: number) => ({
  in: input(wordStream(width)),
  out: output(wordStream(width)),
  /** Follow the word that goes in now. */
  pick: input(1),
});

/** A queue on one clock that holds `capacity` words. Nothing is asked of the source, not even the stream rule. */
export const queueProof = (queue: Queue, capacity: number) =>
  module(`prove_${queue.name}`, queuePorts(queue.ports.in.shape.data), (io, m) => {
    const { level } = m.instance("queue", queue, { in: io.in, out: io.out });
    const [push, pop] = [moves(io.in), moves(io.out)];
    const held = m.reg("held", bitsFor(capacity + 1), { reset: 0 });
    held.set(held.add(push).sub(pop));

    const following = m.reg("following", 1, { reset: 0 });
    const picks = allOf(io.pick, push, following.not());
    const word = m.stage("word", io.in.data, { enable: picks });
    const ahead = m.reg("ahead", held.width);
    const isDue = m.named("is_due", allOf(following, ahead.eq(0), io.out.valid));
    ahead.set(mux(picks, held, ahead).sub(pop));
    following.set(picks.or(following.and(isDue.and(pop).not())));

    m.assert("keeps_order", isDue.not().or(io.out.data.eq(word)));
    m.assert("invents_nothing", io.out.valid.not().or(held.any()));
    m.assert("never_overfills", held.le(capacity));
    if (level !== undefined) m.assert("level_is_right", held.eq(level));
    assertAtMost(m, "delivers", 1, held.any().and(io.out.valid.not()));
    assertAtMost(m, "accepts", 1, held.lt(capacity).and(io.in.ready.not()));
    assertStream(m, "out", io.out);
    m.cover("delivers_when_full", allOf(isDue, pop, held.eq(capacity), word.any()));
  });

/** Edges of its own clock within which one side learns what the other did. */
const CROSSING = 4;

/**
 * A queue between two clocks, either side of which may be reset. Each time that the writer resumes, an era
 * begins, in which it numbers its words from 0. A reader that resumes must get those of the newest era, and no others.
 * Without `resets`, only the opening reset comes, which is far quicker to prove.
 */
export const asyncQueueProof = (
  queue: ReturnType<typeof asyncFifo>,
  capacity: number,
  { resets = true } = {},
) =>
  module(
    `prove_${queue.name}${resets ? "" : "_one_reset"}`,
    queuePorts(queue.ports.in.shape.data),
    (io, m) => {
      const { write_running: writing, read_running: reading } = m.instance("queue", queue, {
        in: io.in,
        out: io.out,
      });
      // The checker is no hardware: it sees across clocks at once, and outlives resets.
      const [writer, reader] = ["write", "read"].map((side) =>
        m.domain(`watch_${side}`, { clock: m.domain(side).clock }),
      );
      const record = { init: 0, crossing: "held" } as const;
      const bits = bitsFor(capacity);
      const wrote = m.within(writer, () => m.reg("wrote", { count: bits, era: 1, last_clock: 1 }, record));
      const read = m.within(reader, () => m.reg("read", { count: bits, era: 1 }, record));
      const isCurrent = m.named("is_current", wrote.era.eq(read.era));
      const held = m.named("held", mux(isCurrent, wrote.count.sub(read.count), 0));
      const settled = m.named("settled", allOf(writing, reading, isCurrent, wrote.last_clock));

      const { followed, restarted } = m.within(writer, () => {
        const push = moves(io.in);
        const resumes = m.named("resumes", writing.and(wrote.last_clock.not()));
        const number = m.named("number", mux(resumes, 0, wrote.count));
        connect(wrote, { count: number.add(push), era: wrote.era.xor(resumes), last_clock: writing });
        const word = m.reg("followed", { valid: 1, number: bits, data: io.in.data.width }, record);
        // Numbers wrap, so the word that takes the followed one's number is followed in its place.
        m.when(push.and(io.pick.or(word.number.eq(number))), () =>
          connect(word, { valid: 1, number, data: io.in.data }),
        ).elseWhen(resumes, () => word.valid.set(0));
        const isAhead = m.reg("resumed_first", 1, record);
        isAhead.set(writing.not().or(isAhead.and(reading.not())));
        // Words that the writer sends after a reset and before the reader is back, and then resets again, may rightly
        // come out or not.
        const undecided = allOf(isAhead, writing, reading.not());
        m.assume("no_second_reset_so_soon", m.domain("write").reset.and(undecided).not());
        m.assert("never_overfills", allOf(settled, io.in.ready, held.eq(capacity)).not());
        assertAtMost(m, "accepts", CROSSING, allOf(settled, held.lt(capacity - 1), io.in.ready.not()));
        return { followed: word, restarted: watchReset(m, "write", writing, resets) };
      });

      m.within(reader, () => {
        const pop = moves(io.out);
        read.count.set(mux(reading, read.count.add(pop), 0));
        m.when(reading.not(), () => read.era.set(wrote.era.xor(writing.and(wrote.last_clock).not())));
        const isDue = m.named("is_due", allOf(io.out.valid, followed.valid, followed.number.eq(read.count)));
        m.assert("keeps_order", isDue.not().or(io.out.data.eq(followed.data)));
        m.assert("nothing_false_or_stale", io.out.valid.not().or(held.any()));
        assertAtMost(m, "delivers", CROSSING, allOf(settled, held.any(), io.out.valid.not()));
        const delivers = allOf(isDue, pop, followed.data.any(), settled);
        m.cover("delivers_when_full", delivers.and(held.eq(capacity)));
        const readerRestarted = watchReset(m, "read", reading, resets);
        if (!resets) return;
        m.cover("delivers_after_a_write_reset", delivers.and(restarted));
        m.cover("delivers_after_a_read_reset", delivers.and(readerRestarted));
      });
      m.within(m.domain("read").resetBy(reading.not()), () => assertStream(m, "out", io.out));
    },
  );

/** Asserts that a reset stops its side at once. Returns whether one has come while that side ran. */
function watchReset(m: Builder, side: string, running: Value, mayRecur: boolean): Value {
  const { reset } = m.domain(side);
  if (!mayRecur)
    m.assume(`${side}_is_reset_once`, reset.and(m.stage(`${side}_began`, constant(1, 1), { init: 0 })).not());
  m.assert(`${side}_reset_stops`, m.stage(`${side}_was_reset`, reset, { init: 0 }).and(running).not());
  return m.stage(`${side}_interrupted`, running, { init: 0, enable: reset.and(running) });
}
