// The share of an SDRAM's data bus that bursts of 16 use, refreshes included.
import { Random } from "../../sim/testbench/index.js";
import { pace, sdramAt, whole } from "../hdl/memory/memories.js";

const TARGET = 0.9;
const random = new Random(1);
const patterns = {
  "reads in order": whole(2000),
  "writes in order": whole(2000, { words: new Array<number>(16).fill(0) }),
  "reads at random": whole(2000).map((burst) => ({ ...burst, address: 16 * random.below(4096) })),
};

for (const [name, bursts] of Object.entries(patterns)) {
  const share = await pace(sdramAt(125), bursts);
  const verdict = share >= TARGET ? "met" : "missed";
  console.log(
    `sdram at 125 MHz, ${name}: ${(100 * share).toFixed(1)}%, at least ${100 * TARGET}%: ${verdict}`,
  );
}
