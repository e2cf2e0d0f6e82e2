import { allOf, anyOf, bitsFor, type Builder, module, type Signals, type Value } from "../core/index.js";
import { assertStream, assumeStream } from "../lib/stream-rules.js";
import { moves } from "../lib/stream.js";
import type { arbiter } from "../memory/arbiter.js";
import type { MemoryPort } from "../memory/port.js";
import { assertAtMost } from "./tally.js";

type Port = Signals<MemoryPort>;

/** Clocks that the arbiter may take between one burst and the next. */
const TURNAROUND = 2;
/** More read bursts than any arbiter lets await their replies. */
const MOST_READS = 15;

/** High from the clock after a write request is taken until its last word is. */
function writeIsOpen(m: Builder, name: string, { request, write }: Port): Value {
  const open = m.reg(name, 1, { reset: 0 });
  open.set(
    moves(request)
      .and(request.write)
      .or(open.and(moves(write).and(write.last).not())),
  );
  return open;
}

/**
 * With any memory and any clients that keep the rules of the port, a display's request waits for a bounded number of
 * other bursts, and for a bounded number of clocks besides those in which the memory is at work.
 */
export const arbiterProof = (block: ReturnType<typeof arbiter>) =>
  module(`prove_${block.name}`, block.ports, (io, m) => {
    m.instance("arbiter", block, io);
    const { request, write, reply } = io.memory;
    const clients = [...io.display, ...io.other];
    clients.forEach((client, index) => {
      assumeStream(m, `client_${index}_request`, client.request);
      assumeStream(m, `client_${index}_write`, client.write);
      const open = writeIsOpen(m, `client_${index}_writing`, client);
      m.assume(`client_${index}_leaves_no_gap`, open.not().or(client.write.valid));
    });
    const [asked, answered] = ["asked", "answered"].map((name) =>
      m.reg(name, bitsFor(MOST_READS), { reset: 0 }),
    );
    asked.set(asked.add(moves(request).and(request.write.not())));
    answered.set(answered.add(reply.valid.and(reply.last)));
    const reading = m.named("reading", asked.ne(answered));
    m.assume("replies_follow_requests", reply.valid.not().or(reading));
    const writing = writeIsOpen(m, "writing", io.memory);
    m.assert("words_follow_requests", write.valid.eq(writing));
    assertStream(m, "request", request);
    assertStream(m, "write", write);

    const memoryAtWork = m.named("memory_at_work", anyOf(request.valid, write.valid, reading));
    const bursts = 1 + 2 * (io.display.length - 1);
    io.display.forEach((display, index) => {
      const waits = m.named(`display_${index}_waits`, display.request.valid.and(display.request.ready.not()));
      const rivals = clients.filter((client) => client !== display);
      const overtaken = anyOf(rivals.map((rival) => moves(rival.request)));
      const passed = assertAtMost(m, `display_${index}_waits_few_bursts`, bursts, waits, overtaken);
      assertAtMost(
        m,
        `display_${index}_waits_few_clocks`,
        TURNAROUND * (bursts + 1),
        waits,
        memoryAtWork.not(),
      );
      m.cover(
        `display_${index}_is_served`,
        allOf(moves(display.request), rivals.length === 0 || passed.any()),
      );
    });
  });
