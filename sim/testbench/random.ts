/** Seeded random numbers: the same seed gives the same test on every engine and machine. */
export class Random {
  constructor(private state: number) {}

  /** From 0 up to, but not including, 1. */
  next(): number {
    // A Weyl sequence through MurmurHash3's finaliser.
    let bits = (this.state = (this.state + 0x9e3779b9) | 0);
    bits = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32;
  }

  /** A whole number from 0 to `limit - 1`. */
  below(limit: number): number {
    return Math.floor(this.next() * limit);
  }

  chance(probability: number): boolean {
    return this.next() < probability;
  }

  bits(width: number): bigint {
    let bits = 0n;
    for (let filled = 0; filled < width; filled += 32) bits = (bits << 32n) | BigInt(this.below(2 ** 32));
    return BigInt.asUintN(width, bits);
  }

  /** A generator of its own, so that drawing more from one does not change the other. */
  split(): Random {
    return new Random(this.below(2 ** 32));
  }
}
