import type { Entry } from "../entry.js";

export const VIEWPORTS: Readonly<Record<string, Entry>> = {};
