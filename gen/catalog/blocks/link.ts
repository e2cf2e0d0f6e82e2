import { dither } from "../../../hdl/video/dither.js";
import { between, entry, type Entry } from "../entry.js";

export const LINK_BLOCKS: Readonly<Record<string, Entry>> = {
  dither: entry(
    "one channel to fewer bits, by frame-rate control and an ordered dither",
    { from: 10, to: 8 },
    { from: between(1, 16), to: between(1, 16) },
    ({ from, to }) => ({ top: dither(from, to) }),
  ),
};
