import type { Memory } from "../../hdl/core/netlist.js";
import { bitsFor } from "../../hdl/core/value.js";
import { type Expressions, literalText, typeText } from "./expression.js";
import { indent, INDENT, wrap } from "./text.js";

/** A memory, its read-during-write rule and its contents at power-on. */
export function declareMemory(memory: Memory, isWritten: boolean, expressions: Expressions): string[] {
  const { name, width, depth, init, dualClock, ignoreCollisions } = memory;
  const rule =
    dualClock || ignoreCollisions
      ? "// A word that is read while it is being written is never used."
      : "// A read of the address being written gives the old word.";
  const lines = [
    ...(isWritten ? [rule] : []),
    ...(ignoreCollisions ? ["(* no_rw_check *)"] : []),
    `${typeText("reg", { width, signed: false })} ${name} [0:${depth - 1}];`,
  ];
  expressions.declare(name, 1);
  if (!init) return lines;
  const index = init.length < depth ? expressions.freeName(`${name}_index`) : undefined;
  const word = (value: bigint): string => literalText({ value, width, signed: false });
  const filled = init.flatMap((value, address) => wrap(`${name}[${address}] = ${word(value)};`));
  if (index) {
    lines.push(`integer ${index};`);
    const address = `${index}[${bitsFor(depth - 1) - 1}:0]`;
    filled.push(
      `for (${index} = ${init.length}; ${index} < ${depth}; ${index} = ${index} + 1)`,
      `${INDENT}${name}[${address}] = ${word(0n)};`,
    );
  }
  return [...lines, "initial begin", ...indent(filled), "end"];
}
