import { COORDINATE_BITS } from "../raster.js";
import { LAYER_LATENCY } from "../layer.js";
import { textColor } from "../text/colors.js";
import type { TextOptions } from "../text/generator.js";
import { textLayer, textRegion, textRegisters, type TextRegisters } from "../text/layer.js";
import type { Plane } from "./plane.js";

export interface TextPlane extends Plane<TextRegisters, Record<never, never>> {
  readonly text: TextOptions;
}

/** Text in a PC's sixteen colours, from memories of its own. Colour 0 is clear. */
export function textPlane({
  cells = 4096,
  sizeBits = COORDINATE_BITS + 1,
}: Partial<TextOptions> = {}): TextPlane {
  const text = { cells, sizeBits };
  return {
    text,
    registers: textRegisters(text),
    ports: {},
    regions: { cells: textRegion(0, text) },
    translucent: false,
    latency: LAYER_LATENCY,
    build(m, { name, placed, beam, buses, wait }) {
      const { control, cells, position, size, cursor } = placed;
      const { out } = m.instance(`${name}_text`, textLayer(text), {
        bus: buses.cells,
        placed: { control, cells, position, size, cursor },
        beam,
      });
      const number = wait(
        m.within("pixel", () => m.named(`${name}_number`, out.pixel.and(out.covered.repeat(4)))),
      );
      return { shown: number.any(), color: textColor(number) };
    },
  };
}
