import {
  allOf,
  bitsFor,
  type Builder,
  cat,
  constant,
  input,
  module,
  mux,
  output,
  type Value,
} from "../../core/index.js";
import { hostBus } from "../bus.js";
import { synchronize } from "../crossing.js";
import { moves } from "../stream.js";

/** A word address on the host bus, and what goes there. */
export type BusWrite = readonly [address: number, data: number];

export interface BootScript {
  readonly writes: readonly BusWrite[];
  /** At each `tick`, writes `{y, x}` to `address` and then does `after`. Each bounces between 0 and its limit here. */
  readonly wander?: {
    readonly address: number;
    readonly x: number;
    readonly y: number;
    readonly after: readonly BusWrite[];
  };
}

/** Reads a column of numbers from a ROM that holds only the bits in which they differ. */
function readPacked(m: Builder, name: string, values: readonly bigint[], width: number, at: Value): Value {
  const bitOf = (value: bigint, bit: number): number => Number((value >> BigInt(bit)) & 1n);
  const bits = [...Array(width).keys()];
  const varying = bits.filter((bit) => values.some((value) => bitOf(value ^ values[0], bit) === 1));
  const init = values.map((value) =>
    varying.reduce((word, bit, place) => word | (BigInt(bitOf(value, bit)) << BigInt(place)), 0n),
  );
  const rom = m.memory(name, { width: Math.max(1, varying.length), depth: 2 ** at.width, init });
  const word = m.stage(`${name}_word`, rom.read(at));
  return cat(
    bits
      .map((bit) =>
        varying.includes(bit) ? word.bit(varying.indexOf(bit)) : constant(bitOf(values[0], bit), 1),
      )
      .reverse(),
  );
}

/** Runs from 0 to `most` and back, for ever. */
function bounce(m: Builder, name: string, most: number, step: Value): Value {
  if (most < 1) return constant(0, 1);
  const at = m.reg(name, bitsFor(most), { reset: 0 });
  const falling = m.reg(`${name}_falling`, 1, { reset: 0 });
  m.when(step, () => at.set(at.add(mux(falling, 2 ** at.width - 1, 1))));
  m.when(at.eq(most), () => falling.set(1)).elseWhen(at.eq(0), () => falling.set(0));
  return at;
}

/** Plays writes from a ROM after reset, so that a display shows something with no host. A host's first request ends that. */
export function bootRom(addressWidth: number, { writes, wander }: BootScript) {
  const script = [...writes, ...(wander ? [[wander.address, 0], ...wander.after] : [])];
  const ports = {
    host: input(hostBus(addressWidth)),
    /** A level on any clock, such as vsync. Each rise is a tick. */
    tick: input(1),
    out: output(hostBus(addressWidth)),
  };
  return module(`boot_rom_${addressWidth}`, ports, ({ host, tick, out }, m) => {
    const at = m.reg("at", bitsFor(script.length), { reset: 0 });
    const entries = script.map(([address, data]) => (BigInt(address) << 32n) | BigInt(data));
    const entry = m.named("entry", readPacked(m, "script", entries, addressWidth + 32, at));
    const offering = m.reg("offering", 1, { reset: 0 });
    const handedOver = m.reg("handed_over", 1, { reset: 0 });
    const finished = m.reg("finished", 1, { reset: script.length === 0 });
    // A clock late, since `ready` comes from far away and nothing here is in a hurry.
    const taken = m.stage("taken", moves({ valid: offering, ready: out.ready }), { reset: 0 });
    offering.set(mux(offering, out.ready.not(), finished.or(taken).not()));
    m.when(taken, () => {
      at.set(at.add(1));
      finished.set(at.eq(Math.max(0, script.length - 1)));
    });
    m.when(finished.and(host.valid), () => handedOver.set(1));

    let data = entry.truncate(32);
    if (wander) {
      const ticking = synchronize(m, "ticking", tick);
      const rises = ticking.and(m.stage("was_ticking", ticking, { init: 0 }).not());
      const again = m.named("again", allOf(rises, finished, host.valid.not(), handedOver.not()));
      m.when(again, () => {
        at.set(writes.length);
        finished.set(0);
      });
      const place = cat(
        bounce(m, "y", wander.y, again).extend(16),
        bounce(m, "x", wander.x, again).extend(16),
      );
      data = data.or(mux(m.stage("at_place", at.eq(writes.length)), place, 0));
    }

    out.valid.set(mux(handedOver, host.valid, offering));
    out.write.set(host.write.or(handedOver.not()));
    out.address.set(mux(handedOver, host.address, entry.slice(entry.width - 1, 32)));
    out.data.set(mux(handedOver, host.data, data));
    host.ready.set(handedOver.and(out.ready));
    host.reply.valid.set(out.reply.valid);
    host.reply.data.set(out.reply.data);
  });
}
