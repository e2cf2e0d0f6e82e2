import type { Entry } from "../entry.js";

export const LINK_BLOCKS: Readonly<Record<string, Entry>> = {};
