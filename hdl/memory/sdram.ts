import {
  allOf,
  anyOf,
  array,
  bitsFor,
  type Builder,
  cat,
  connect,
  constant,
  inout,
  input,
  type Io,
  later,
  module,
  mux,
  output,
  pick,
  type Signals,
  type Value,
} from "../core/index.js";
import { delay } from "../lib/pipeline.js";
import { rateName, walkBurst } from "./burst.js";
import { BURST_BITS, memoryPort, type MemoryPort } from "./port.js";
import { MT48LC16M16, type SdramOptions, type SdramPart, sdramTiming } from "./sdram-parts.js";
import { splitBus } from "./sram.js";
import { joinMemory } from "./width-adapter.js";

/** The address bit that asks for a precharge. */
const PRECHARGE_BIT = 10;
const START_UP_REFRESHES = 8;
const CLEARED = { reset: 0, init: 0 };

const controls = ({ bankBits, rowBits }: SdramPart) =>
  ({ cke: 1, cs_n: 1, ras_n: 1, cas_n: 1, we_n: 1, bank: bankBits, address: rowBits, dqm: 2 }) as const;

/** Start-up and refresh, both paced by one timer. `quiet` says that no bank is open or about to be. */
function upkeep(m: Builder, timing: ReturnType<typeof sdramTiming>, quiet: Value) {
  /** Counts down to -1, so that its top bit is the tick. */
  const timer = m.reg("timer", bitsFor(timing.interval) + 1, { reset: timing.interval - 1 });
  const tick = m.named("tick", timer.msb());
  timer.set(mux(tick, timing.interval - 2, timer.sub(1)));

  const lastStep = timing.powerUp + START_UP_REFRESHES;
  const ticks = m.reg("ticks", bitsFor(lastStep), { reset: 0 });
  const precharged = m.reg("precharged", 1, CLEARED);
  const running = m.reg("running", 1, CLEARED);
  m.when(tick.and(running.not()), () => ticks.set(ticks.add(1)));
  const isStep = (step: number): Value => allOf(tick, running.not(), ticks.eq(step));
  const precharge = m.stage("precharge", isStep(timing.powerUp - 1), CLEARED);
  const loadMode = m.stage("load_mode", isStep(lastStep), CLEARED);
  m.when(precharge, () => precharged.set(1));
  m.when(loadMode, () => running.set(1));

  /** A refresh is wanted, or under way. */
  const due = m.reg("due", 1, CLEARED);
  const refresh = m.reg("refresh", 1, CLEARED);
  const refreshing = m.reg("refreshing", 1, CLEARED);
  const begins = m.named("refresh_begins", allOf(due, quiet, refreshing.not()));
  refresh.set(begins);
  m.when(begins, () => refreshing.set(1));
  const ticked = m.stage("ticked", tick.and(precharged), CLEARED);
  m.when(ticked.and(loadMode.not()), () => due.set(1));
  m.when(delay(m, "refreshed", refresh, timing.refresh - 2, CLEARED), () =>
    connect([due, refreshing], [0, 0]),
  );
  return { precharge, precharged, loadMode, running, due, refresh };
}

/**
 * Drives an SDR SDRAM, with a register on every pin. Each burst opens a row and closes it again. Neighbouring bursts
 * lie in different banks, so the next row opens while this one is in use, for the price of one clock.
 */
