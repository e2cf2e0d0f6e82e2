import {
  allOf,
  anyOf,
  bitsFor,
  type Builder,
  cat,
  constant,
  DesignError,
  input,
  later,
  module,
  mux,
  output,
  type Value,
} from "../../core/index.js";
import { hostBus } from "../bus.js";
import { moves } from "../stream.js";
import {
  BUFFER_BYTES,
  BURST_BITS,
  COMMANDS,
  CRC_START,
  ESCAPE,
  ESCAPE_MASK,
  FLAG,
  IDENTITY_BYTES,
  SEQUENCE_BITS,
} from "./uart-protocol.js";
import { clocksPerBit, halfDuplexUart, uartPins } from "./uart.js";

export interface UartOptions {
  /** The frequency of the bridge's clock. */
  readonly clockMHz: number;
  readonly baud: number;
  /** What an identify request is told: up to 32 ASCII characters. `scanout load` expects "SYSTEM" or "SYSTEM BOARD". */
  readonly identity: string;
}

export const UART_DEFAULTS: UartOptions = { clockMHz: 48, baud: 1_000_000, identity: "" };

/** CRC-16 with the polynomial 0x1021, a byte further on. */
function crcAfter(m: Builder, crc: Value, octet: Value): Value {
  const top = m.named("crc_top", crc.slice(15, 8).xor(octet));
  const quotient = m.named("crc_quotient", top.xor(top.shr(4)).extend(16));
  return crc.shl(8).xor(quotient.shl(12)).xor(quotient.shl(5)).xor(quotient);
}

/** The identity's character at `index`. */
function identityAt(m: Builder, identity: string, index: Value): Value {
  if (identity.length > IDENTITY_BYTES || /[^ -~]/.test(identity)) {
    throw new DesignError(
      `the UART bridge cannot be called ${JSON.stringify(identity)}`,
      `Give up to ${IDENTITY_BYTES} printable ASCII characters.`,
    );
  }
  const letter = m.wire("letter", 8);
  const cases = [...identity].map((text, at) => [at, () => letter.set(text.charCodeAt(0))] as const);
  letter.set(0);
  if (identity) m.switch(index, cases);
  return letter;
}

const RECEIVING = ["hunt", "header", "body"] as const;
const WORKING = ["accept", "next", "fetch", "settle", "dispatch", "issue", "collect"] as const;
const REPLYING = ["status", "answer", "crc_high", "crc_low"] as const;

/**
 * Drives the host bus from a serial line. A request is carried out only if its checksum is right and its sequence
 * number is the next, so one that is damaged, repeated or early changes nothing.
 */
