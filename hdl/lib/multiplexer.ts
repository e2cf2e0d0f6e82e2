import { array, bitsFor, input, module, output, pick } from "../core/index.js";

/** Passes on the input that `select` numbers, with no delay. A number past the last gives one of the inputs. */
export const multiplexer = (width: number, inputs: number) =>
  module(
    `multiplexer_${width}x${inputs}`,
    { select: input(bitsFor(inputs - 1)), in: input(array(inputs, width)), out: output(width) },
    (io) => io.out.set(pick(io.select, io.in)),
  );
