import { describe, expect, test } from "vitest";
import { input, module, output } from "../../../hdl/core/index.js";
import { comparator } from "../../../hdl/lib/comparator.js";
import { countdown, counter } from "../../../hdl/lib/counter.js";
import { multiplexer } from "../../../hdl/lib/multiplexer.js";
import {
  delay,
  pipelinedProduct,
  pipelinedSum,
  productLatency,
  sumLatency,
} from "../../../hdl/lib/pipeline.js";
import { checkAgainst, simulate } from "../../../sim/testbench/index.js";

describe("counter", () => {
  test.each([1, 2, 3, 8, 100])("counts enabled clocks modulo %i", async (modulus) => {
    let total = 0;
    await checkAgainst(counter(modulus), ({ enable }) => {
      const count = total % modulus;
      total += enable;
      return { count, wrap: enable && total % modulus === 0 };
    });
  });

  test("starts again at a reset", () =>
    simulate(counter(7), async (bench) => {
      bench.set({ enable: 1 });
      await bench.tick(5);
      await bench.reset();
      await bench.tick(2);
      expect(bench.get("count")).toBe(2);
    }));

  test.each([1, 2, 5])("a countdown of %i bits marks the last step of every length", (bits) => {
    const ports = {
      length: input(bits),
      load: input(1),
      step: input(1),
      left: output(bits),
      last: output(1),
    };
    const design = module("steps", ports, (io, m) => {
      const { left, last } = countdown(m, "item", io);
      io.left.set(left);
      io.last.set(last);
    });
    return simulate(design, async (bench) => {
      for (let length = 1; length <= 2 ** bits; length++) {
        bench.set({ length: length % 2 ** bits, load: 1, step: length % 2 });
        await bench.tick();
        for (let left = length; left > 0;) {
          expect([bench.get("left"), bench.get("last")]).toEqual([left % 2 ** bits, Number(left === 1)]);
          const step = bench.random.below(2);
          bench.set({ length: 0, load: 0, step });
          await bench.tick();
          left -= step;
        }
      }
    });
  });
});

describe.each([false, true])("comparator, signed: %s", (isSigned) => {
  test.each([1, 3, 12, 70])("orders numbers of %i bits", (width) =>
    checkAgainst(comparator(width, { isSigned }), ({ a, b }) => ({
      less: a < b,
      equal: a === b,
      greater: a > b,
    })),
  );
});

describe("multiplexer", () => {
  test.each([1, 2, 3, 8, 13])("passes on one of %i inputs", (inputs) =>
    simulate(multiplexer(9, inputs), (bench) => {
      const values = Array.from({ length: inputs }, (_, index) => 511 - 37 * index);
      for (let select = 0; select < Math.max(2, 2 ** Math.ceil(Math.log2(inputs))); select++) {
        bench.set({ in: values, select });
        expect(select < inputs ? [values[select]] : values).toContain(bench.get("out"));
      }
    }),
  );
});

describe("pipelines", () => {
  test.each([0, 1, 3])("a delay of %i counts enabled clocks only", async (stages) => {
    const design = module("late", { enable: input(1), in: input(8), out: output(8) }, (io, m) =>
      io.out.set(delay(m, "held", io.in, stages, { enable: io.enable, reset: 9 })),
    );
    const held = new Array<number>(stages).fill(9);
    await checkAgainst(design, (inputs) => {
      const out = held.at(0) ?? inputs.in;
      if (inputs.enable && stages) held.push(inputs.in);
      if (inputs.enable) held.shift();
      return { out };
    });
  });

  test.each([
    [1, 1],
    [1, 5],
    [8, 2],
    [7, 3],
    [10, 8],
    [5, 11],
  ])("a product of %i by %i bits is whole", (wide, by) => {
    const design = module("product", { a: input(wide), b: input(by), out: output(24) }, (io, m) =>
      io.out.set(pipelinedProduct(m, "partial", io.a, io.b).extend(24)),
    );
    return checkAgainst(design, ({ a, b }) => ({ out: a * b }), { latency: productLatency(by), cases: 300 });
  });

  test.each([
    [[1, 1, 3], 3],
    [[0, 2, 2], 2],
    [[0, 4, 9], undefined],
    [[0, 1, 12], 12],
  ])("a sum with shifts %j adds 2^%s", (shifts, half) => {
    const design = module("total", { terms: input([4, 4, 4]), out: output(24) }, (io, m) => {
      const terms = io.terms.map((value, index) => ({ value, shift: shifts[index] }));
      io.out.set(pipelinedSum(m, "partial", terms, { half }).extend(24));
    });
    const rounding = half === undefined ? 0 : 2 ** half;
    return checkAgainst(
      design,
      ({ terms }) => ({ out: terms.reduce((sum, term, index) => sum + (term << shifts[index]), rounding) }),
      { latency: sumLatency(3), cases: 300 },
    );
  });
});
