// Makes a failing circuit smaller, trying many candidates in each build.
import { type Circuit, type Expression, isExpression, SOURCES, typeName } from "./circuit.js";
import type { Failure } from "./judge.js";

const CANDIDATES_A_BUILD = 40;

/** Each copy of `part` with one statement left out, or one expression made simpler. */
function* simpler<T>(part: T, key = ""): Generator<T> {
  if (typeof part !== "object" || part === null) return;
  if (Array.isArray(part)) {
    if (key === "body" || key === "otherwise") for (const at of part.keys()) yield part.toSpliced(at, 1) as T;
    for (const [at, item] of part.entries())
      for (const other of simpler(item)) yield part.with(at, other) as T;
    return;
  }
  if (isExpression(part) && part.args.length > 0) {
    const { width, signed, args } = part;
    for (const name of SOURCES) yield { op: "input", args: [], name, width, signed } as T;
    yield* args.filter((arg) => arg.op !== "literal" && typeName(arg) === typeName(part)) as T[];
  }
  for (const [key, member] of Object.entries(part))
    for (const other of simpler(member, key)) yield { ...part, [key]: other };
}

function* candidates(circuit: Circuit): Generator<Circuit> {
  const { outputs } = circuit;
  const only = (...kept: Expression[]): Circuit => ({ ...circuit, outputs: kept });
  if (outputs.length > 1) {
    for (const output of outputs) yield only(output);
    for (const at of outputs.keys()) yield only(...outputs.toSpliced(at, 1));
  } else {
    for (const arg of outputs[0].args) if (arg.op !== "literal") yield only(arg);
  }
  yield* simpler(circuit);
}

export async function shrink(
  failure: Failure,
  firstFailure: (circuits: readonly Circuit[]) => Promise<Failure | undefined>,
): Promise<Failure> {
  let untried = [...candidates(failure.circuit)];
  while (untried.length > 0) {
    const smaller = await firstFailure(untried.splice(0, CANDIDATES_A_BUILD));
    if (smaller) [failure, untried] = [smaller, [...candidates(smaller.circuit)]];
  }
  return failure;
}
