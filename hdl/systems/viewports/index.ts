import { connect, later, module } from "../../core/index.js";
import { attachBlockRam } from "../../memory/block-ram.js";
import { attachHost } from "../../video/display.js";
import { viewportsCore, viewportsPorts } from "./core.js";
import { VIEWPORTS_DEFAULTS, type ViewportsOptions } from "./options.js";

/**
 * Many windows from the planes of one on-chip frame buffer. `host` and `irq` are on the host clock and `screen` on the
 * pixel clock. No clock need be related to another.
 */
export function viewports(choices: Partial<ViewportsOptions> = {}) {
  const options = { ...VIEWPORTS_DEFAULTS, ...choices };
  return module("viewports", viewportsPorts(options), (io, m) => {
    m.domain("host");
    const core = m.instance("core", viewportsCore(options), later);
    attachHost(m, io, core);
    connect(io.screen, core.screen);
    if (options.externalTiming) connect(core.syncs, io.syncs);
    m.within("memory", () => attachBlockRam(m, "frame_buffer", core.memory));
  });
}
