import type { Entry } from "../entry.js";

export const PANELS_BLOCKS: Readonly<Record<string, Entry>> = {};
