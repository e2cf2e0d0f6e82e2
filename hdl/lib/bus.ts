// The host bus: a stream of 32-bit reads and writes at word addresses, and a reply to each read.
import {
  allOf,
  anyOf,
  type Builder,
  connect,
  DesignError,
  flip,
  input,
  module,
  mux,
  output,
  type Port,
  type Signals,
  type Value,
} from "../core/index.js";
import { asyncFifo } from "./async-fifo.js";
import { pulseCrossing } from "./crossing.js";
import { isPowerOfTwo } from "./powers.js";
import { moves, stream, through } from "./stream.js";

export const BUS_BYTES = 4;

/** `data` is ignored in a read. A reply comes at least one clock after its read is taken, and cannot be stalled. */
export const hostBus = (addressWidth: number) =>
  stream({ write: 1, address: addressWidth, data: 32, reply: flip({ valid: 1, data: 32 }) });

export type HostBus = ReturnType<typeof hostBus>;

/** The same bus, but nothing passes while `busy` is high. */
export function heldUp(m: Builder, bus: Signals<HostBus>, busy: Value, name = "registers") {
  const ready = m.wire(`${name}_ready`, 1);
  bus.ready.set(ready.and(busy.not()));
  return { ...bus, valid: bus.valid.and(busy.not()), ready };
}

/** The reply of a part that can only be written. `reads` is high as a read is taken. */
export function replyZero(
  m: Builder,
  bus: Signals<HostBus>,
  reads: Value = bus.valid.and(bus.write.not()),
): void {
  m.registered(bus.reply.valid, { reset: 0 }).set(reads);
  bus.reply.data.set(0);
}

/** A part of the address space. Both numbers are in bytes; the size is a power of two and the base a multiple of it. */
export interface Region {
  readonly base: number;
  readonly bytes: number;
  readonly doc: string;
}

export const addressWidthOf = (bytes: number): number => Math.max(1, Math.ceil(Math.log2(bytes / BUS_BYTES)));

function checkRegions(regions: readonly [string, Region][], addressWidth: number): void {
  for (const [name, { base, bytes }] of regions) {
    if (
      !isPowerOfTwo(bytes) ||
      bytes < 2 * BUS_BYTES ||
      base % bytes ||
      base + bytes > BUS_BYTES * 2 ** addressWidth
    ) {
      throw new DesignError(
        `the region "${name}" cannot have ${bytes} bytes at 0x${base.toString(16)}`,
        "Give a power of two from 8 up, a base that is a multiple of it, and a bus wide enough to reach it.",
      );
    }
    const clash = regions.find(
      ([other, { base: start }]) => other !== name && start >= base && start < base + bytes,
    );
    if (clash) throw new DesignError(`the regions "${name}" and "${clash[0]}" overlap`, "Move one.");
  }
}

/** Sends each request to the region that holds its address. Elsewhere writes are dropped and reads give 0. */
export function busDecoder<K extends string>(
  name: string,
  addressWidth: number,
  regions: Readonly<Record<K, Region>>,
) {
  const entries = Object.entries<Region>(regions) as [K, Region][];
  checkRegions(entries, addressWidth);
  const targets = Object.fromEntries(
    entries.map(([key, { bytes, doc }]) => [key, output(hostBus(addressWidthOf(bytes)), doc)]),
  ) as Record<K, Port<HostBus, "output">>;
  return module(name, { host: input(hostBus(addressWidth)), ...targets }, (ports, m) => {
    const io = ports as unknown as Record<K | "host", Signals<HostBus>>;
    const { host } = io;
    const buses = entries.map(([key]) => io[key]);
    /** One read at a time keeps replies in order, whatever each region's latency. */
    const reading = m.reg("reading", 1, { reset: 0 });
    const free = m.named("free", anyOf(buses.map((bus) => bus.valid.and(bus.ready.not()))).not());
    const request = m.stage(
      "request",
      { write: host.write, address: host.address, data: host.data },
      { enable: free },
    );
    host.ready.set(free.and(reading.not()));
    const take = m.named("take", moves(host));

    for (const [key, { base, bytes }] of entries) {
      const bus = io[key];
      const low = bus.address.width;
      const hit = low === addressWidth || host.address.slice(addressWidth - 1, low).eq(base / bytes);
      m.registered(bus.valid, { reset: 0 });
      m.when(free, () => bus.valid.set(allOf(host.valid, reading.not(), hit)));
      bus.write.set(request.write);
      bus.address.set(request.address.truncate(low));
      bus.data.set(request.data);
    }

    const readTaken = m.stage("read_taken", take.and(host.write.not()), { reset: 0 });
    const unmapped = m.named("unmapped", readTaken.and(anyOf(buses.map((bus) => bus.valid)).not()));
    const answered = m.named(
      "answered",
      anyOf(
        unmapped,
        buses.map((bus) => bus.reply.valid),
      ),
    );
    m.registered(host.reply.valid, { reset: 0, init: 0 }).set(answered);
    m.registered(host.reply.data).set(
      buses.map((bus) => mux(bus.reply.valid, bus.reply.data, 0)).reduce((all, data) => all.or(data)),
    );
    m.when(answered, () => reading.set(0)).elseWhen(take, () => reading.set(host.write.not()));
  });
}

/**
 * Carries the host bus to another clock. Writes are posted, so they flow at the slower clock's rate. A read that a
 * reset of the far side cuts off is answered with 0.
 */
export const busCrossing = (addressWidth: number) =>
  module(
    `bus_crossing_${addressWidth}`,
    { in: input(hostBus(addressWidth)), out: output(hostBus(addressWidth)) },
    (io, m) => {
      const [near, far] = [m.domain("in"), m.domain("out")];
      const reading = m.within(near, () => m.reg("reading", 1, { reset: 0 }));
      const room = m.wire("room", 1);
      const { valid, write, address, data } = io.in;
      const offered = { valid: valid.and(reading.not()), ready: room, write, address, data };
      const { out, ports: queue } = through(m, "queue", (width) => asyncFifo(width, 16), offered, {
        write: near,
        read: far,
      });
      io.in.ready.set(room.and(reading.not()));
      const { reply, ...request } = io.out;
      connect(request, out);

      const { answer, answered } = m.within(far, () => {
        /** Cleared by either side's reset, so that a late reply is not taken for the next read's. */
        const awaited = m.reg("awaited", 1, { init: 0 });
        m.when(queue.read_running.not().or(reply.valid), () => awaited.set(0)).elseWhen(moves(io.out), () =>
          awaited.set(io.out.write.not()),
        );
        return {
          answer: m.stage("answer", reply.data, { enable: reply.valid }),
          answered: reply.valid.and(awaited),
        };
      });
      const back = m.instance("back", pulseCrossing(), { in: answered }, { from: far, to: near });

      m.within(near, () => {
        const done = m.named("done", reading.and(back.out.or(queue.write_running.not())));
        m.registered(io.in.reply.valid, { reset: 0, init: 0 }).set(done);
        m.registered(io.in.reply.data, { crossing: "held" }).set(mux(back.out, answer, 0));
        m.when(done, () => reading.set(0)).elseWhen(moves(io.in), () => reading.set(write.not()));
      });
    },
  );
