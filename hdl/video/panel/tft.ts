import { type Builder, connect, input, module, output, type Signals } from "../../core/index.js";
import { history } from "../../lib/history.js";
import { dither, DITHER_LATENCY, ditherCellBits } from "../dither.js";
import { follower } from "../follower.js";
import { COLOURS, type Depth, depthOf, rgbPins } from "../output/rgb.js";
import { screen } from "../raster.js";

const LATENCY = 1 + DITHER_LATENCY;

/** Brings a screen down to a panel's depth by frame-rate control and dither, in three clocks, with a register on every pin. */
export function tftOutput(depth: Depth = 6) {
  const pins = rgbPins(depth);
  const depths = COLOURS.map((colour) => pins[colour]);
  return module(`tft_output_${depths.join("")}`, { screen: input(screen), pins: output(pins) }, (io, m) => {
    const { vsync, de } = io.screen;
    const bits = ditherCellBits(8 - Math.min(...depths));
    const { x, y, frame_ends } = m.instance("coordinates", follower(bits), { vsync, de }).at;
    /** The vsync before the first picture takes it to 0. */
    const frame = m.reg("frame", 2, { reset: 3, init: 3 });
    m.when(frame_ends, () => frame.set(frame.add(1)));
    for (const colour of COLOURS) {
      const cell = ditherCellBits(8 - pins[colour]);
      m.instance(`${colour}_dither`, dither(8, pins[colour]), {
        place: { x: x.truncate(cell), y: y.truncate(cell), frame },
        in: m.stage(colour, io.screen[colour], { init: 0 }),
        out: io.pins[colour],
      });
    }
    for (const pin of ["hsync", "vsync", "de"] as const)
      connect(io.pins[pin], history(m, `late_${pin}`, io.screen[pin], LATENCY)[LATENCY]);
  });
}

/** Sends a display's screen to `rgbPins` through a dither, in the domain "pixel". */
export const attachTft = (
  m: Builder,
  name: string,
  from: Signals<typeof screen>,
  pins: Signals<ReturnType<typeof rgbPins>>,
): void => void m.within("pixel", () => m.instance(name, tftOutput(depthOf(pins)), { screen: from, pins }));
