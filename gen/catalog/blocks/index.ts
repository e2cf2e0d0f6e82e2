import { LINK_PARTS } from "../systems/link.js";
import { DRAWING_BLOCKS } from "./drawing.js";
import { HOST_BLOCKS } from "./host.js";
import { LOGIC_BLOCKS } from "./logic.js";
import { MEMORY_BLOCKS } from "./memories.js";
import { OUTPUT_BLOCKS } from "./outputs.js";
import { PANEL_BLOCKS } from "./panels.js";
import { VIDEO_BLOCKS } from "./video.js";

export const BLOCKS = {
  ...LOGIC_BLOCKS,
  ...HOST_BLOCKS,
  ...MEMORY_BLOCKS,
  ...VIDEO_BLOCKS,
  ...OUTPUT_BLOCKS,
  ...PANEL_BLOCKS,
  ...LINK_PARTS,
  ...DRAWING_BLOCKS,
};
