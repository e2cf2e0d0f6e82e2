import { expect, test } from "vitest";
import { pulseCrossing, resetSynchronizer, synchronizer } from "../../../hdl/lib/crossing.js";
import { checkAgainst, simulate } from "../../../sim/testbench/index.js";

test("a synchronizer is two flip-flops a bit", () =>
  checkAgainst(synchronizer(3), (inputs) => ({ out: inputs.in }), { latency: 2, cases: 100 }));

test("a reset synchronizer is high from power-on, and follows two clocks late", () =>
  simulate(
    resetSynchronizer(),
    async (bench) => {
      expect(await bench.until(() => !bench.get("out"))).toBe(2);
      bench.set({ in: 1 });
      expect(await bench.until(() => bench.get("out"))).toBe(2);
    },
    { resetClocks: 0 },
  ));

test.each([
  { from: 10, to: 10.7 },
  { from: 3, to: 19.1 },
  { from: 23.3, to: 4 },
])("pulses cross from a period of $from to $to, and resets add none", (clocks) =>
  simulate(
    pulseCrossing(),
    async (bench) => {
      let seen = 0;
      bench.onEdge(() => void (seen += bench.get("out")), "to");
      const apart = Math.ceil((2 * Math.max(clocks.from, clocks.to)) / clocks.from);
      for (let pulse = 0; pulse < 50; pulse++) {
        bench.set({ in: 1 });
        await bench.tick(1, "from");
        bench.set({ in: 0 });
        await bench.tick(apart - 1, "from");
        if (pulse % 7 === 0) await bench.reset(pulse % 2 ? "from" : "to");
      }
      await bench.tick(5, "to");
      expect(seen).toBe(50);
    },
    { clocks },
  ),
);