export function uartBridge(addressWidth: number, choices: Partial<UartOptions> = {}) {
  const { clockMHz, baud, identity } = { ...UART_DEFAULTS, ...choices };
  const ports = { uart: input(uartPins), host: output(hostBus(addressWidth)) };
  return module(`uart_bridge_${addressWidth}`, ports, ({ uart, host }, m) => {
    const step = m.machine("step", [...RECEIVING, ...WORKING, ...REPLYING]);
    const port = m.instance("port", halfDuplexUart(clocksPerBit(clockMHz, baud)), {
      line: uart,
      listen: step.is(...RECEIVING),
      send: later,
    });

    const isFlag = m.stage("is_flag", port.data.eq(FLAG));
    const isEscape = m.stage("is_escape", port.data.eq(ESCAPE));
    const flag = m.stage("flag", port.received.and(isFlag));
    /** `octet` is a byte of a request. */
    const arrived = m.stage("arrived", allOf(port.received, isFlag.not(), isEscape.not()));
    const escaped = m.reg("escaped", 1);
    m.when(arrived.or(flag), () => escaped.set(0)).elseWhen(port.received.and(isEscape), () =>
      escaped.set(1),
    );
    const octet = m.named("octet", port.data.xor(mux(escaped, constant(ESCAPE_MASK, 8), 0)));
    const sent = m.stage("sent", moves(port.send));

    /** Of the request, and then of the reply. */
    const crc = m.reg("crc", 16);
    const nextCrc = crcAfter(m, crc, octet);
    m.when(flag, () => crc.set(CRC_START)).elseWhen(arrived.or(sent), () => crc.set(nextCrc));

    const buffer = m.memory("buffer", { width: 8, depth: BUFFER_BYTES, ignoreCollisions: true });
    /** Counts the bytes stored, fetched or answered. Its top bit marks a request that is too long. */
    const pointer = m.reg("pointer", buffer.addressWidth + 1);
    const place = pointer.truncate(buffer.addressWidth);
    const [byteInWord, word] = [pointer.slice(1, 0), place.slice(place.width - 1, 2)];
    const storing = m.named("storing", step.is("body").and(arrived));
    const answered = m.named("answered", step.is("answer").and(sent));
    m.when(storing, () => buffer.write(place, octet));
    const fetched = m.stage("fetched", buffer.read(place));
    m.when(flag.or(step.is("status")), () => pointer.set(0)).elseWhen(
      anyOf(storing, step.is("fetch"), answered),
      () => pointer.set(pointer.add(1)),
    );
    /** Whole words, and then a checksum that leaves no remainder. */
    const intact = m.stage("intact", crc.eq(0).and(byteInWord.eq(2)));
    const words = m.stage("words", word, { enable: flag });
    const finished = m.stage("finished", word.eq(words));

    /** The sequence number of the next request to carry out. */
    const expected = m.reg("expected", SEQUENCE_BITS, { reset: 0 });
    /** A host has identified the bridge since its reset. Until then, no request is in turn. */
    const connected = m.reg("connected", 1, { reset: 0 });
    const heading = { enable: step.is("header") };
    const command = m.stage("command", octet.slice(7, SEQUENCE_BITS), heading);
    const inTurn = m.stage("in_turn", octet.truncate(SEQUENCE_BITS).eq(expected), heading);
    const identifying = m.stage("identifying", command.eq(COMMANDS.identify));
    const wanted = m.stage("wanted", allOf(inTurn, connected, identifying.not()));

    // A reply turns the data once round, so a read's result is still there if the request comes again.
    const data = m.registered(host.data, { init: 0 });
    const loading = m.stage("loading", step.is("fetch"));
    m.when(host.reply.valid, () => data.set(host.reply.data)).elseWhen(loading.or(answered), () =>
      data.set(cat(mux(loading, fetched, data.truncate(8)), data.slice(31, 8))),
    );

    const address = m.registered(host.address);
    const counted = Math.min(addressWidth, BURST_BITS);
    /** The request's first word has gone into the address. */
    const addressed = m.reg("addressed", 1);
    const advancing = m.stage("advancing", moves(host).and(command.eq(COMMANDS.write)));
    const page = addressWidth > counted ? [address.slice(addressWidth - 1, counted)] : [];
    m.when(addressed.not(), () => address.set(data.truncate(addressWidth))).elseWhen(advancing, () =>
      address.set(cat(page, address.truncate(counted).add(1))),
    );
    host.valid.set(step.is("issue"));
    host.write.set(command.bit(1));

    const letterIndex = pointer.truncate(bitsFor(IDENTITY_BYTES - 1));
    const letter = identityAt(m, identity, letterIndex);
    port.send.valid.set(step.is(...REPLYING));
    port.send.data.set(crc.slice(15, 8));
    m.when(step.is("status"), () => port.send.data.set(cat(identifying, connected, expected))).elseWhen(
      step.is("answer"),
      () => port.send.data.set(mux(identifying, letter, data.truncate(8))),
    );
    const lastAnswer = m.stage("last_answer", mux(identifying, letterIndex.all(), byteInWord.all()));

    step.on({
      hunt: () => m.when(flag, () => step.go("header")),
      header: () => m.when(arrived, () => step.go("body")),
      body: () =>
        m
          .when(pointer.msb(), () => step.go("hunt"))
          .elseWhen(flag.and(intact), () => step.go("accept"))
          .elseWhen(flag, () => step.go("header")),
      accept: () => {
        addressed.set(0);
        connected.set(connected.or(identifying));
        m.when(wanted, () => {
          expected.set(expected.add(1));
          step.go("next");
        }).otherwise(() => step.go("status"));
      },
      next: () => m.when(finished, () => step.go("status")).otherwise(() => step.go("fetch")),
      fetch: () => m.when(byteInWord.all(), () => step.go("settle")),
      settle: () => step.go("dispatch"),
      dispatch: () => {
        addressed.set(1);
        m.when(host.write.and(addressed.not()), () => step.go("next")).otherwise(() => step.go("issue"));
      },
      issue: () =>
        m
          .when(host.ready.and(host.write), () => step.go("next"))
          .elseWhen(host.ready, () => step.go("collect")),
      collect: () => m.when(host.reply.valid, () => step.go("next")),
      status: () => m.when(sent, () => step.go("answer")),
      answer: () => m.when(sent.and(lastAnswer), () => step.go("crc_high")),
      crc_high: () => m.when(sent, () => step.go("crc_low")),
      crc_low: () => m.when(sent, () => step.go("hunt")),
    });
  });
}
