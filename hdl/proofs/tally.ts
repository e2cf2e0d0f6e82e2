import { bitsFor, type Builder, type Operand, type Value } from "../core/index.js";

/** Asserts that `counts` holds in at most `most` clocks for as long as `during` stays high. Returns the count. */
export function assertAtMost(
  m: Builder,
  name: string,
  most: number,
  during: Value,
  counts: Operand = true,
): Value {
  // A checker is no hardware, so it may look across clocks.
  const count = m.reg(`${name}_count`, bitsFor(most + 1), { reset: 0, init: 0, crossing: "held" });
  m.when(during.not(), () => count.set(0)).elseWhen(counts, () => count.set(count.add(1)));
  m.assert(name, count.le(most));
  return count;
}
