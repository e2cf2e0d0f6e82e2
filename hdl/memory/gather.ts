import {
  allOf,
  anyOf,
  bitsFor,
  type Builder,
  cat,
  input,
  later,
  module,
  mux,
  output,
  type Signal,
  type Signals,
  type Value,
} from "../core/index.js";
import { asyncFifo } from "../lib/async-fifo.js";
import { synchronize } from "../lib/crossing.js";
import { delayLine } from "../lib/delay-line.js";
import { moves, through } from "../lib/stream.js";
import { BURST_BITS, memoryPort, type MemoryPort, type MemoryShape, shapeName } from "./port.js";

export interface GatherOptions {
  readonly memory: MemoryShape;
  /** The pixel clocks that memory has to answer in: a power of two, 32 or more. */
  readonly lookahead: number;
  readonly tagBits: number;
}

/** The pixel clocks from `in` to `out`. */
export const gatherLatency = (lookahead: number): number => lookahead + 2;

/** A burst is asked for at the latest so many pixel clocks after its first word is wanted. */
export const longestRun = (lookahead: number): number => lookahead / 4;

/** Read bursts that may await their replies at once: a power of two. */
const IN_FLIGHT = 8;

/**
 * Reads any word at each pixel clock, with a fixed latency, from a memory on another clock. Addresses that repeat or
 * rise by one are gathered into bursts. When a word is late it drops all that it has asked for, and starts again.
 */
export function gather({ memory, lookahead, tagBits }: GatherOptions) {
  return module(
    `gather_${shapeName(memory)}_${lookahead}_${tagBits}`,
    {
      /** `tag` is carried along, whether or not a word is wanted. */
      in: input({ wanted: 1, address: memory.addressWidth, tag: tagBits }),
      /** `starved`: a word was wanted and has not come. `valid` is low after reset, until the first tag comes out. */
      out: output({ valid: 1, starved: 1, word: memory.width, tag: tagBits }),
      memory: output(memoryPort(memory)),
    },
    (io, m) => {
      const [pixel, far] = [m.domain("pixel"), m.domain("memory")];
      const restart = m.within(pixel, () => m.reg("restart", 1, { reset: 1, init: 1 }));
      const quiet = m.within(far, () => m.reg("quiet", 1, { init: 0 }));
      const emptied = pixel.resetBy(restart);

      const state = m.within(pixel, () => m.machine("state", ["stopping", "starting", "running"]));
      const runs = m.within(pixel, () => findRuns(m, io.in, state.is("running"), longestRun(lookahead)));
      // No more than `lookahead` requests or words can be waiting before one is late, so neither queue overflows.
      const requests = through(m, "requests", (width) => asyncFifo(width, lookahead), runs.request, {
        write: emptied,
        read: far,
      });
      const words = m.instance("words", asyncFifo(memory.width, lookahead), later, {
        write: far,
        read: emptied,
      });
      words.in.valid.set(io.memory.reply.valid);
      words.in.data.set(io.memory.reply.data);

      m.within(far, () => {
        const stop = synchronize(m, "stop", restart);
        const idle = askFor(m, io.memory, requests.out, stop);
        quiet.set(allOf(stop, idle, requests.ports.read_running.not()));
      });

      m.within(pixel, () => {
        const stopped = synchronize(m, "stopped", quiet);
        const open = m.named("queues_open", requests.ports.write_running.and(words.read_running));
        const starts = m.named("starts", allOf(state.is("starting"), stopped.not(), open));
        const ahead = m.stage("ahead", { wanted: io.in.wanted, tag: io.in.tag });
        const line = m.instance("waiting", delayLine(tagBits + 3, lookahead), {
          in: cat(ahead.tag, ahead.wanted, runs.fresh, starts),
        });
        const [started, fresh, wanted] = ["started", "fresh", "wanted"].map((name, bit) =>
          m.named(`due_${name}`, line.out.bit(bit).and(line.filled)),
        );

        /** What is now due was not asked for, or has been dropped. */
        const late = m.reg("late", 1, { reset: 1 });
        const pop = m.named("pop", fresh.and(late.not()));
        words.out.ready.set(pop);
        const missed = m.named("missed", pop.and(words.out.valid.not()));
        const fails = m.named("fails", state.is("running").and(missed.or(open.not())));
        m.when(fails, () => late.set(1)).elseWhen(started.and(state.is("running")), () => late.set(0));
        state.on({
          stopping: () =>
            m.when(stopped, () => {
              restart.set(0);
              state.go("starting");
            }),
          starting: () => m.when(starts, () => state.go("running")),
          running: () =>
            m.when(fails, () => {
              restart.set(1);
              state.go("stopping");
            }),
        });

        m.registered(io.out);
        io.out.valid.set(line.filled);
        io.out.starved.set(anyOf(missed, wanted.and(late)));
        m.when(pop, () => io.out.word.set(words.out.data));
        io.out.tag.set(line.out.slice(tagBits + 2, 3));
      });
    },
  );
}

/** Cuts the addresses into bursts. `fresh`, a clock after an address, says that it needs a word of its own. */
function findRuns(
  m: Builder,
  { wanted, address }: { wanted: Value; address: Value },
  running: Value,
  longest: number,
) {
  const inBlock = (of: Value): Value => of.truncate(BURST_BITS);
  const blockOf = (of: Value): Value => of.slice(of.width - 1, BURST_BITS);
  const latest = m.stage("latest", address);
  const before = m.stage("previous", latest);
  const step = m.stage("step", {
    in_block: blockOf(address).eq(blockOf(latest)),
    none: inBlock(address).eq(inBlock(latest)),
    one: inBlock(address).eq(inBlock(latest).plus(1)),
  });
  const reads = m.stage("reads", wanted);
  const inRun = m.stage("in_run", reads.and(running), { reset: 0 });
  const age = m.reg("age", Math.log2(longest));
  const goesOn = m.named(
    "goes_on",
    allOf(inRun, reads, step.in_block, step.none.or(step.one), age.all().not()),
  );
  age.set(mux(goesOn, age.add(1), 0));
  const first = m.stage("first", inBlock(latest), { enable: goesOn.not() });
  const request = m.stage("run", {
    address: cat(blockOf(before), first),
    length: inBlock(before).sub(first),
  });
  const valid = m.stage("run_valid", inRun.and(goesOn.not()), { reset: 0 });
  return {
    request: { valid, ready: m.wire("run_ready", 1), ...request },
    fresh: reads.and(goesOn.and(step.none).not()),
  };
}

/** Offers each request from a register, so that emptying the queue withdraws none. Returns whether all are answered. */
function askFor(
  m: Builder,
  { request, write, reply }: Signals<MemoryPort>,
  queued: { ready: Signal } & Record<"valid" | "address" | "length", Value>,
  stop: Value,
): Value {
  const inFlight = m.reg("in_flight", bitsFor(IN_FLIGHT), { reset: 0 });
  const free = m.named("free", request.ready.or(request.valid.not()));
  queued.ready.set(allOf(free, stop.not(), inFlight.msb().not()));
  const asks = m.named("asks", moves(queued));
  m.when(free, () => {
    m.registered(request.valid, { reset: 0 }).set(asks);
    m.registered(request.address).set(queued.address);
    m.registered(request.length).set(queued.length);
  });
  const answered = m.named("answered", reply.valid.and(reply.last));
  m.when(asks.ne(answered), () => inFlight.set(inFlight.add(mux(answered, 2 ** inFlight.width - 1, 1))));
  for (const signal of [request.write, write.valid, write.data, write.last]) signal.set(0);
  return inFlight.eq(0);
}
