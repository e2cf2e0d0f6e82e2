import type { Entry } from "../entry.js";

export const OUTPUT_BLOCKS: Readonly<Record<string, Entry>> = {};
