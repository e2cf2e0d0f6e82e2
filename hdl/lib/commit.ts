// How a register bank brings its shadowed fields into force, on the bus's clock and on the pixel clock.
import {
  allOf,
  anyOf,
  bitsFor,
  type Builder,
  mux,
  type Signal,
  type Signals,
  type Value,
} from "../core/index.js";
import type { HostBus } from "./bus.js";
import { synchronize } from "./crossing.js";

export interface Commit {
  readonly pending: Signal;
  /** The shadows must hold still. */
  readonly busy: Value;
  /** A pulse on each clock, to copy the shadows. */
  readonly load: Readonly<Record<"bus" | "pixel", Value>>;
}

/**
 * A four-phase handshake at every blank. It has no reset: it finishes by itself, whichever side is reset. A side whose
 * copy takes time holds `copying` high from the clock after its `load`.
 */
export function commitHandshake(
  m: Builder,
  blank: Value,
  frame: Signal,
  copying?: Readonly<Record<"bus" | "pixel", Value>>,
): Commit {
  const pending = m.reg("commit_pending", 1, { reset: 1, init: 1 });
  const asking = m.within("pixel", () => m.reg("asking", 1, { init: 0 }));
  const asked = synchronize(m, "asked", asking);
  const wasAsked = m.stage("was_asked", asked, { init: 0 });
  /** This handshake carries a commit. */
  const committing = m.reg("committing", 1, { reset: 0, init: 0 });
  const begins = m.named("begins", asked.and(wasAsked.not()));
  const load = m.stage("load", begins.and(pending), { reset: 0, init: 0 });
  const copied = m.named("copied", allOf(wasAsked, copying ? load.or(copying.bus).not() : true));
  const answering = m.stage("answering", copied, { init: 0 });
  m.registered(frame, { init: 0 }).set(copied.and(answering.not()));
  committing.set(mux(begins, pending, committing.and(asked)));
  m.when(committing.and(asked.not()), () => pending.set(0));

  const pixel = m.within("pixel", () => {
    const answer = synchronize(m, "answer", answering);
    const answered = m.stage("answered", answer, { init: 0 });
    const loading = m.stage("load_pixel", allOf(answer, answered.not(), committing), {
      init: 0,
      crossing: "held",
    });
    const finished = allOf(answered, copying ? loading.or(copying.pixel).not() : true);
    // `blank` may be unknown at power-on, and in a four-state simulator the loop would never lose that.
    asking.set(asking.or(blank.and(m.domain().reset.not())).and(finished.not()));
    return loading;
  });
  return { pending, busy: pending.and(anyOf(asked, answering)), load: { bus: load, pixel } };
}

export interface Replay {
  readonly running: Value;
  /** The word that was written to an address, while `reaches` it. */
  readonly word: Value;
  reaches(address: number): Value;
}

/**
 * Keeps the host's writes in a block RAM, and after `start` reads them out on one side's clock. It runs from `last` down,
 * so that a control register, which comes first, changes after what it controls.
 */
export function replayWrites(
  m: Builder,
  side: "bus" | "pixel",
  { bus, writing, start, last }: { bus: Signals<HostBus>; writing: Value; start: Value; last: number },
): Replay {
  const options = side === "pixel" ? { dualClock: true } : { ignoreCollisions: true };
  const words = m.memory(`${side}_shadows`, { width: 32, depth: 2 ** bus.address.width, ...options });
  m.when(writing, () => words.write(bus.address, bus.data));
  return m.within(side === "pixel" ? "pixel" : m.domain(), () => {
    const bits = bitsFor(last) + 1;
    // The word comes a clock after its address, so the count runs on to -1, and rests at -2.
    const at = m.reg(`${side}_copy_at`, bits, { init: 2 ** bits - 2 });
    const running = m.named(`${side}_copy_running`, at.bit(0).or(at.msb().not()));
    m.when(start, () => at.set(last)).elseWhen(running, () => at.set(at.sub(1)));
    return {
      running,
      word: m.stage(`${side}_copy`, words.read(at.truncate(bits - 1).extend(words.addressWidth))),
      reaches: (address) => at.eq((address + 2 ** bits - 1) % 2 ** bits),
    };
  });
}
