import { powerOfTwoFor } from "../../../hdl/lib/powers.js";
import { VIEWPORTS_DEFAULTS, type ViewportsOptions } from "../../../hdl/systems/viewports/options.js";
import { viewportsModel } from "../../models/viewports.js";
import type { ViewportsScene } from "../../scene/systems/viewports.js";
import type { Driver } from "../driver.js";
import { viewportsCard } from "./card.js";
import { ViewportsPlayer } from "./player.js";

export const viewportsDriver: Driver<ViewportsScene, ViewportsOptions> = {
  optionsFor({ mode, planes, hardware }) {
    const usual = VIEWPORTS_DEFAULTS;
    return {
      ...usual,
      ...hardware,
      maxSize: powerOfTwoFor(Math.max(mode.h.active, mode.v.active), usual.maxSize),
      bufferWidth: powerOfTwoFor(planes.width, usual.bufferWidth),
      bufferHeight: powerOfTwoFor(planes.height, usual.bufferHeight),
    };
  },
  player: (scene, options) => new ViewportsPlayer(scene, options),
  model: viewportsModel,
  testCard: viewportsCard,
};
