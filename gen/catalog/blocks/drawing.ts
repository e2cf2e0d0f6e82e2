import type { Entry } from "../entry.js";

export const DRAWING_BLOCKS: Readonly<Record<string, Entry>> = {};
