// The drawing processor on a memory that is as slow and as awkward as a test likes.
import { expect } from "vitest";
import { drawingProcessor } from "../../../../hdl/systems/drawing/processor.js";
import { plug, PortMemory } from "../../../../sim/devices/index.js";
import { draw } from "../../../../sim/drawing/builder.js";
import { runCommands } from "../../../../sim/drivers/drawing/processor.js";
import { DrawingModel } from "../../../../sim/models/drawing/processor.js";
import { simulate } from "../../../../sim/testbench/index.js";

const designs = new Map();

export function withProcessor(
  work,
  { stall = 0, latency = 0, engine = "builtin", seed = 1, ...options } = {},
) {
  const key = JSON.stringify(options);
  if (!designs.has(key))
    designs.set(key, drawingProcessor({ addressWidth: 12, seeds: 4, fastCircles: true, ...options }));
  return simulate(
    designs.get(key),
    async (bench) => {
      const memory = plug(
        bench,
        "memory",
        new PortMemory({ width: 16, random: bench.random, stall, latency }),
      );
      const commands = bench.source("commands", { stall });
      const results = bench.sink("results", { stall, strict: false });
      const post = (words) => commands.send(words.map((data) => ({ data: data & 0xffff })));
      /** Runs words to their end, and gives what they sent back. */
      const run = async (words) => {
        if (words.length > 0) await post(words);
        await bench.until(() => bench.get("status.idle"));
        await bench.tick();
        return results.items.splice(0).map(({ data }) => data);
      };
      const abort = async () => {
        commands.clear();
        await bench.tick();
        bench.set({ cancel: 1 });
        await bench.tick();
        bench.set({ cancel: 0 });
        await bench.tick();
        results.items.length = 0;
      };

      /** Runs a case from clear memory, and compares all with the model. */
      const expectExact = async ({ name, setup, words }) => {
        await abort();
        await run(draw.amove(0, 0));
        for (let address = 0; address < setup.memoryWords; address++) memory.words.set(address, 0);
        bench.set({ depth: Math.log2(setup.bits), pitch: setup.pitches });
        const link = { complete: run, detected: async () => !!bench.get("status.detected") };
        const { readBack, detected, reissued } = await runCommands(link, words);
        const model = new DrawingModel(setup).write(words);
        expect({ name, readBack }).toEqual({ name, readBack: model.readBack });
        const wrong = [...model.memory.keys()].filter((at) => model.memory[at] !== memory.words.get(at));
        expect({ name, wrong, error: !!bench.get("status.error"), detected }).toEqual({
          name,
          wrong: [],
          error: model.commandError,
          detected: model.areaDetected,
        });
        return { readBack, reissued };
      };
      return work({ bench, memory, post, run, abort, expectExact });
    },
    { engine, seed, maxClocks: 20_000_000 },
  );
}
