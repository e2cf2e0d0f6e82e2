import { z } from "zod";
import { behindBus, BRIDGES, type BusName } from "../../../hdl/lib/host/index.js";
import { UART_DEFAULTS, uartBridge } from "../../../hdl/lib/host/uart-bridge.js";
import { HOST_ADDRESS_WIDTH } from "../../../hdl/video/display.js";
import { between, entry, type Entry } from "../entry.js";

const addressWidth = between(1, 30);
const megahertz = z.number({ error: "give the clock's frequency in MHz" }).positive().max(1000);
const baud = between(300, 12_000_000);

const slave = (bus: BusName, name: string): Entry =>
  entry(
    `${name} slave that drives the host bus`,
    { addressWidth: HOST_ADDRESS_WIDTH },
    { addressWidth },
    (options) => ({
      top: BRIDGES[bus](options.addressWidth),
    }),
  );

export const HOST_BLOCKS: Readonly<Record<string, Entry>> = {
  "wishbone-bridge": slave("wishbone", "a Wishbone B4"),
  "axi4-lite-bridge": slave("axi4-lite", "an AXI4-Lite"),
  "apb-bridge": slave("apb", "an APB4"),
  "uart-bridge": entry(
    "drives the host bus from a serial line, with checksums and retry",
    { addressWidth: HOST_ADDRESS_WIDTH, ...UART_DEFAULTS },
    { addressWidth, clockMHz: megahertz, baud, identity: z.string() },
    (options) => ({ top: uartBridge(options.addressWidth, options) }),
  ),
};

/** `hostMHz` and `baud` are for the UART alone. */
const BUS_DEFAULTS = {
  bus: "native" as BusName | "native",
  hostMHz: UART_DEFAULTS.clockMHz,
  baud: UART_DEFAULTS.baud,
};
const BUS_CHECKS = {
  bus: z.enum(["native", ...(Object.keys(BRIDGES) as BusName[])]),
  hostMHz: megahertz,
  baud,
};

/** A system, with the options that put it behind a standard bus. */
export const withHostBus = (system: Entry): Entry => ({
  ...system,
  defaults: { ...system.defaults, ...BUS_DEFAULTS },
  checks: { ...system.checks, ...BUS_CHECKS },
  build(options: typeof BUS_DEFAULTS) {
    const { bus, hostMHz: clockMHz, baud } = options;
    const design = system.build(options);
    return bus === "native"
      ? design
      : { ...design, top: behindBus(design.top as never, bus, { clockMHz, baud }) };
  },
});
