import { compositor } from "./compositor.js";
import { drawing } from "./drawing.js";
import { link } from "./link.js";
import { overlay } from "./overlay.js";
import { viewports } from "./viewports.js";

/** The systems that a scene can name. */
export const SCENE_SYSTEMS = {
  overlay,
  compositor,
  viewports,
  link,
  drawing,
};
