import { powerOfTwoFor } from "../../../hdl/lib/powers.js";
import { OVERLAY_DEFAULTS, type OverlayOptions } from "../../../hdl/systems/overlay/options.js";
import { overlayModel } from "../../models/overlay.js";
import type { OverlayScene } from "../../scene/systems/overlay.js";
import type { Driver } from "../driver.js";
import { indexRowWords } from "../pixels.js";
import { overlayCard } from "./card.js";
import { extrasFor } from "./fit.js";
import { OverlayPlayer } from "./player.js";

export const overlayDriver: Driver<OverlayScene, OverlayOptions> = {
  optionsFor(scene) {
    const { mode, graphics, video, paletteBits, hardware } = scene;
    const usual = OVERLAY_DEFAULTS;
    const graphicsWords = graphics ? 2 * indexRowWords(graphics.width, graphics.bits) * graphics.height : 0;
    return {
      ...usual,
      paletteBits,
      videoWords: hardware.videoWords,
      videoFormat: video?.format ?? usual.videoFormat,
      videoLine: powerOfTwoFor(video?.source.width ?? 0, usual.videoLine),
      graphicsLine: powerOfTwoFor(graphics?.width ?? 0, usual.graphicsLine),
      graphicsWords: powerOfTwoFor(graphicsWords, usual.graphicsWords),
      queuePixels: powerOfTwoFor(mode.h.active, usual.queuePixels),
      ...extrasFor(scene),
    };
  },
  player: (scene, options) => new OverlayPlayer(scene, options),
  model: overlayModel,
  streamedKey: ({ video }) => (video?.input === "decoder" ? "video.input" : undefined),
  testCard: overlayCard,
};
