import { overlay } from "./overlay.js";

/** The systems that a scene can name. */
export const SCENE_SYSTEMS = {
  overlay,
};
