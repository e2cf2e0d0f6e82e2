import {
  connect,
  input,
  later,
  module,
  output,
  type Port,
  type Shape,
  type Signals,
} from "../../core/index.js";
import { hostBus } from "../../lib/bus.js";
import { attachBlockRam } from "../../memory/block-ram.js";
import { memoryPort } from "../../memory/port.js";
import { HOST_ADDRESS_WIDTH } from "../../video/display.js";
import { TOKENS } from "../../video/output/tmds.js";
import { screen } from "../../video/raster.js";
import { panelBus } from "./bus.js";
import { cable, cableProbes, mishaps } from "./cable.js";
import { linkChip } from "./chip.js";
import { linkHost } from "./host.js";
import { linkPins } from "./joints.js";
import { i2cSlavePins } from "../../lib/i2c.js";
import {
  checkGrid,
  chipCount,
  LINK_DEFAULTS,
  type LinkOptions,
  numbered,
  originOf,
  tileOf,
} from "./options.js";

/** `count` ports alike, named by `numbered`. */
const several = <P extends Port<Shape, "input" | "output">>(
  name: string,
  count: number,
  port: P,
): Record<string, P> =>
  Object.fromEntries(Array.from({ length: count }, (_, n) => [numbered(name, n), port]));

/** A member of such a set. */
const nth = <S extends Shape>(io: object, name: string, n: number): Signals<S> =>
  (io as Record<string, Signals<S>>)[numbered(name, n)];

const screens = (options: LinkOptions) => several("screen", chipCount(options), output(screen));

/** The whole panel: its chips, their memories and the bus between them. Each link has a clock of its own name. */
export function linkPanel(choices: Partial<LinkOptions> = {}) {
  const options = { ...LINK_DEFAULTS, ...choices };
  checkGrid(options);
  const { hosts } = options;
  const ports = {
    ...several("link", hosts, input(linkPins(options))),
    ...several("ddc", hosts, input(i2cSlavePins)),
    ...screens(options),
  };
  return module("link_panel", ports, (io, m) =>
    m.within("memory", () => {
      const bus = m.instance("bus", panelBus(options), later);
      const design = linkChip(options);
      bus.reports.forEach((report, n) => {
        const hasHost = n < hosts;
        const chip = m.instance(`chip_${n}`, design, later, {
          link: m.domain(hasHost ? numbered("link", n) : "memory"),
        });
        connect(chip.origin, originOf(options, n));
        connect(chip.hears, bus.all);
        connect(report, chip.report);
        connect(nth<typeof screen>(io, "screen", n), chip.screen);
        attachBlockRam(m, `tile_${n}`, chip.memory);
        if (hasHost) {
          connect(chip.link, nth<ReturnType<typeof linkPins>>(io, "link", n));
          connect(chip.ddc, nth<typeof i2cSlavePins>(io, "ddc", n));
          return connect(bus.speakers[n], chip.says);
        }
        connect(chip.link, { de: 0, data: 0, lanes: [TOKENS[0], TOKENS[0], TOKENS[0]] });
        connect([chip.ddc.scl, chip.ddc.sda], [1, 1]);
        for (const unheard of [chip.says.packets.ready, chip.says.naming.ready, chip.says.serving])
          unheard.set(0);
      });
    }),
  );
}

/**
 * Hosts and a panel, joined by cables that can go wrong, for simulation. Each `host` bus and its cable are on the clock
 * of the same name, and each chip has a `screen` on the pixel clock.
 */
export function link(choices: Partial<LinkOptions> = {}) {
  const options = { ...LINK_DEFAULTS, ...choices };
  const { hosts } = options;
  const ports = {
    ...several("host", hosts, input(hostBus(HOST_ADDRESS_WIDTH))),
    ...several("mishaps", hosts, input(mishaps(options))),
    ...several("cable", hosts, output(cableProbes)),
    ...screens(options),
  };
  return module("link", ports, (io, m) => {
    const clocks = Array.from({ length: hosts }, (_, n) => m.domain(numbered("host", n)));
    const domains = Object.fromEntries(clocks.map((clock, n) => [numbered("link", n), clock]));
    const panel = m.instance("panel", linkPanel(options), later, domains);
    for (let n = 0; n < chipCount(options); n++)
      connect(nth<typeof screen>(io, "screen", n), nth<typeof screen>(panel, "screen", n));
    const [sender, wires] = [linkHost(options), cable(options)];
    clocks.forEach((clock, n) =>
      m.within(clock, () => {
        const host = m.instance(`sender_${n}`, sender, { host: nth(io, "host", n) as never });
        m.instance(`wires_${n}`, wires, {
          mishaps: nth(io, "mishaps", n),
          seen: nth(io, "cable", n),
          host_link: host.link,
          host_ddc: host.ddc,
          panel_link: nth(panel, "link", n),
          panel_ddc: nth(panel, "ddc", n),
        } as never);
      }),
    );
  });
}

/** For a board: a host and one chip side by side, without the chip's memory. All but `screen` is on the memory clock. */
export function linkCore(choices: LinkOptions) {
  const options = { ...choices, hosts: 1, alone: true };
  checkGrid(options);
  const ports = {
    host: input(hostBus(HOST_ADDRESS_WIDTH)),
    memory: output(memoryPort(tileOf(options).memory)),
    screen: output(screen),
  };
  return module("link_core", ports, (io, m) =>
    m.within("memory", () => {
      const host = m.instance("sender", linkHost(options), { host: io.host });
      const wires = m.instance("wires", cable(options), {
        mishaps: { noise: 0, cut: 0, unplugged: 0, skew: 0 },
        host_link: host.link,
        host_ddc: host.ddc,
      });
      const bus = m.instance("bus", panelBus(options), later);
      m.instance(
        "chip",
        linkChip(options),
        {
          origin: originOf(options, 0),
          link: wires.panel_link,
          ddc: wires.panel_ddc,
          says: bus.speakers[0],
          hears: bus.all,
          report: bus.reports[0],
          memory: io.memory,
          screen: io.screen,
        },
        { link: m.domain() },
      );
    }),
  );
}
