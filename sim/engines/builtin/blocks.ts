// Turns updates into nested branches, so that logic under a low enable is never computed.
import type { Update } from "./circuit.js";
import type { Region, Word, Words } from "./words.js";

export interface Store {
  readonly region: Region;
  readonly value: Word;
  readonly offset?: Word;
}

export interface Branch {
  readonly test: Word;
  readonly yes: Block;
  readonly no: Block;
}

/** Every value is taken from the state as it was before the outermost block began. */
export class Block {
  private readonly shared = new Map<Word, Branch>();
  private readonly stores: Store[] = [];
  /** What must come after the rest, and in order. */
  private readonly last: (Branch | Store)[] = [];

  /** Stores of one `rank` come together. Within it, later stages of a pipeline come first, so that few old values need keeping. */
  statements(rank: (region: Region) => number): (Branch | Store)[] {
    const stores = this.stores.toSorted(
      (a, b) => rank(a.region) - rank(b.region) || a.region.id - b.region.id,
    );
    return [...this.shared.values(), ...stores, ...this.last];
  }

  add(store: Store): void {
    this.stores.push(store);
  }

  /** The block that runs when `test` is `outcome`. */
  under(test: Word, outcome = true): Block {
    if (test.op === "xor" && test.args[1].value === 1) return this.under(test.args[0], !outcome);
    if (test.value === Number(outcome)) return this;
    if (!this.shared.has(test)) this.shared.set(test, { test, yes: new Block(), no: new Block() });
    return this.shared.get(test)![outcome ? "yes" : "no"];
  }

  /** A new block that runs after all else so far, when `test` is 1. */
  afterwards(test: Word): Block {
    const yes = new Block();
    this.last.push({ test, yes, no: new Block() });
    return yes;
  }
}

/** Deeper choices stay as expressions, which bounds both recursion and the copying of shared arms. */
const DEEPEST = 6;

function canHold(next: Word, own: Word, depth: number): boolean {
  if (next.op !== "select" || depth > DEEPEST) return next === own;
  return canHold(next.args[1], own, depth + 1) || canHold(next.args[2], own, depth + 1);
}

function assign(block: Block, next: Word, own: Word, depth = 0): void {
  if (next === own) return;
  if (!canHold(next, own, depth)) return block.add({ region: own.region!, value: next });
  const [test, yes, no] = next.args;
  if (yes !== own) assign(block.under(test), yes, own, depth + 1);
  if (no !== own) assign(block.under(test, false), no, own, depth + 1);
}

export function blockOf(words: Words, updates: readonly Update[]): Block {
  const root = new Block();
  const written = new Set<Region>();
  const resets = new Map<Word, Block>();
  for (const { region, value, enable, offset, reset } of updates) {
    if (enable !== words.zero) {
      const block = written.has(region) ? root.afterwards(enable) : root.under(enable);
      written.add(region);
      if (offset) block.add({ region, value, offset });
      else assign(block, value, words.load(region));
    }
    if (!reset || reset.test === words.zero) continue;
    if (!resets.has(reset.test)) resets.set(reset.test, root.afterwards(reset.test));
    resets.get(reset.test)!.add({ region, value: reset.value });
  }
  return root;
}
