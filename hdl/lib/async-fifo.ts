import {
  allOf,
  anyOf,
  type Builder,
  cat,
  DesignError,
  input,
  module,
  output,
  type Signal,
  type Value,
} from "../core/index.js";
import { synchronize } from "./crossing.js";
import { wordStream } from "./stream.js";

interface Side {
  readonly name: string;
  /** The position in Gray code, for the other side to read. */
  readonly gray: Signal;
  /** This side asks to empty the queue. */
  readonly request: Signal;
}

/**
 * A first-in, first-out queue between unrelated clocks. It holds `depth` words and one more at the output.
 *
 * Either reset empties it, however short. The side that was reset stops and asks; the other stops, clears its position
 * and answers; only then does the first clear its own. So neither side ever acts on a position that is jumping.
 */
export function asyncFifo(width: number, depth: number) {
  const addressBits = Math.log2(depth);
  if (!Number.isInteger(addressBits) || depth < 2) {
    throw new DesignError(
      `an asynchronous FIFO cannot hold ${depth} words`,
      "Give a power of two, 2 or more.",
    );
  }
  return module(
    `async_fifo_${width}x${depth}`,
    {
      in: input(wordStream(width)),
      out: output(wordStream(width)),
      /** Low, on the write clock, while a reset of either side is emptying the queue. */
      write_running: output(1),
      /** The same on the read clock. */
      read_running: output(1),
    },
    (io, m) => {
      const words = m.within("write", () => m.memory("words", { width, depth, dualClock: true }));
      const [writer, reader] = ["write", "read"].map((name) =>
        m.within(name, () => declareSide(m, name, addressBits + 1)),
      );
      const writeAsked = m.within("write", () => synchronize(m, "write_asked", reader.request));
      const readAsked = m.within("read", () => synchronize(m, "read_asked", writer.request));

      m.within("write", () => {
        const push = m.wire("push", 1);
        const { other } = runSide(m, writer, reader, {
          asked: writeAsked,
          answer: readAsked,
          step: push,
          running: io.write_running,
        });
        /** A whole lap ahead: in Gray code, the top two bits differ and the rest agree. */
        const full = m.named("full", writer.gray.eq(other.xor(3 * 2 ** (addressBits - 1))));
        io.in.ready.set(io.write_running.and(full.not()));
        push.set(io.in.valid.and(io.in.ready));
        // The slot is free, so it is written whether a word is on offer or not: `push` then stays near the counter.
        m.when(io.in.ready, () => words.write(addressOf(writer), io.in.data));
      });

      m.within("read", () => {
        const pop = m.wire("pop", 1);
        const { other } = runSide(m, reader, writer, {
          asked: readAsked,
          answer: writeAsked,
          step: pop,
          running: io.read_running,
        });
        const stored = m.named("stored", io.read_running.and(reader.gray.ne(other)));
        const advance = m.named("advance", io.out.ready.or(io.out.valid.not()));
        pop.set(advance.and(stored));
        m.registered(io.out.valid, { reset: 0, init: 0 }).set(io.read_running.and(stored.or(advance.not())));
        m.registered(io.out.data);
        m.when(advance, () => io.out.data.set(words.read(addressOf(reader))));
      });
    },
  );
}

const declareSide = (m: Builder, name: string, bits: number): Side => ({
  name,
  gray: m.reg(`${name}_gray`, bits, { init: 0 }),
  request: m.reg(`${name}_request`, 1, { init: 0 }),
});

/** One side's position and its part in a reset. Returns the other side's position on this clock. */
function runSide(
  m: Builder,
  { name, gray, request }: Side,
  far: Side,
  { asked, answer, step, running }: { asked: Value; answer: Value; step: Value; running: Signal },
): { other: Value } {
  const { reset } = m.domain();
  const answered = synchronize(m, `${name}_answered`, answer);
  /** A reset that no request has carried across yet. */
  const owed = m.reg(`${name}_owed`, 1, { init: 0 });
  const clear = m.named(`${name}_clear`, asked.or(answered));
  owed.set(reset.or(owed.and(request.not())));
  m.when(answered, () => request.set(allOf(request, owed))).otherwise(() => request.set(request.or(owed)));
  m.registered(running, { init: 0 }).set(anyOf(reset, owed, request, clear).not());

  const other = synchronize(m, `${name}_sees`, far.gray);
  const odd = m.reg(`${name}_odd`, 1, { init: 0 });
  m.when(clear, () => {
    gray.set(0);
    odd.set(0);
  }).elseWhen(step, () => {
    gray.set(gray.xor(m.named(`${name}_flip`, grayFlip(gray, odd))));
    odd.set(odd.not());
  });
  return { other };
}

/**
 * The bit that a step changes in a Gray code: the lowest from an even count, and from an odd one the bit above the
 * lowest 1, or else the top. This is smaller than a binary counter and a converter.
 */
function grayFlip(gray: Value, odd: Value): Value {
  const bits = gray.split();
  const clearBelow = (index: number): Value => (index ? odd.and(gray.truncate(index).eq(0)) : odd);
  const above = bits.slice(0, -2).map((bit, index) => bit.and(clearBelow(index)));
  return cat([odd.not(), ...above, clearBelow(gray.width - 2)].reverse());
}

/** The position within a lap, also in Gray code: any order of addresses will do. */
function addressOf({ gray }: Side): Value {
  const top = gray.width - 2;
  return cat(gray.msb().xor(gray.bit(top)), top > 0 ? [gray.truncate(top)] : []);
}
