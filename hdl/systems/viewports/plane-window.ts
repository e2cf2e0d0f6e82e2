import { allOf, cat, constant, input, module, output } from "../../core/index.js";
import { addressWidthOf, hostBus } from "../../lib/bus.js";
import { busFields } from "../../lib/register-bank.js";
import { hostWindow, windowBytes } from "../../memory/host-window.js";
import { memoryPort } from "../../memory/port.js";
import { maskRegisters } from "./map.js";
import { sizesOf, type ViewportsOptions } from "./options.js";

/** The host's window on the frame buffer. A write that the masks keep from some bits reads the word first. */
export function planeWindow(options: ViewportsOptions) {
  const { memory, storedBits } = sizesOf(options);
  return module(
    "viewports_window",
    {
      bus: input(hostBus(addressWidthOf(windowBytes(memory)))),
      mask: input(busFields(maskRegisters(options))),
      memory: output(memoryPort(memory)),
    },
    (io, m) => {
      const { bus } = io;
      const [planes, pixels] = [io.mask.planes.written, io.mask.pixels.written];
      const spare = storedBits - planes.width;
      const inPixel = spare ? cat(constant(2 ** spare - 1, spare), planes) : planes;
      const ofPixels = pixels.split().map((pixel) => inPixel.and(pixel.repeat(storedBits)));
      const written = m.named("written", cat(ofPixels.reverse()));

      /** The old word has been read. The window holds it until its next read. */
      const fetched = m.reg("fetched", 1, { reset: 0 });
      const fetches = m.named(
        "fetches",
        allOf(bus.write, fetched.not(), planes.all().and(pixels.all()).not()),
      );
      const inner = m.wire("inner", hostBus(bus.address.width));
      m.instance("window", hostWindow(memory), { bus: inner, memory: io.memory });
      inner.valid.set(bus.valid);
      inner.write.set(bus.write.and(fetches.not()));
      inner.address.set(bus.address);
      inner.data.set(bus.data.and(written).or(inner.reply.data.and(written.not())));
      m.when(inner.ready, () => fetched.set(fetches));
      bus.ready.set(inner.ready.and(fetches.not()));
      bus.reply.valid.set(inner.reply.valid.and(fetched.not()));
      bus.reply.data.set(inner.reply.data);
    },
  );
}
