import type { Entry } from "../entry.js";

export const MEMORY_BLOCKS: Readonly<Record<string, Entry>> = {};
