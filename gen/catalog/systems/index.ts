import { COMPOSITOR } from "./compositor.js";
import { DRAWING } from "./drawing.js";
import { LINK } from "./link.js";
import { OVERLAY } from "./overlay.js";
import { VIEWPORTS } from "./viewports.js";

export const SYSTEMS = {
  overlay: OVERLAY,
  compositor: COMPOSITOR,
  viewports: VIEWPORTS,
  link: LINK,
  drawing: DRAWING,
};