export function sdram({ clockMHz, part = MT48LC16M16, readShift = 0 }: SdramOptions) {
  const timing = sdramTiming(part, clockMHz);
  const { bankBits, rowBits, columnBits } = part;
  const rowLow = columnBits + bankBits;
  const ports = {
    port: input(memoryPort({ width: 16, addressWidth: rowBits + rowLow })),
    pins: output(controls(part)),
    data: output(splitBus),
  };
  return module(`sdram_${part.name}_${rateName(clockMHz)}`, ports, ({ port, pins, data }, m) => {
    const { request, write, reply } = port;
    /** Banks that are open, or still closing. */
    const busy = m.reg("busy", array(2 ** bankBits, 1), { reset: 0 });
    const activate = m.reg("activate", 1, CLEARED);
    const quiet = anyOf(activate, busy).not();
    const { precharge, precharged, loadMode, running, due, refresh } = upkeep(m, timing, quiet);

    const { address } = request;
    const next = m.stage(
      "next",
      {
        write: request.write,
        length: request.length,
        row: address.slice(address.width - 1, rowLow),
        bank: address.slice(BURST_BITS + bankBits - 1, BURST_BITS),
        column: cat(address.slice(rowLow - 1, BURST_BITS + bankBits), address.truncate(BURST_BITS)),
      },
      { enable: m.registered(request.ready, { reset: 1 }) },
    );
    /** The next burst has yet to have its activate. */
    const waiting = m.reg("waiting", 1, { reset: 0 });
    /** The next burst's row can be used. */
    const opened = m.reg("opened", 1, { reset: 0 });
    const reading = m.reg("reading", 1, CLEARED);
    const writing = m.reg("writing", 1, CLEARED);

    // A write's row opens only after the reads before it, which gives the data bus time to turn round.
    const blocked = m.named("blocked", anyOf(due, pick(next.bank, busy), next.write.and(reading)));
    activate.set(allOf(waiting, running, activate.not(), blocked.not()));
    m.when(request.ready, () => {
      waiting.set(request.valid);
      request.ready.set(request.valid.not());
    }).elseWhen(activate, () => waiting.set(0));
    const turnaround = timing.latency + Math.max(readShift, 0);
    const settled = delay(m, "activated", activate, Math.max(timing.opening, turnaround) - 2, { reset: 0 });
    m.when(settled, () => opened.set(1));

    /** No burst is under way, or this word is its last. */
    const free = m.wire("free", 1);
    const mayStep = activate.not();
    const load = m.named("load", free.and(mayStep));
    const column = m.reg("column", columnBits);
    const bank = m.stage("bank", next.bank, { enable: load });
    const last = walkBurst(m, column, { ...next, address: next.column }, { load, step: mayStep });
    const active = reading.or(writing);
    const step = m.named("step", active.and(mayStep));
    free.set(last.or(active.not()));
    m.when(load, () => {
      reading.set(opened.and(next.write.not()));
      writing.set(opened.and(next.write));
    });
    m.when(opened.and(free), () => {
      opened.set(0);
      request.ready.set(1);
    });

    const closing = delay(m, "closing", { ends: step.and(last), bank }, timing.closing - 2, { reset: 0 });
    busy.forEach((flag, index) => {
      m.when(closing.ends.and(closing.bank.eq(index)), () => flag.set(0));
      m.when(activate.and(next.bank.eq(index)), () => flag.set(1));
    });

    m.registered([pins.ras_n, pins.cas_n, pins.we_n], { reset: 1, init: 1 });
    m.registered(pins.cke, CLEARED).set(1);
    m.registered(pins.dqm, { init: 3 }).set(running.not().repeat(2));
    pins.cs_n.set(0);
    pins.ras_n.set(anyOf(activate, precharge, refresh, loadMode).not());
    pins.cas_n.set(anyOf(step, refresh, loadMode).not());
    pins.we_n.set(anyOf(write.ready, precharge, loadMode).not());
    m.registered([pins.bank, pins.address]);
    m.when(running.not(), () => {
      // The mode is bursts of one word: each column has its own command.
      pins.address.set(mux(precharged, constant(timing.latency << 4, rowBits), 2 ** PRECHARGE_BIT));
      pins.bank.set(0);
    }).otherwise(() => {
      pins.address.set(mux(activate, next.row, cat(last, column.extend(PRECHARGE_BIT)).extend(rowBits)));
      pins.bank.set(mux(activate, next.bank, bank));
    });

    write.ready.set(writing.and(mayStep));
    m.assume("words_have_no_gap", write.valid.or(write.ready.not()));
    m.registered(data.enable, CLEARED).set(write.ready);
    m.registered(data.out).set(write.data);
    m.registered(reply.data).set(data.in);
    const flight = timing.latency + readShift + 2;
    reply.valid.set(delay(m, "read", reading.and(mayStep), flight, { reset: 0 }));
    reply.last.set(delay(m, "read_last", last, flight));
  });
}

/** An SDRAM's pins, but for its clock, to spread among a top module's ports. */
export const sdramPorts = (part = MT48LC16M16) => ({ sdram: output(controls(part)), sdram_data: inout(16) });

/** Runs a 16- or 32-bit client from the SDRAM on a top module's pins. */
export function attachSdram(
  m: Builder,
  name: string,
  port: Signals<MemoryPort>,
  top: Io<ReturnType<typeof sdramPorts>>,
  options: SdramOptions,
): void {
  const controller = m.instance(name, sdram(options), later);
  joinMemory(m, name, port, controller.port);
  connect(top.sdram, controller.pins);
  top.sdram_data.drive(controller.data.out, controller.data.enable);
  controller.data.in.set(top.sdram_data);
}
