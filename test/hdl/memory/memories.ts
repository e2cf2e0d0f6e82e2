// Every memory, as a user attaches it, with the model that stands on its pins.
import {
  type Builder,
  type Io,
  input,
  module,
  output,
  type Ports,
  type Signals,
} from "../../../hdl/core/index.js";
import { attachBlockRam } from "../../../hdl/memory/block-ram.js";
import { attachAxi, attachWishbone, axi4, wishboneBurst } from "../../../hdl/memory/bus-masters.js";
import { memoryPort, type MemoryPort } from "../../../hdl/memory/port.js";
import { MT48LC16M16, type SdramOptions } from "../../../hdl/memory/sdram-parts.js";
import { attachSdram, sdramPorts } from "../../../hdl/memory/sdram.js";
import { attachSpram } from "../../../hdl/memory/spram.js";
import { attachSram, K6R4016, type SramOptions, sramPorts } from "../../../hdl/memory/sram.js";
import { joinMemory } from "../../../hdl/memory/width-adapter.js";
import type { Bench } from "../../../sim/devices/device.js";
import {
  AxiMemory,
  plug,
  PortMemory,
  SdramChip,
  solder,
  SramChip,
  WishboneMemory,
} from "../../../sim/devices/index.js";
import { Random, simulate, type Testbench } from "../../../sim/testbench/index.js";

export interface Kind<Model = unknown, P extends Ports = Ports> {
  ports(): P;
  attach(m: Builder, port: Signals<MemoryPort>, top: Io<P>): unknown;
  model(bench: Bench, width: number, clock?: string): Model;
}

const kind = <Model, P extends Ports>(parts: Kind<Model, P>) => parts as unknown as Kind<Model>;
const onChip = (attach: typeof attachBlockRam) =>
  kind({ ports: () => ({}), attach: (m, port) => attach(m, "memory", port), model: () => undefined });

/** The real part, but for its long wait at power-on. */
export const QUICK_SDRAM = { ...MT48LC16M16, tPowerUp: 10_000 };
export const BASE = 0x8000_0fc0;
const slow = (width: number) => ({ width, random: new Random(7), stall: 0.2, latency: 12 });

export const sdramAt = (clockMHz: number, more: Partial<SdramOptions> = {}) => {
  const options = { clockMHz, part: QUICK_SDRAM, readShift: 0 as const, ...more };
  return kind({
    ports: () => sdramPorts(options.part),
    attach: (m, port, top) => attachSdram(m, "memory", port, top, options),
    model: (bench, _, clock) => solder(bench, "sdram", new SdramChip(options), clock),
  });
};

export const sramAt = (clockMHz: number, more: Partial<SramOptions> = {}) => {
  const options = { clockMHz, part: K6R4016, boardNs: 8, ...more };
  return kind({
    ports: () => sramPorts(options.part),
    attach: (m, port, top) => attachSram(m, "memory", port, top, options),
    model: (bench, _, clock) => solder(bench, "sram", new SramChip(options), clock),
  });
};

export const axiOf = (busWidth: number) =>
  kind({
    ports: () => ({ axi: output(axi4(busWidth)), error: output(1) }),
    attach: (m, port, top) => top.error.set(attachAxi(m, "memory", port, top.axi, BASE)),
    model: (bench, width, clock) => plug(bench, "axi", new AxiMemory({ ...slow(width), busWidth }), clock),
  });

export const wishboneOf = (busWidth: number) =>
  kind({
    ports: () => ({ wishbone: output(wishboneBurst(busWidth)), error: output(1) }),
    attach: (m, port, top) => top.error.set(attachWishbone(m, "memory", port, top.wishbone, BASE)),
    model: (bench, width, clock) =>
      plug(bench, "wishbone", new WishboneMemory({ ...slow(width), busWidth }), clock),
  });

export const MEMORIES = {
  "block RAM": onChip(attachBlockRam),
  SPRAM: onChip(attachSpram),
  SRAM: sramAt(50),
  SDRAM: sdramAt(50),
  AXI4: axiOf(32),
  Wishbone: wishboneOf(32),
  "slow port": kind({
    ports: () => ({ far: output(memoryPort({ width: 16, addressWidth: 16 })) }),
    attach: (m, port, top) => joinMemory(m, "memory", port, top.far),
    model: (bench, _, clock) => plug(bench, "far", new PortMemory(slow(16)), clock),
  }),
};

const clientPorts = (width: number, addressWidth: number) => ({
  port: input(memoryPort({ width, addressWidth })),
});
export type ClientBench = Testbench<ReturnType<typeof clientPorts>>;

/** A memory with its port brought out. */
export const withPort = (memory: Kind, width: number, addressWidth: number) =>
  module("with_port", { ...memory.ports(), ...clientPorts(width, addressWidth) }, (io, m) => {
    m.domain();
    memory.attach(m, io.port, io);
  });

export interface Burst {
  readonly address: number;
  readonly length: number;
  /** The words of a write. */
  readonly words?: readonly number[];
  /** Idle clocks before it. */
  readonly gap?: number;
}

/** A client as eager as the port allows. Returns the replies, and fails on one that comes unasked. */
export async function runBursts(bench: ClientBench, bursts: readonly Burst[]) {
  const replies: { data: number; last: number }[] = [];
  const words: { data: number; last: boolean }[] = [];
  let [next, idle, owed] = [0, 0, 0];
  const stop = bench.onEdge(() => {
    const { request, write, reply } = bench.get("port");
    if (reply.valid) replies.push({ data: reply.data, last: reply.last });
    if (reply.valid && --owed < 0) throw new Error("a reply came before its request");
    if (write.valid && write.ready) words.shift();
    if (request.valid && request.ready) {
      const burst = bursts[next++];
      words.push(...(burst.words ?? []).map((data, index) => ({ data, last: index === burst.length })));
      owed += burst.words ? 0 : burst.length + 1;
      idle = 0;
    }
    const burst = bursts.at(next);
    const offered = burst && idle++ >= (burst.gap ?? 0);
    const junk = {
      address: bench.random.below(32),
      length: bench.random.below(16),
      write: bench.random.below(2),
    };
    const asked = offered ? { address: burst.address, length: burst.length, write: !!burst.words } : junk;
    return () =>
      bench.set({
        port: { request: { valid: !!offered, ...asked }, write: { valid: words.length > 0, ...words[0] } },
      });
  });
  await bench.until(() => next === bursts.length && owed === 0 && words.length === 0);
  stop();
  return replies;
}

/** Full bursts at rising addresses. */
export const whole = (count: number, more: Partial<Burst> = {}): Burst[] =>
  Array.from({ length: count }, (_, index) => ({ address: 16 * index, length: 15, ...more }));

/** The words that a 16-bit memory moves in a clock, once it has started. */
export const pace = (memory: Kind, bursts: Burst[]) =>
  simulate(withPort(memory, 16, 16), async (bench) => {
    memory.model(bench, 16);
    await runBursts(bench, whole(1));
    const start = bench.edges();
    await runBursts(bench, bursts);
    return (16 * bursts.length) / (bench.edges() - start);
  });
