import type { Module, Signals } from "../../core/index.js";
import { wrap } from "../../lib/wrap.js";
import { attachBlockRam } from "../../memory/block-ram.js";
import type { MemoryPort } from "../../memory/port.js";
import { attachHost, displayPorts } from "../display.js";

/** A display's core with a block RAM on each of `memories`, and with `host` and `irq` on a clock of their own. */
export function onChip(
  name: string,
  core: Module<ReturnType<typeof displayPorts>>,
  memories: readonly string[],
): Module {
  const { host, irq } = displayPorts();
  return wrap(core, {
    name,
    doc: `\`${core.name}\` with on-chip memories, and a clock for the host. No clock need be related to another.`,
    hides: ["host", "irq", ...(memories as never[])],
    adds: { host, irq },
    body(io, inner, m) {
      attachHost(m, io, inner);
      m.within("memory", () => {
        for (const port of memories)
          attachBlockRam(m, `${port}_ram`, inner[port as never] as Signals<MemoryPort>);
      });
    },
  });
}
