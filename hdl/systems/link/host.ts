import { bitsFor, connect, constant, input, module, mux, output } from "../../core/index.js";
import { busDecoder, heldUp, hostBus } from "../../lib/bus.js";
import { i2cMasterPins } from "../../lib/i2c.js";
import { packetBuffer } from "../../lib/packet-buffer.js";
import { registerBank } from "../../lib/register-bank.js";
import { moves } from "../../lib/stream.js";
import { HOST_ADDRESS_WIDTH } from "../../video/display.js";
import { dviEncoder } from "../../video/output/dvi.js";
import { hostControl } from "./host-control.js";
import { linkMap } from "./host-map.js";
import { linkPins } from "./joints.js";
import { LINK_DEFAULTS, type LinkOptions } from "./options.js";
import { packetizer } from "./packetizer.js";
import { GAP_CLOCKS, WORD_BITS } from "./protocol.js";

/** The host's end of the link. Its one clock is the link's clock. */
export function linkHost(choices: Partial<LinkOptions> = {}) {
  const options = { ...LINK_DEFAULTS, ...choices };
  const { registers, regions } = linkMap(options);
  const ports = {
    host: input(hostBus(HOST_ADDRESS_WIDTH)),
    link: output(linkPins(options)),
    ddc: output(i2cMasterPins),
  };
  return module("link_host", ports, (io, m) => {
    const buses = m.instance("bus", busDecoder("link_host_bus", HOST_ADDRESS_WIDTH, regions), {
      host: io.host,
    });
    const heading = m.wire("heading", 1);
    const bank = registerBank("link_host_registers", registers, {
      bytes: regions.registers.bytes,
      readback: false,
    });
    const { live } = m.instance("regs", bank, {
      bus: heldUp(m, buses.registers, heading.and(buses.registers.write)),
    } as never);
    m.instance("control", hostControl(), { live, ddc: io.ddc });
    const maker = m.instance("maker", packetizer(options), {
      live,
      handlers: heldUp(m, buses.handlers, heading, "handlers"),
      body: buses.body,
      heading,
    });

    // Data enable is the only framing, so a packet must leave without a gap.
    const queue = m.instance("queue", packetBuffer(WORD_BITS, options.bufferWords, true), {
      in: maker.out,
      keep: 1,
    });
    const gap = m.reg("gap", bitsFor(GAP_CLOCKS), { reset: GAP_CLOCKS });
    queue.out.ready.set(gap.eq(0));
    const sending = m.named("sending", moves(queue.out));
    m.when(sending.and(queue.out.last), () => gap.set(GAP_CLOCKS)).elseWhen(gap.ne(0), () =>
      gap.set(gap.sub(1)),
    );
    live.state.idle.set(maker.idle.and(queue.empty));
    const sent = m.stage("sent", { de: sending, data: mux(sending, queue.out.data, 0) }, { reset: 0 });
    if (!options.tmds) return connect(io.link, sent as never);
    const [blue, green, red] = sent.data.split(8);
    const low = constant(0, 1);
    m.instance("encoder", dviEncoder(), {
      screen: { de: sent.de, red, green, blue, hsync: low, vsync: low },
      symbols: io.link.lanes,
    });
  });
}
