import { expect, test } from "vitest";
import { input, module, output } from "../../../hdl/core/index.js";
import { openSimulation } from "../../../sim/engines/index.js";
import { Random } from "../../../sim/testbench/index.js";

const link = module(
  "link",
  { ahead: input(8), behind: input(8), out: output(8), back: output(8) },
  (io, m) => {
    const held = { init: 0, crossing: "held" } as const;
    io.out.set(m.stage("second", m.stage("first", io.ahead, held), held));
    io.back.set(m.stage("returning", io.behind, held));
  },
);

// A word goes down the chain and back. Each clock has several banks of units, and neighbours read each other.
const LINKS = 150;
const chain = module("chain", { in: input(8), away: output(8), home: output(8) }, (io, m) => {
  const backs = Array.from({ length: LINKS + 1 }, (_, index) => m.wire(`back_${index}`, 8));
  let ahead = io.in;
  for (let index = 0; index < LINKS; index++) {
    ahead = m.within(index % 50 < 40 ? "a" : "b", () =>
      m.instance(`link_${index}`, link, { ahead, behind: backs[index + 1], back: backs[index] }),
    ).out;
  }
  backs[LINKS].set(ahead);
  io.away.set(ahead);
  io.home.set(backs[0]);
});

async function journeys(engine, periods) {
  const clocks = ["a_clk", "b_clk"].map((port, index) => ({ port, period: periods[index] }));
  const taps = [{ clock: "a_clk", ports: ["away", "home"] }];
  const simulation = await openSimulation(engine, chain, { clocks, taps });
  const random = new Random(3);
  const steps = [];
  for (let burst = 0; burst < 12; burst++) {
    simulation.set("in", random.bits(8));
    simulation.run(burst % 4 ? "a_clk" : "b_clk", burst % 3 ? 1 + random.below(9) : 700);
    steps.push(simulation.step().join(), simulation.step().join());
  }
  const records = [...simulation.take(0)];
  await simulation.close();
  return { records, steps };
}

test.each([[[1000, 1000]], [[2000, 3000]], [[1009, 701]]])(
  "units and clocks that sleep wake on the right edge, with periods %j",
  async (periods) => {
    const result = await journeys("builtin", periods);
    expect(new Set(result.records).size).toBeGreaterThan(8);
    expect(result).toEqual(await journeys("icarus", periods));
  },
);
