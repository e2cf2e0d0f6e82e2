// I2C. Both lines are open drain: a `pull` output of 1 takes its line low, and the inputs are the levels on the pins.
import {
  allOf,
  anyOf,
  type Builder,
  cat,
  flip,
  input,
  module,
  mux,
  output,
  pick,
  type Value,
} from "../core/index.js";
import { synchronize } from "./crossing.js";
import { moves, stream } from "./stream.js";

export const i2cMasterPins = { pull_scl: 1, pull_sda: 1, scl: flip(1), sda: flip(1) } as const;
export const i2cSlavePins = { scl: 1, sda: 1, pull_sda: flip(1) } as const;

export const I2C_QUARTER_BITS = 12;

/** The bytes of a transfer. A write leaves out `reading`. */
const PART = { writing: 0, offset: 1, reading: 2, data: 3, last: 6 };

/** Writes or reads four bytes at an 8-bit offset of a device, the highest first. It waits for a stretched clock. */
export const i2cMaster = () =>
  module(
    "i2c_master",
    {
      /** Clocks in a quarter of a bit, less one. */
      quarter: input(I2C_QUARTER_BITS),
      /** `ready` is low until the transfer has ended and the bus is free. */
      transfer: input(stream({ read: 1, device: 7, offset: 8, data: 32 })),
      /** A pulse as a read's first data bit begins. */
      sampling: output(1),
      /** A pulse as a transfer ends. */
      done: output(1),
      /** The last transfer's bytes, and whether the device acknowledged all that it was sent. */
      result: output({ data: 32, acknowledged: 1 }),
      pins: output(i2cMasterPins),
    },
    (io, m) => {
      const state = m.machine("state", ["idle", "start", "bits", "raising", "lowering", "stop"]);
      const [scl, sda] = [synchronize(m, "scl", io.pins.scl), synchronize(m, "sda", io.pins.sda)];
      const { read, device, offset } = io.transfer;
      io.transfer.ready.set(state.is("idle"));
      const asked = m.stage("asked", { read, device, offset }, { enable: moves(io.transfer) });
      const { data, acknowledged } = m.registered(io.result, { reset: 0 });

      /** A bit has two quarters with SCL low, SDA changing between them, and two with it high. */
      const phase = m.reg("phase", 2, { reset: 0 });
      const waited = m.reg("waited", I2C_QUARTER_BITS, { reset: 0 });
      const counting = m.named("counting", state.is("idle").not().and(phase.ne(2).or(scl)));
      const quarterEnds = m.named("quarter_ends", counting.and(waited.ge(io.quarter)));
      m.when(counting, () => waited.set(mux(quarterEnds, 0, waited.add(1))));
      m.when(quarterEnds, () => phase.set(phase.add(1)));
      const bitEnds = m.named("bit_ends", quarterEnds.and(phase.all()));

      const part = m.reg("part", 3, { reset: 0 });
      /** 0 to 7 are a byte's bits, and 8 its acknowledgement. */
      const place = m.reg("place", 4, { reset: 0 });
      const inData = m.named("in_data", part.ge(PART.data));
      const receiving = m.named("receiving", asked.read.and(inData));
      const lead = m.named("lead", mux(part.eq(PART.offset), asked.offset, cat(asked.device, part.bit(1))));
      const sent = mux(inData, data.msb(), pick(place.truncate(3), lead.split().reverse()));
      const pulled = m.named(
        "pulled",
        mux(place.msb(), receiving.and(part.ne(PART.last)), receiving.or(sent).not()),
      );
      const { pull_scl, pull_sda } = io.pins;
      m.registered([pull_scl, pull_sda], { reset: 0, init: 0 });
      pull_scl.set(state.is("bits", "raising", "lowering").and(phase.msb().not()));
      m.when(phase.eq(1), () =>
        pull_sda.set(anyOf(state.is("start", "lowering"), state.is("bits").and(pulled))),
      );

      io.sampling.set(allOf(bitEnds, state.is("bits"), place.msb(), part.eq(PART.reading)));
      io.done.set(bitEnds.and(state.is("stop")));
      const afterByte = (): void => {
        const refused = m.named("refused", sda.and(receiving.not()));
        const leadEnds = m.named("lead_ends", part.eq(PART.offset));
        place.set(0);
        part.set(mux(leadEnds.and(asked.read.not()), PART.data, part.add(1)));
        acknowledged.set(refused.not());
        m.when(refused.or(part.eq(PART.last)), () => state.go("lowering")).elseWhen(
          leadEnds.and(asked.read),
          () => state.go("raising"),
        );
      };
      m.when(moves(io.transfer), () => {
        data.set(io.transfer.data);
        part.set(PART.writing);
        state.go("start");
      }).elseWhen(bitEnds, () =>
        state.on({
          start: () => state.go("bits"),
          bits: () =>
            m.when(place.msb(), afterByte).otherwise(() => {
              place.set(place.add(1));
              m.when(inData, () => data.set(cat(data.truncate(31), sda)));
            }),
          raising: () => state.go("start"),
          lowering: () => state.go("stop"),
          stop: () => state.go("idle"),
        }),
      );
    },
  );

