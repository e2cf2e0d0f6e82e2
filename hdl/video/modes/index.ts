export { edidFromHex } from "./edid-hex.js";
export { hasEdidHeader, parseEdid, type ChosenMode } from "./edid.js";
export { MAX_CLOCK_MHZ, MAX_SIZE } from "./limits.js";
export { describeMode, NAMED_MODES, refreshHz, type NamedMode } from "./named.js";
export { parseMode } from "./parse.js";
