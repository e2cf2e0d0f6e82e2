import { allOf, array, cat, input, module, mux, output, pick, type Value } from "../../core/index.js";
import { i2cSlave, i2cSlavePins } from "../../lib/i2c.js";
import { edidOf } from "../../video/modes/edid-write.js";
import { JOB_BITS, speaker } from "./joints.js";
import type { LinkOptions } from "./options.js";
import {
  DEVICE,
  type Fault,
  FAULTS,
  OFFSET,
  SEQUENCE_BITS,
  STATUS,
  STATUS_CHECK,
  VERTICAL,
  wordOf,
} from "./protocol.js";

const faultPulses = Object.fromEntries(FAULTS.map((fault) => [fault, 1])) as Record<Fault, 1>;

/** A chip's end of the control channel: the panel's EDID, and its registers. */
export function chipControl(options: LinkOptions) {
  const ports = {
    ddc: input(i2cSlavePins),
    status: input({ expected: SEQUENCE_BITS, locked: 1, busy: 1 }),
    /** Each is remembered until the host has read it. */
    faults: input(faultPulses),
    vertical: input(16),
    job: input(JOB_BITS),
    offer: output(JOB_BITS),
    ids: input(array(options.windows, 8)),
    naming: output(speaker(options).naming),
  };
  return module("link_chip_control", ports, (io, m) => {
    const answer = m.wire("answer", 1);
    const byte = m.wire("read_byte", 8);
    const taking = m.wire("taking", 1);
    const { device, offset, write } = m.instance("slave", i2cSlave(), {
      pins: io.ddc,
      answer,
      read: { data: byte, taking },
    });
    const toPanel = m.named("to_panel", device.eq(DEVICE.panel));
    answer.set(toPanel.or(device.eq(DEVICE.edid)));
    const at = (register: keyof typeof OFFSET): Value => offset.shr(2).eq(OFFSET[register] / 4);
    const firstByte = m.named("first_byte", offset.truncate(2).eq(0));
    const handler = offset.truncate(io.naming.handler.width);
    const atId = m.named("at_id", offset.ge(OFFSET.ids).and(offset.lt(OFFSET.ids + options.windows)));

    const faults = m.reg("faults_seen", FAULTS.length, { reset: 0 });
    const reported = m.named("reported", allOf(taking, toPanel, offset.eq(OFFSET.status)));
    faults.set(mux(reported, 0, faults).or(cat(FAULTS.map((fault) => io.faults[fault]).reverse())));
    const status = m.named("unchecked", wordOf(STATUS, { ...io.status, faults }, 32));
    const check = status
      .split(8)
      .reduce((sum, part) => sum.xor(part))
      .xor(STATUS_CHECK);
    const vertical = wordOf(
      VERTICAL,
      {
        ...options,
        count: io.vertical,
        handlers: options.windows,
        buffer_bits: Math.log2(options.bufferWords),
        linear: options.filter === "linear",
      },
      32,
    );
    const register = m.named(
      "chosen",
      mux(
        at("status"),
        cat(status.slice(31, 8), check),
        mux(at("vertical"), vertical, mux(at("job"), io.job, 0)),
      ),
    );
    /** A register's other three bytes: taken together with its first, or gathered for its last. */
    const rest = m.reg("rest", 24, { reset: 0 });
    m.when(taking, () => rest.set(mux(firstByte, register.truncate(24), rest.shl(8)))).elseWhen(
      write.valid,
      () => rest.set(cat(rest.truncate(16), write.data)),
    );
    const edid = m.memory("edid", { width: 8, depth: 128, init: [...edidOf(options.mode, "Scanout link")] });
    const edidByte = m.stage("edid_byte", edid.read(offset.truncate(7)));
    const registerByte = mux(firstByte, register.slice(31, 24), rest.slice(23, 16));
    byte.set(mux(toPanel, mux(atId, pick(handler, io.ids), registerByte), edidByte));

    write.refuse.set(toPanel.not());
    const writing = m.named("writing", write.valid.and(toPanel));
    m.registered(io.offer, { reset: 0 });
    m.when(writing.and(offset.eq(OFFSET.job + 3)), () => io.offer.set(cat(rest, write.data)));
    m.registered([io.naming.valid, io.naming.handler, io.naming.id], { reset: 0 });
    m.when(writing.and(atId), () => {
      io.naming.valid.set(1);
      io.naming.handler.set(handler);
      io.naming.id.set(write.data);
    }).elseWhen(io.naming.ready, () => io.naming.valid.set(0));
  });
}
