import { connect, later, module, type Signals } from "../../core/index.js";
import { onlyIf } from "../../lib/optional.js";
import { attachBlockRam } from "../../memory/block-ram.js";
import type { MemoryPort } from "../../memory/port.js";
import { composeDisplay } from "../../video/compose/index.js";
import { composedMap, memoriesOf } from "../../video/compose/layout.js";
import { attachHost, displayPorts } from "../../video/display.js";
import { COMPOSITOR_DEFAULTS, type CompositorOptions, compositorParts } from "./options.js";

export const compositorMap = (options: CompositorOptions) =>
  composedMap("compositor", compositorParts(options));

/** The compositor without its memories. */
export const compositorCore = (options: CompositorOptions) =>
  composeDisplay("compositor", compositorParts(options)).core;

/**
 * Several pictures on one screen, with on-chip memories. `host` and `irq` are on the host clock, `decoder` on the decoder
 * clock and `screen` on the pixel clock. No clock need be related to another.
 */
export function compositor(choices: Partial<CompositorOptions> = {}) {
  const options = { ...COMPOSITOR_DEFAULTS, ...choices };
  const inner = compositorCore(options);
  const captures = "decoder" in inner.ports;
  const ports = { ...displayPorts(), ...onlyIf(captures, { decoder: inner.ports.decoder }) };
  return module("compositor", ports, (io, m) => {
    m.domain("host");
    const core = m.instance("core", inner, later);
    attachHost(m, io, core);
    connect(io.screen, core.screen);
    if (captures) connect(core.decoder, io.decoder);
    m.within("memory", () => {
      for (const { port } of memoriesOf(compositorParts(options)))
        attachBlockRam(m, `${port}_ram`, core[port as "memory"] as Signals<MemoryPort>);
    });
  });
}
