import { allOf, cat, input, module, output, pick } from "../../core/index.js";
import { delay } from "../../lib/pipeline.js";
import { pixelFields } from "../../lib/register-bank.js";
import { LAYER_LATENCY } from "../../video/layer.js";
import { beam } from "../../video/raster.js";
import { rectangle, RECTANGLE_LATENCY } from "../../video/rectangle.js";
import { selectRegisters } from "./map.js";

/** Finds a pixel's region (inside or outside the window, keyed or not) and says whether that region shows video. */
export const regionSelect = (sizeBits: number) =>
  module(
    "overlay_select",
    {
      placed: input(pixelFields(selectRegisters(sizeBits))),
      beam: input(beam(sizeBits - 1)),
      /** The graphics layer's output. */
      graphics: input({ covered: 1, pixel: 8 }),
      /** One clock after `graphics`. */
      video: output(1),
    },
    (io, m) => {
      const { window, window_size, key, show } = io.placed;
      const { covers } = m.instance("window", rectangle(sizeBits - 1), {
        beam: io.beam,
        bounds: { ...window, ...window_size },
      });
      const inWindow = delay(m, "in_window", covers, LAYER_LATENCY + 1 - RECTANGLE_LATENCY);
      const matches = io.graphics.pixel.xor(key.index).and(key.ignore.not()).eq(0);
      const keyed = m.stage("keyed", allOf(key.enable, io.graphics.covered, matches));
      io.video.set(pick(cat(keyed, inWindow), [show.neither, show.window, show.key, show.key_window]));
    },
  );
