import { expect, test } from "vitest";
import { module } from "../../../hdl/core/index.js";
import { gather, gatherLatency } from "../../../hdl/memory/gather.js";
import { simulate } from "../../../sim/testbench/index.js";
import { serveMemory } from "./strict-memory.js";

const LOOKAHEAD = 64;
const block = gather({ memory: { width: 16, addressWidth: 8 }, lookahead: LOOKAHEAD, tagBits: 8 });
/** The memory's clock comes first, so that it is the bench's default. */
const design = module("gathering", block.ports, (io, m) => {
  m.domain("memory");
  m.instance("block", block, io);
});
const words = Array.from({ length: 256 }, (_, address) => (address * 40503 + 77) % 65536);

test("each word is on time or marked as starved, and a memory that stops does no lasting harm", () =>
  simulate(
    design,
    async (bench) => {
      const { random } = bench;
      const memory = serveMemory(bench, words, 0.2, 6);
      const asked = [];
      let address = 0;
      /** Reads in runs, repeats and jumps, and returns how many words were starved. */
      const read = async (clocks) => {
        let starved = 0;
        for (let clock = 0; clock < clocks; clock++) {
          address = random.chance(0.15) ? random.below(256) : (address + random.below(2)) % 256;
          asked.push({ wanted: random.chance(0.9), address, tag: asked.length % 256 });
          bench.set("in", asked.at(-1));
          await bench.tick(1, "pixel");
          const [due, out] = [asked[asked.length - gatherLatency(LOOKAHEAD)], bench.get("out")];
          if (!due) continue;
          expect([out.valid, out.tag]).toEqual([1, due.tag]);
          if (due.wanted && !out.starved) expect(out.word).toBe(words[due.address]);
          starved += out.starved;
        }
        return starved;
      };
      await bench.tick(40, "pixel");
      for (const pause of [70, 100, 300]) {
        expect(await read(400)).toBe(0);
        memory.stall = 1;
        const starved = await read(pause);
        memory.stall = 0.2;
        expect(starved + (await read(3 * LOOKAHEAD))).toBeGreaterThan(0);
      }
      expect(await read(400)).toBe(0);
    },
    { clocks: { pixel: 10, memory: 6.7 } },
  ));
