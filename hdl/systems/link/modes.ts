// What both ends know of the transfer modes.
import { cat, pick, type Value } from "../../core/index.js";
import { SPARE } from "./protocol.js";

/** The bytes in an item of each mode, given those of QOI. */
export const itemBytes = (mode: Value, qoi: number): Value => pick(mode, [3, qoi, 2, 2, 4, 4, 4, 4]);

export const isThirtyBit = (mode: Value): Value => mode.msb();

/** The two spare bits that give each half of a 30-bit pixel even parity. */
export function parityOf(item: Value): Value {
  const [low, high] = item.truncate(2 * SPARE.halfBits).split(SPARE.halfBits);
  return cat(high.parity(), low.parity());
}
