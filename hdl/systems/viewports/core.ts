import { input, module, output } from "../../core/index.js";
import { onlyIf } from "../../lib/optional.js";
import { share } from "../../memory/arbiter.js";
import { memoryPort } from "../../memory/port.js";
import { displayPorts, displayShell } from "../../video/display.js";
import { syncs } from "../../video/raster.js";
import { locatorLatency } from "./locator.js";
import { viewportsMap } from "./map.js";
import { sizesOf, VIEWPORTS_DEFAULTS, type ViewportsOptions } from "./options.js";
import { painter } from "./painter.js";
import { planeWindow } from "./plane-window.js";

export const viewportsPorts = ({ externalTiming }: ViewportsOptions) => ({
  ...displayPorts(),
  ...onlyIf(externalTiming, { syncs: input(syncs, "From a timing generator on the pixel clock.") }),
});

/** Many windows from the planes of one frame buffer, without that memory. All but the video is on the memory clock. */
export function viewportsCore(choices: Partial<ViewportsOptions> = {}) {
  const options = { ...VIEWPORTS_DEFAULTS, ...choices };
  return module(
    "viewports_core",
    { ...viewportsPorts(options), memory: output(memoryPort(sizesOf(options).memory)) },
    (io, m) => {
      const lag = locatorLatency(options.viewports);
      const shell = displayShell(m, io, viewportsMap(options), { lag });
      const { display, ...placed } = shell.placed;
      const paint = m.instance("paint", painter(options), {
        syncs: shell.syncs,
        placed,
        background: display.background.color,
        colors: shell.buses.colors,
      });
      m.within("memory", () => {
        const host = m.instance("host_planes", planeWindow(options), {
          bus: shell.buses.frame_buffer,
          mask: shell.live.mask,
        });
        share(m, "arbiter", io.memory, [paint.memory], [host.memory]);
      });
      shell.show(paint.out.color, paint.out.starved, 0, paint.out);
    },
  );
}
