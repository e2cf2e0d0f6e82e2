import type { Entry } from "../entry.js";

export const LINK: Readonly<Record<string, Entry>> = {};