/** A line's level and its last one, with spikes of a single clock removed. */
function steady(m: Builder, name: string, pin: Value): { now: Value; before: Value } {
  const seen = synchronize(m, `${name}_seen`, pin);
  const now = m.reg(name, 1, { reset: 1 });
  m.when(seen.eq(m.stage(`${name}_seen_before`, seen, { init: 0 })), () => now.set(seen));
  return { now, before: m.stage(`${name}_before`, now, { reset: 1 }) };
}

/**
 * Bytes behind an 8-bit offset, as in an EEPROM: a write's first byte sets it, and it counts on after every other.
 * The clock must be 20 times SCL or more.
 */
export const i2cSlave = () =>
  module(
    "i2c_slave",
    {
      pins: input(i2cSlavePins),
      /** The address of this transfer, and whether to answer to it. */
      device: output(7),
      answer: input(1),
      offset: output(8),
      /** `data` is taken with `taking`, two or more clocks after `device` and `offset` have changed. */
      read: input({ data: 8, taking: flip(1) }),
      /** `valid` is a pulse. `refuse` withholds the acknowledgement. */
      write: output({ valid: 1, data: 8, refuse: flip(1) }),
    },
    (io, m) => {
      const [scl, sda] = [steady(m, "scl", io.pins.scl), steady(m, "sda", io.pins.sda)];
      const state = m.machine("state", ["idle", "addressing", "pointing", "writing", "reading"]);
      const pull = m.registered(io.pins.pull_sda, { reset: 0, init: 0 });
      const [device, offset] = m.registered([io.device, io.offset], { reset: 0 });
      const shifter = m.reg("shifter", 8, { reset: 0 });
      /** Rises of SCL in this byte: the ninth is the acknowledgement's. */
      const rises = m.reg("rises", 4, { reset: 0 });
      const falls = m.named("falls", scl.before.and(scl.now.not()));
      const byteEnds = m.named("byte_ends", falls.and(rises.eq(8)));
      const byteBegins = m.named("byte_begins", falls.and(rises.eq(9)));
      io.write.valid.set(byteEnds.and(state.is("writing")));
      io.write.data.set(shifter);
      io.read.taking.set(byteBegins.and(state.is("reading")));

      m.when(allOf(scl.now, scl.before, sda.now.ne(sda.before)), () => {
        rises.set(0);
        pull.set(0);
        m.when(sda.now, () => state.go("idle")).otherwise(() => state.go("addressing"));
      })
        .elseWhen(allOf(scl.now, scl.before.not(), state.is("idle").not()), () => {
          rises.set(rises.add(1));
          shifter.set(cat(shifter.truncate(7), sda.now));
          m.when(state.is("addressing").and(rises.eq(7)), () => device.set(shifter.truncate(7)));
          m.when(rises.eq(8).and(sda.now), () => state.go("idle"));
        })
        .elseWhen(byteEnds, () => {
          pull.set(0);
          state.on({
            addressing: () => {
              pull.set(io.answer);
              m.when(io.answer.not(), () => state.go("idle"))
                .elseWhen(shifter.bit(0), () => state.go("reading"))
                .otherwise(() => state.go("pointing"));
            },
            pointing: () => {
              pull.set(1);
              offset.set(shifter);
              state.go("writing");
            },
            writing: () => {
              pull.set(io.write.refuse.not());
              offset.set(offset.add(1));
            },
            reading: () => offset.set(offset.add(1)),
          });
        })
        .elseWhen(byteBegins, () => {
          rises.set(0);
          shifter.set(io.read.data);
          pull.set(state.is("reading").and(io.read.data.msb().not()));
        })
        .elseWhen(falls, () => pull.set(state.is("reading").and(shifter.msb().not())));
    },
  );
