import {
  bitsFor,
  type Builder,
  connect,
  flip,
  inout,
  input,
  type Io,
  later,
  module,
  output,
  type Signals,
} from "../core/index.js";
import { moves } from "../lib/stream.js";
import { clocksFor, rateName, walkBurst } from "./burst.js";
import { memoryPort, type MemoryPort } from "./port.js";
import { joinMemory } from "./width-adapter.js";

/** A 16-bit asynchronous SRAM. Times are in nanoseconds. */
export interface SramPart {
  readonly name: string;
  readonly addressWidth: number;
  /** Address to data, and the shortest cycle. */
  readonly tAA: number;
  /** The shortest write pulse. */
  readonly tWP: number;
  /** OE# high to outputs off. */
  readonly tOHZ: number;
}

/** 256K x 16, 10 ns. The write pulse and the turn-off are given a whole access time, which errs on the safe side. */
export const K6R4016: SramPart = { name: "k6r4016", addressWidth: 18, tAA: 10, tWP: 10, tOHZ: 10 };

export interface SramOptions {
  readonly clockMHz: number;
  readonly part?: SramPart;
  /** The FPGA's clock to output, the tracks both ways and the input's set-up. */
  readonly boardNs?: number;
}

export const SRAM_BOARD_NS = 8;

const controls = ({ addressWidth }: SramPart) =>
  ({ address: addressWidth, cs_n: 1, oe_n: 1, we_n: 1 }) as const;

/** The two directions of a tri-state data bus. */
export const splitBus = { out: 16, enable: 1, in: flip(16) } as const;

/**
 * Drives an asynchronous SRAM, with a register on every pin. Read bursts follow each other with no gap. A write holds
 * its address from before WE# falls until after it rises, so skew between pins does no harm.
 */
export function sram({ clockMHz, part = K6R4016, boardNs = SRAM_BOARD_NS }: SramOptions) {
  const clocks = {
    reading: clocksFor(part.tAA + boardNs, clockMHz),
    addressing: clocksFor(Math.max(part.tOHZ, part.tAA - part.tWP), clockMHz),
    pulsing: clocksFor(part.tWP, clockMHz),
  };
  const ports = {
    port: input(memoryPort({ width: 16, addressWidth: part.addressWidth })),
    pins: output(controls(part)),
    data: output(splitBus),
  };
  return module(`sram_${part.name}_${rateName(clockMHz)}`, ports, ({ port, pins, data }, m) => {
    const { request, write, reply } = port;
    const state = m.machine("state", ["idle", "reading", "addressing", "pulsing", "holding"]);
    const longest = Math.max(...Object.values(clocks));
    /** Clocks that this step has still to last. */
    const pause = longest > 1 ? m.reg("pause", bitsFor(longest - 1), { reset: 0 }) : undefined;
    const done = pause?.eq(0) ?? true;
    const begin = (step: keyof typeof clocks): void => {
      state.go(step);
      pause?.set(clocks[step] - 1);
    };
    if (pause) m.when(pause.ne(0), () => pause.set(pause.sub(1)));

    pins.cs_n.set(0);
    m.registered([pins.oe_n, pins.we_n], { reset: 1, init: 1 });
    m.registered(data.enable, { reset: 0, init: 0 });
    const sampling = m.named("sampling", pins.oe_n.not().and(done));
    const last = walkBurst(m, m.registered(pins.address), request, {
      load: request.ready,
      step: sampling.or(state.is("holding")),
    });
    request.ready.set(state.is("idle").or(sampling.and(last)));
    write.ready.set(state.is("addressing").and(done));
    m.registered(data.out);
    m.when(write.ready, () => data.out.set(write.data));

    state.on({
      reading: () => m.when(done, () => begin("reading")),
      addressing: () =>
        m.when(moves(write), () => {
          pins.we_n.set(0);
          data.enable.set(1);
          begin("pulsing");
        }),
      pulsing: () =>
        m.when(done, () => {
          pins.we_n.set(1);
          state.go("holding");
        }),
      holding: () => {
        data.enable.set(0);
        m.when(last, () => state.go("idle")).otherwise(() => begin("addressing"));
      },
    });
    m.when(request.ready, () => {
      pins.oe_n.set(request.valid.not().or(request.write));
      m.when(request.valid.not(), () => state.go("idle"))
        .elseWhen(request.write, () => begin("addressing"))
        .otherwise(() => begin("reading"));
    });

    m.registered(reply.valid, { reset: 0 }).set(sampling);
    m.registered(reply.last).set(last);
    m.registered(reply.data).set(data.in);
  });
}

/** An SRAM's pins, to spread among a top module's ports. */
export const sramPorts = (part = K6R4016) => ({ sram: output(controls(part)), sram_data: inout(16) });

/** Runs a 16- or 32-bit client from the SRAM on a top module's pins. */
export function attachSram(
  m: Builder,
  name: string,
  port: Signals<MemoryPort>,
  top: Io<ReturnType<typeof sramPorts>>,
  options: SramOptions,
): void {
  const controller = m.instance(name, sram(options), later);
  joinMemory(m, name, port, controller.port);
  connect(top.sram, controller.pins);
  top.sram_data.drive(controller.data.out, controller.data.enable);
  controller.data.in.set(top.sram_data);
}
