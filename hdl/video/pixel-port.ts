import { input, module, output } from "../core/index.js";
import { addressWidthOf, hostBus, replyZero } from "../lib/bus.js";
import { pixelStream } from "../lib/stream.js";

export const PIXEL_PORT_BYTES = 2048;
export const PIXEL_PORT_BITS = { sof: 24, eol: 25 };

/** Each write, to any of its addresses, is one pixel: bits 23:0, with bit 24 on a frame's first and 25 on a line's last. */
export const pixelPort = () =>
  module(
    "pixel_port",
    { bus: input(hostBus(addressWidthOf(PIXEL_PORT_BYTES))), out: output(pixelStream(24)) },
    ({ bus, out }, m) => {
      out.valid.set(bus.valid.and(bus.write));
      out.pixel.set(bus.data.truncate(24));
      out.sof.set(bus.data.bit(PIXEL_PORT_BITS.sof));
      out.eol.set(bus.data.bit(PIXEL_PORT_BITS.eol));
      bus.ready.set(out.ready.or(bus.write.not()));
      replyZero(m, bus);
    },
  );
