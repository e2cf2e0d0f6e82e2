import {
  allOf,
  anyOf,
  cat,
  constant,
  input,
  later,
  module,
  mux,
  output,
  pick,
  type Value,
} from "../../core/index.js";
import { addressWidthOf, hostBus, replyZero } from "../../lib/bus.js";
import { crcAfter } from "../../lib/crc.js";
import { gearbox } from "../../lib/gearbox.js";
import { busFields } from "../../lib/register-bank.js";
import { moves } from "../../lib/stream.js";
import { linkMap, PACE_UNIT, packetRegisters, WORK_BITS } from "./host-map.js";
import { packets } from "./joints.js";
import { isThirtyBit, itemBytes, parityOf } from "./modes.js";
import type { LinkOptions } from "./options.js";
import {
  fieldsOf,
  HANDLER,
  HANDLER_WORD_BITS,
  HEAD,
  KIND,
  LINK_CRC,
  MODE,
  NUMBER,
  PLACEMENT,
  SETTINGS,
  WORD_BITS,
  wordOf,
} from "./protocol.js";

/** Makes packets: a header from the registers and the window's handler, items packed into words, and a CRC. */
export function packetizer(options: LinkOptions) {
  const { regions } = linkMap(options);
  const ports = {
    live: input(busFields(packetRegisters(options))),
    handlers: input(hostBus(addressWidthOf(regions.handlers.bytes))),
    body: input(hostBus(addressWidthOf(regions.body.bytes))),
    /** The registers and the handlers are in use, and must not be written. */
    heading: output(1),
    idle: output(1),
    out: output(packets),
  };
  return module("link_packetizer", ports, (io, m) => {
    const { live, body, out } = io;
    const { send } = live;
    const state = m.machine("state", [
      "idle",
      "recalling",
      "header",
      "body",
      "padding",
      "flushing",
      "footer",
    ]);
    const pending = m.reg("pending", 1, { reset: 0 });
    io.heading.set(anyOf(send.go, pending, state.is("recalling", "header")));
    io.idle.set(state.is("idle").and(io.heading.not()));

    /** The work that the panel has yet to do, if it keeps to `pace`. Negative once there is none. */
    const owed = m.reg("owed", WORK_BITS + Math.log2(PACE_UNIT) + 1, { reset: 0 });
    m.when(owed.msb().not(), () => owed.set(owed.sub(live.pace.rate)));

    const table = m.memory("table_words", {
      width: WORD_BITS,
      depth: 2 ** io.handlers.address.width,
      ignoreCollisions: true,
    });
    io.handlers.ready.set(1);
    m.when(io.handlers.valid.and(io.handlers.write), () =>
      table.write(io.handlers.address, io.handlers.data.truncate(WORD_BITS)),
    );
    /** The word of the header, less two: the first two are -2 and -1. */
    const index = m.reg("index", HANDLER_WORD_BITS + 1);
    const inHead = index.msb();
    const recalled = m.stage(
      "recalled",
      table.read(cat(send.handler, mux(inHead, 0, index.truncate(HANDLER_WORD_BITS)))),
    );
    const settings = fieldsOf(SETTINGS, recalled);
    const is = (kind: keyof typeof KIND): Value => send.kind.eq(KIND[kind]);
    const mode = m.named("mode", mux(is("clear"), MODE.rgb24, settings.mode));
    const head = [
      wordOf(HEAD, { ...send, id: mux(is("clear"), 0, settings.id), mode }),
      wordOf(NUMBER, { ...send, x_whole: live.x_start.whole, y_whole: live.y_start.whole }),
    ];
    const placement = PLACEMENT.map((name) => Object.values(live[name])[0]);
    const header = m.named(
      "header",
      mux(inHead, pick(index.bit(0), head), mux(is("handler"), recalled, pick(index.truncate(3), placement))),
    );
    const headerEnds = m.named(
      "header_ends",
      index.eq(
        mux(
          is("handler"),
          HANDLER.length - 1,
          mux(is("pixels"), PLACEMENT.length - 1, constant(15, index.width)),
        ),
      ),
    );

    const packing = m.reg("packing", 3);
    const packer = m.within(m.domain().resetBy(state.is("footer")), () =>
      m.instance("packer", gearbox(4, 3), later),
    );
    const padding = state.is("padding");
    const spare = mux(packing.eq(MODE.parity), parityOf(body.data), body.data.slice(31, 30));
    const item = cat(
      mux(isThirtyBit(packing), cat(spare, body.data.slice(29, 24)), 0),
      mux(packing.slice(2, 1).eq(MODE.grey16 >> 1), 0, body.data.slice(23, 16)),
      body.data.truncate(16),
    );
    packer.in.valid.set(padding.or(allOf(state.is("body"), body.valid, body.write)));
    packer.in.data.set(mux(padding, 0, item));
    // Two bytes more fill the last word, and never make a word by themselves.
    packer.in_bytes.set(mux(padding, 2, itemBytes(packing, 3)));
    packer.out_bytes.set(3);
    packer.out.ready.set(out.ready);
    // An item that belongs to no packet is dropped.
    body.ready.set(mux(state.is("body"), packer.in.ready, io.heading.not()));
    for (const bus of [io.handlers, body]) replyZero(m, bus, moves(bus).and(bus.write.not()));

    const crc = m.reg("crc", LINK_CRC.bits);
    out.valid.set(state.is("header", "footer").or(packer.out.valid));
    out.last.set(state.is("footer"));
    out.data.set(mux(out.last, crc, mux(state.is("header"), header, packer.out.data)));
    m.when(moves(out), () => crc.set(crcAfter(LINK_CRC, crc, out.data)));

    state.on({
      idle: () => {
        crc.set(LINK_CRC.start);
        index.set(2 ** index.width - 2);
        m.when(pending.and(owed.msb()), () => {
          pending.set(0);
          owed.set(cat(live.work.clocks, constant(0, Math.log2(PACE_UNIT))).extend(owed.width));
          state.go("recalling");
        });
      },
      recalling: () => state.go("header"),
      header: () =>
        m.when(out.ready, () => {
          index.set(index.add(1));
          m.when(inHead, () => packing.set(mux(is("pixels"), mode, MODE.rgb24)));
          m.when(headerEnds.not(), () => state.go("recalling"))
            .elseWhen(is("handler"), () => state.go("footer"))
            .otherwise(() => state.go("body"));
        }),
      // A new packet ends one whose last item never came.
      body: () => m.when(pending.or(moves(packer.in).and(body.address)), () => state.go("padding")),
      padding: () => m.when(packer.in.ready, () => state.go("flushing")),
      flushing: () => m.when(packer.out.valid.not(), () => state.go("footer")),
      footer: () => m.when(out.ready, () => state.go("idle")),
    });
    m.when(send.go, () => pending.set(1));
  });
}
