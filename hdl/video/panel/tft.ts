import { type Builder, connect, input, module, output, type Signals } from "../../core/index.js";
import { history } from "../../lib/history.js";
import { dither, DITHER_LATENCY, ditherPlace } from "../dither.js";
import { COLOURS, type Depth, depthOf, rgbPins } from "../output/rgb.js";
import { screen } from "../raster.js";
import { followScreen } from "./follow.js";

/** Brings a screen down to a panel's depth by frame-rate control and dither, in two clocks, with a register on every pin. */
export function tftOutput(depth: Depth = 6) {
  const pins = rgbPins(depth);
  const depths = COLOURS.map((colour) => pins[colour]);
  return module(`tft_output_${depths.join("")}`, { screen: input(screen), pins: output(pins) }, (io, m) => {
    const { x, y, frame } = followScreen(m, io.screen, ditherPlace(8 - Math.min(...depths)));
    for (const colour of COLOURS) {
      const cell = ditherPlace(8 - pins[colour]);
      m.instance(`${colour}_dither`, dither(8, pins[colour]), {
        place: { x: x.truncate(cell.x), y: y.truncate(cell.y), frame },
        in: io.screen[colour],
        out: io.pins[colour],
      });
    }
    for (const pin of ["hsync", "vsync", "de"] as const)
      connect(io.pins[pin], history(m, `late_${pin}`, io.screen[pin], DITHER_LATENCY)[DITHER_LATENCY]);
  });
}

/** Sends a display's screen to `rgbPins` through a dither, in the domain "pixel". */
export const attachTft = (
  m: Builder,
  name: string,
  from: Signals<typeof screen>,
  pins: Signals<ReturnType<typeof rgbPins>>,
): void => void m.within("pixel", () => m.instance(name, tftOutput(depthOf(pins)), { screen: from, pins }));
