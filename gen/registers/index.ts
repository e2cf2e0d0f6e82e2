import type { AddressMap } from "../../hdl/lib/register-map.js";
import { registerTables } from "./markdown.js";

/** A design's register maps by file name. */
export const registerFiles = (map: AddressMap): Map<string, string> =>
  new Map([[`${map.name}_registers.md`, registerTables(map)]]);
