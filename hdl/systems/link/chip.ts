import { cat, connect, input, module, output } from "../../core/index.js";
import { i2cSlavePins } from "../../lib/i2c.js";
import { skidBuffer, through } from "../../lib/stream.js";
import { share } from "../../memory/arbiter.js";
import { memoryPort } from "../../memory/port.js";
import { scatter } from "../../memory/scatter.js";
import { screen } from "../../video/raster.js";
import { chipControl } from "./chip-control.js";
import { handlerTable } from "./handlers.js";
import { broadcast, linkPins, origin, report, speaker } from "./joints.js";
import { type LinkOptions, tileOf } from "./options.js";
import { painter } from "./painter.js";
import { receiver } from "./receiver.js";
import { refresh } from "./refresh.js";

/** The refresh leaves gaps this long between its requests. Writes that took them would starve it. */
const REQUEST_GAP = 4;

/**
 * The chip behind one tile of the panel. What its host sends goes out on the in-panel bus, and it draws its own part of
 * whatever is on that bus. `link` is on the link clock, `screen` on the pixel clock, and the rest on the memory clock.
 */
export function linkChip(options: LinkOptions) {
  const { memory } = tileOf(options);
  const ports = {
    origin: input(origin, "The tile's top left pixel on the panel. Tie it to a constant."),
    link: input(linkPins(options)),
    ddc: input(i2cSlavePins),
    says: output(speaker(options)),
    hears: input(broadcast(options)),
    report: output(report),
    memory: output(memoryPort(memory)),
    screen: output(screen),
  };
  return module("link_chip", ports, (io, m) =>
    m.within("memory", () => {
      const { says, hears, report } = io;
      const lit = m.wire("lit", 1);
      const display = m.instance("display", refresh(options), { origin: io.origin, lit, screen: io.screen });
      const { blank, underflow } = display;
      const { state } = m.instance("reception", receiver(options), {
        link: io.link,
        blank,
        out: says.packets,
      });

      const heard = through(m, "heard", skidBuffer, { ...hears.word, ready: report.ready }).out;
      const paint = m.instance("paint", painter(options), { origin: io.origin, in: heard, cleared: lit });
      const { ids } = m.instance("windows", handlerTable(options), {
        named: hears.named,
        access: paint.handlers,
        probe: paint.probe,
      });
      const asked = m.reg("asked", REQUEST_GAP, { reset: 0 });
      asked.set(cat(asked.truncate(REQUEST_GAP - 1), display.memory.request.valid));
      const writes = m.instance("writes", scatter(memory, paint.out.data.width), {
        in: paint.out,
        flush: paint.idle,
        hold: asked.any(),
      });
      share(m, "arbiter", io.memory, [display.memory], [writes.memory]);
      report.working.set(heard.valid.or(paint.idle.not()));
      report.blank.set(blank);
      connect(report.trouble, { refused: paint.refused, parity: paint.parity_fault, underflow });

      // A fault in a packet is its own host's business, whichever chip finds it.
      const own = (fault: "refused" | "parity") => hears.trouble[fault].and(says.serving);
      m.instance("control", chipControl(options), {
        ddc: io.ddc,
        status: { ...state, busy: state.holding.or(says.serving) },
        faults: {
          ...state,
          refused: own("refused"),
          parity: own("parity"),
          underflow: hears.trouble.underflow,
        },
        vertical: display.vertical,
        job: hears.job,
        offer: says.offer,
        ids,
        naming: says.naming,
      });
    }),
  );
}
