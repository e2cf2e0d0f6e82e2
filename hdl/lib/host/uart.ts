import { allOf, anyOf, bitsFor, cat, DesignError, flip, input, module, output } from "../../core/index.js";
import { synchronize } from "../crossing.js";
import { moves, wordStream } from "../stream.js";

/** A serial port's pins, as the FPGA's input: it drives `tx`. */
export const uartPins = { rx: 1, tx: flip(1) } as const;

const FEWEST_CLOCKS = 8;
const TOLERANCE = 0.02;
const STOP_BIT = 9;

/** The clocks in one bit, once it is sure that the rate they give is near enough. */
export function clocksPerBit(clockMHz: number, baud: number): number {
  const exact = (clockMHz * 1e6) / baud;
  const clocks = Math.round(exact);
  if (clocks >= FEWEST_CLOCKS && Math.abs(clocks / exact - 1) <= TOLERANCE) return clocks;
  throw new DesignError(
    `${baud} baud is ${exact.toFixed(2)} clocks a bit at ${clockMHz} MHz`,
    `Choose a baud rate that gives ${FEWEST_CLOCKS} or more, within ${100 * TOLERANCE}% of a whole number.`,
  );
}

/** Eight data bits, no parity and one stop bit. Both directions share one timer and one shift register. */
export const halfDuplexUart = (bitClocks: number) =>
  module(
    `uart_${bitClocks}`,
    {
      line: input(uartPins),
      /** Take bytes from the line, unless one is going out. Keep it low while `send` is valid. */
      listen: input(1),
      send: input(wordStream(8)),
      /** A pulse: `data` has come in. It has been steady for a bit's time. */
      received: output(1),
      /** The byte received, or for a bit's time the byte taken from `send`. */
      data: output(8),
    },
    (io, m) => {
      // Inverted, so that the synchroniser powers on as an idle line.
      const low = synchronize(m, "low", io.line.rx.not());
      const sending = m.reg("sending", 1, { reset: 0 });
      const receiving = m.reg("receiving", 1, { reset: 0 });
      const timer = m.reg("timer", bitsFor(bitClocks - 1));
      /** 0 is the start bit. */
      const position = m.reg("position", 4);
      const data = m.registered(io.data);
      const tx = m.registered(io.line.tx, { reset: 1, init: 1 });

      const idle = m.named("idle", sending.or(receiving).not());
      const wraps = m.stage("wraps", timer.eq(bitClocks - 2).and(idle.not()));
      /** The middle of a bit that comes in, and the start of one that goes out. */
      const tick = m.stage("tick", timer.eq((bitClocks >> 1) - 2).and(idle.not()));
      const atStart = m.stage("at_start", position.eq(0));
      const atStop = m.stage("at_stop", position.eq(STOP_BIT));

      timer.set(timer.add(1));
      m.when(idle.or(wraps), () => timer.set(0));
      m.when(idle, () => position.set(0)).elseWhen(tick, () => position.set(position.add(1)));

      io.send.ready.set(idle);
      m.when(moves(io.send), () => {
        data.set(io.send.data);
        sending.set(1);
      }).elseWhen(allOf(tick, atStart.not(), atStop.not()), () => data.set(cat(low.not(), data.slice(7, 1))));
      m.when(sending.and(tick), () => {
        tx.set(atStart.not().and(anyOf(data.bit(0), position.ge(STOP_BIT))));
        m.when(position.gt(STOP_BIT), () => sending.set(0));
      });

      const ends = m.named("ends", tick.and(atStop.or(atStart.and(low.not()))));
      receiving.set(allOf(io.listen, sending.not(), receiving.or(low), ends.not()));
      m.registered(io.received, { reset: 0 }).set(allOf(receiving, tick, atStop));
    },
  );
