import { connect, inout, later, module, output } from "../../core/index.js";
import { onlyIf } from "../../lib/optional.js";
import { maskedRam } from "../../memory/masked-ram.js";
import { emulatedChips, staticColumnPins } from "../../memory/static-column.js";
import { attachHost, displayPorts } from "../../video/display.js";
import { drawingCore } from "./core.js";
import { DRAWING_DEFAULTS, type DrawingOptions, hasDram } from "./options.js";

/**
 * A drawing processor with its frame buffer and display. `host` and `irq` are on the host clock and `screen` on the pixel
 * clock. No clock need be related to another.
 */
export function drawing(choices: Partial<DrawingOptions> = {}) {
  const options = { ...DRAWING_DEFAULTS, ...choices };
  const ports = {
    ...displayPorts(),
    ...onlyIf(hasDram(options), {
      dot_clock: output(
        1,
        "The memory clock, divided to the operating mode's top rate. It may drive `pixel_clk`.",
      ),
    }),
    ...onlyIf(options.memory === "dram", { dram: output(staticColumnPins), dram_data: inout(16) }),
  };
  return module("drawing", ports, (io, m) => {
    m.domain("host");
    const core = m.instance("core", drawingCore(options, options.memory === "fast"), later);
    attachHost(m, io, core);
    connect(io.screen, core.screen);
    if (hasDram(options)) io.dot_clock.set(core.dot_clock);
    m.within("memory", () => {
      if (options.memory === "fast")
        m.instance("frame_buffer", maskedRam(16, options.words), { port: core.memory });
      else if (options.memory === "emulated")
        m.instance("chips", emulatedChips(), { pins: core.dram, data: core.dram_data });
      else {
        connect(io.dram, core.dram);
        io.dram_data.drive(core.dram_data.out, core.dram_data.enable);
        core.dram_data.in.set(io.dram_data);
      }
    });
  });
}
