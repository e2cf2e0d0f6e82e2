import { input, module, mux, output } from "../../../core/index.js";
import { addressWidthOf, hostBus, replyZero } from "../../../lib/bus.js";
import { moves, pixelStream } from "../../../lib/stream.js";
import { FORMATS, widenPixel } from "../../../video/format.js";
import { PIXEL_PORT_BYTES } from "../../../video/pixel-port.js";

/** Each write is one RGB565 pixel with no marks: lines and frames are counted off. After a read, a new frame begins. */
export const plainPixelPort = () =>
  module(
    "plain_pixel_port",
    {
      total: input({ width: 10, height: 10 }),
      bus: input(hostBus(addressWidthOf(PIXEL_PORT_BYTES))),
      out: output(pixelStream(24)),
    },
    ({ total, bus, out }, m) => {
      /** The next pixel's column and line, from 1. */
      const at = m.reg("at", { x: 10, y: 10 }, { reset: 1 });
      const first = m.reg("first", 1, { reset: 1 });
      const reads = m.named("reads", bus.valid.and(bus.write.not()));
      out.valid.set(bus.valid.and(bus.write));
      out.pixel.set(widenPixel(bus.data.truncate(16), FORMATS.rgb565));
      out.sof.set(first);
      out.eol.set(at.x.eq(total.width));
      m.when(moves(out), () => {
        first.set(0);
        at.x.set(mux(out.eol, 1, at.x.add(1)));
        m.when(out.eol, () => at.y.set(at.y.add(1)));
      });
      m.when(reads.or(moves(out).and(out.eol).and(at.y.eq(total.height))), () => {
        for (const start of [first, at.x, at.y]) start.set(1);
      });
      bus.ready.set(out.ready.or(bus.write.not()));
      replyZero(m, bus, reads);
    },
  );
