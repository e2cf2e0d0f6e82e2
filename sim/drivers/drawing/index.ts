import { DRAWING_DEFAULTS, type DrawingOptions } from "../../../hdl/systems/drawing/options.js";
import { drawingModel } from "../../models/drawing/screen.js";
import type { DrawingScene } from "../../scene/systems/drawing.js";
import type { Driver } from "../driver.js";
import { drawingCard } from "./card.js";
import { drawingPlayer } from "./player.js";

export const drawingDriver: Driver<DrawingScene, DrawingOptions> = {
  optionsFor: ({ dram, memoryWords }) =>
    dram ? DRAWING_DEFAULTS : { ...DRAWING_DEFAULTS, memory: "fast", words: memoryWords },
  player: drawingPlayer,
  model: drawingModel,
  testCard: drawingCard,
};
