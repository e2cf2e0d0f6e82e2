import { HOST_BLOCKS } from "./host.js";
import { KIT_BLOCKS } from "./kit.js";
import { MEMORY_BLOCKS } from "./memories.js";
import { OUTPUT_BLOCKS } from "./outputs.js";
import { LINK_BLOCKS } from "./link.js";
import { DRAWING_BLOCKS } from "./drawing.js";
import { PANELS_BLOCKS } from "./panels.js";

export const BLOCKS = {
  ...KIT_BLOCKS,
  ...HOST_BLOCKS,
  ...MEMORY_BLOCKS,
  ...OUTPUT_BLOCKS,
  ...LINK_BLOCKS,
  ...DRAWING_BLOCKS,
  ...PANELS_BLOCKS,
};
