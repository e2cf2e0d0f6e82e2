import { textGenerator } from "../../../hdl/video/text/generator.js";
import { between, entry, type Entry, powerOfTwo } from "../entry.js";

export const PANELS_BLOCKS: Readonly<Record<string, Entry>> = {
  "text-generator": entry(
    "8x16 text with colours, blink and a cursor, as a pixel stream",
    { cells: 4096, sizeBits: 11 },
    { cells: powerOfTwo(2, 65_536), sizeBits: between(4, 13) },
    (options) => ({ top: textGenerator(options) }),
  ),
};
