// The stream rule as checks: what a source has offered, it neither withdraws nor changes until it is taken.
import { type Builder, cat, type Value } from "../core/index.js";
import { leaves, type Tree } from "../core/shape.js";

/** Every member besides these two is payload. */
export interface Handshake {
  readonly valid: Value;
  readonly ready: Value;
}

/** Returns whether an offer was left waiting at the last edge. */
function streamRules(m: Builder, kind: "assert" | "assume", name: string, stream: Handshake): Value {
  const { valid, ready, ...rest } = stream;
  const waiting = m.stage(`${name}_was_waiting`, valid.and(ready.not()), { reset: 0 });
  m[kind](`${name}_stays_valid`, waiting.not().or(valid));
  const members = leaves(rest as Tree<Value>);
  if (members.length > 0) {
    const payload = cat(members);
    m[kind](`${name}_stays_the_same`, waiting.not().or(payload.eq(m.stage(`${name}_was`, payload))));
  }
  return waiting;
}

/** Asserts that a stream which this module sends keeps the rule, and covers an item that is taken after a stall. */
export function assertStream(m: Builder, name: string, stream: Handshake): void {
  const waiting = streamRules(m, "assert", name, stream);
  m.cover(`${name}_moves_after_a_stall`, waiting.and(stream.valid).and(stream.ready));
}

/** Assumes that a stream which this module receives keeps the rule. */
export function assumeStream(m: Builder, name: string, stream: Handshake): void {
  streamRules(m, "assume", name, stream);
}
