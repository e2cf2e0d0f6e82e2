import { bitsFor, type Builder, cat, constant, type Operand, type Value } from "../core/index.js";
import type { Tree } from "../core/shape.js";

/** `value` after `stages` registers, named `NAME_1`, `NAME_2` and so on. */
export function delay<T extends Tree<Value>>(
  m: Builder,
  name: string,
  value: T,
  stages: number,
  options: { enable?: Operand; reset?: Operand } = {},
): T {
  for (let stage = 1; stage <= stages; stage++)
    value = m.stage(`${name}_${stage}`, value as Value, options) as object as T;
  return value;
}

/** An unsigned value worth `value * 2^shift`. */
export interface Term {
  readonly value: Value;
  readonly shift: number;
}

export const sumLatency = (terms: number): number => Math.ceil(Math.log2(terms));

/**
 * Adds terms, given in rising order of shift, in pairs with a register after every adder. `half` adds `2^half` to
 * round the result, for nothing: it is the carry into the adder whose upper term has that shift.
 */
export function pipelinedSum(
  m: Builder,
  name: string,
  terms: readonly Term[],
  { enable = true, half }: { enable?: Operand; half?: number } = {},
): Value {
  let level = terms.map((term) => ({ ...term, most: 2n ** BigInt(term.value.width) - 1n }));
  for (let depth = 1; level.length > 1; depth++) {
    const pairs = level;
    level = Array.from({ length: Math.ceil(pairs.length / 2) }, (_, index) => {
      const label = pairs.length > 2 ? `${name}_${depth}_${index}` : name;
      const [low, high] = [pairs[2 * index], pairs.at(2 * index + 1)];
      if (!high) return { ...low, value: m.stage(label, low.value, { enable }) };
      const gap = high.shift - low.shift;
      const carry = half === high.shift;
      if (carry) half = undefined;
      const most = low.most + ((high.most + BigInt(carry)) << BigInt(gap));
      const width = bitsFor(most) - gap;
      const under = low.value.extend(Math.max(low.value.width, gap + 1));
      const [a, b] = [under.slice(under.width - 1, gap), high.value].map((side) => side.extend(width));
      // A 1 below both sides carries in; synthesis would build `a + b + 1` from two adders.
      const one = constant(1, 1);
      const upper = carry
        ? m.named(`${label}_rounded`, cat(a, one).add(cat(b, one))).slice(width, 1)
        : a.add(b);
      const value = m.stage(label, gap ? cat(upper, under.truncate(gap)) : upper, { enable });
      return { value, shift: low.shift, most };
    });
  }
  if (half !== undefined) throw new RangeError(`no adder of "${name}" can take a carry at bit ${half}`);
  return level[0].shift ? cat(level[0].value, constant(0, level[0].shift)) : level[0].value;
}

/** The whole product of two unsigned values, `productLatency(b.width)` clocks later. */
export function pipelinedProduct(
  m: Builder,
  name: string,
  a: Value,
  b: Value,
  enable: Operand = true,
): Value {
  const terms = b.split().map((bit, shift) => ({ value: a.and(bit.repeat(a.width)), shift }));
  return pipelinedSum(m, name, terms, { enable });
}

export const productLatency = sumLatency;

/** An unsigned value at another width, for where the bits cut off are known to be 0 or not to matter. */
export const resize = (value: Value, width: number): Value =>
  value.width > width ? value.truncate(width) : value.extend(width);
