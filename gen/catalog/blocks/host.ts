import type { Entry } from "../entry.js";

export const HOST_BLOCKS: Readonly<Record<string, Entry>> = {};
