import { HOST_BLOCKS } from "./host.js";
import { KIT_BLOCKS } from "./kit.js";
import { MEMORY_BLOCKS } from "./memories.js";
import { OUTPUT_BLOCKS } from "./outputs.js";

export const BLOCKS = { ...KIT_BLOCKS, ...HOST_BLOCKS, ...MEMORY_BLOCKS, ...OUTPUT_BLOCKS };
