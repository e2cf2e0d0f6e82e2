import { compositorMap } from "../../../hdl/systems/compositor/index.js";
import {
  type CompositorOptions,
  compositorParts,
  layerName,
} from "../../../hdl/systems/compositor/options.js";
import { OVERLAY_DEFAULTS } from "../../../hdl/systems/overlay/options.js";
import type { Mode } from "../../../hdl/video/mode.js";
import type { Rect } from "../../media/picture.js";
import type { CompositorScene } from "../../scene/systems/compositor.js";
import type { TestCard } from "../driver.js";
import { overlayCard } from "../overlay/card.js";

const placed = ({ crop, rect }: { crop: Rect; rect: Rect }) =>
  ({ crop, rect, store: crop, alpha: 255, field: "both", buffer: 0 }) as const;

/** The overlay's card, in layers 0 and 1. Only an indexed picture, enlarged, is small enough for the ROM. */
export function compositorCard(
  mode: Mode,
  options: CompositorOptions,
): TestCard<CompositorScene> | undefined {
  const [bars, swatch] = Object.values(compositorParts(options).planes).map(({ layer }) => layer);
  const format = swatch?.format.name as "indexed" | "rgb888" | undefined;
  if (bars.format.name !== "indexed" || !format || format === "indexed") return undefined;
  if (bars.filter === "none" || swatch.filter === "none") return undefined;

  const { scene, wander } = overlayCard(mode, {
    ...OVERLAY_DEFAULTS,
    graphicsFractionBits: options.fractionBits,
  });
  const [graphics, video] = [scene.graphics!, scene.video!];
  const moving = compositorMap(options).registers[layerName(1)];
  return {
    scene: {
      ...scene,
      system: "compositor",
      layers: [
        {
          ...placed(graphics),
          kind: "indexed",
          format: graphics.format,
          filter: "nearest",
          buffers: [graphics],
        },
        {
          ...placed(video),
          kind: "colour",
          format,
          filter: swatch.filter,
          buffers: [video.source],
          capture: undefined,
        },
      ],
      changes: [],
      selectBy: "rectangles",
      select: undefined,
      hardware: { layers: options.layers, memory: "shared" },
    },
    wander: { ...wander!, address: moving.offset + moving.members.position.offset },
  };
}
