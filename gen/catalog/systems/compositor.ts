import type { Entry } from "../entry.js";

export const COMPOSITOR: Readonly<Record<string, Entry>> = {};
