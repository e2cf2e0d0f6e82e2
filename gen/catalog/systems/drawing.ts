import type { Entry } from "../entry.js";

export const DRAWING: Readonly<Record<string, Entry>> = {};
