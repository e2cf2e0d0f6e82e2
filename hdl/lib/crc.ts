import { cat, type Value } from "../core/index.js";

/** A cyclic redundancy check that takes the most significant bit first and inverts nothing. */
export interface Crc {
  readonly bits: number;
  /** Without its top term. */
  readonly polynomial: number;
  readonly start: number;
}

/** The remainder after `data`, which is at least as wide as it, has gone in. */
export function crcAfter({ bits, polynomial }: Crc, remainder: Value, data: Value): Value {
  /** For each bit of the result, the bits of `mixed` that it is the parity of. */
  const masks = Array<bigint>(bits).fill(0n);
  for (let place = 0, power = polynomial; place < data.width; place++) {
    for (let bit = 0; bit < bits; bit++) masks[bit] |= BigInt((power >>> bit) & 1) << BigInt(place);
    power = ((power * 2) % 2 ** bits) ^ (power >>> (bits - 1) ? polynomial : 0);
  }
  const mixed = data.xor(remainder.extend(data.width).shl(data.width - bits));
  return cat(masks.map((mask) => mixed.and(mask).parity()).reverse());
}
