import { input, module, output, signed } from "../core/index.js";

/** Compares two numbers, with no delay. */
export function comparator(width: number, { isSigned = false }: { isSigned?: boolean } = {}) {
  const number = isSigned ? signed(width) : width;
  return module(
    `comparator_${isSigned ? "signed_" : ""}${width}`,
    { a: input(number), b: input(number), less: output(1), equal: output(1), greater: output(1) },
    (io) => {
      io.less.set(io.a.lt(io.b));
      io.equal.set(io.a.eq(io.b));
      io.greater.set(io.less.or(io.equal).not());
    },
  );
}
