import { connect, DesignError, later, type Module, type Port, type Signals } from "../../core/index.js";
import type { HostBus } from "../bus.js";
import { wrap } from "../wrap.js";
import { apbBridge, axiLiteBridge, wishboneBridge } from "./slaves.js";
import { uartBridge, type UartOptions } from "./uart-bridge.js";

export const BRIDGES = {
  wishbone: wishboneBridge,
  "axi4-lite": axiLiteBridge,
  apb: apbBridge,
  uart: uartBridge,
};

export type BusName = keyof typeof BRIDGES;

export interface BusOptions extends Partial<UartOptions> {
  /** The clock domain of the `host` port. By default it is "host", or the design's only one. */
  readonly domain?: string;
}

type Hosted = { readonly host: Port<HostBus, "input"> };
type BusPort<B extends BusName> = Omit<ReturnType<(typeof BRIDGES)[B]>["ports"], "host">;

/** A design with a standard bus in place of its `host` port: `behindBus(overlay(), "apb")`. */
export function behindBus<P extends Hosted, B extends BusName>(
  design: Module<P>,
  bus: B,
  options: BusOptions = {},
): Module<Omit<P, "host"> & BusPort<B>> {
  const addressWidth = (design.ports as Partial<Hosted>).host?.shape.address;
  if (!addressWidth)
    throw new DesignError(`"${design.name}" has no host port`, "Give it `host: input(hostBus(width))`.");
  const domains = [...design.netlist.domains.keys()];
  const { domain = domains.length > 1 ? "host" : (domains[0] ?? ""), ...uart } = options;
  if (domains.length > 0 && !domains.includes(domain)) {
    throw new DesignError(
      `"${design.name}" has no domain "${domain}"`,
      `Give the host port's as \`domain\`: one of ${JSON.stringify(domains)}.`,
    );
  }
  const bridge: Module = BRIDGES[bus](addressWidth, { identity: design.name, ...uart });
  const [pins, port] = Object.entries(bridge.ports).find(([key]) => key !== "host")!;
  return wrap(design as Module<Hosted>, {
    name: `${design.name}_${bus.replace("-", "_")}`,
    hides: ["host"],
    adds: { [pins]: port },
    body(io, inner, m) {
      const ends = m.within(domain, () => m.instance("bridge", bridge, later));
      connect(ends[pins], io[pins]);
      connect(inner.host, ends.host as Signals<HostBus>);
    },
  }) as unknown as Module<Omit<P, "host"> & BusPort<B>>;
}
