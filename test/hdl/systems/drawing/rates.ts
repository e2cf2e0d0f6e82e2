// How many clocks the processor takes on a memory that is all its own.
import { connect, input, later, module, output } from "../../../../hdl/core/index.js";
import { wordStream } from "../../../../hdl/lib/stream.js";
import { blockRam } from "../../../../hdl/memory/block-ram.js";
import { maskedRam } from "../../../../hdl/memory/masked-ram.js";
import { drawingProcessor } from "../../../../hdl/systems/drawing/processor.js";
import { canvasWords } from "../../../sim/models/drawing/fixtures.js";
import { simulate } from "../../../../sim/testbench/index.js";
import { text } from "./fixtures.js";

/** Each is given for a size, and has `pixels` for each unit of that. */
const FIGURES: Record<string, { commands: (size: number) => string; pixels: number }> = {
  "flat line": { commands: (size) => `RLINE ${32 * size} ${size}`, pixels: 32 },
  "steep line": { commands: (size) => `RLINE ${7 * size} ${32 * size}`, pixels: 32 },
  fill: { commands: (size) => `RFRCT 95 ${size - 1}`, pixels: 96 },
  "narrow fill": { commands: (size) => `RMOVE 1 0|RFRCT 2 ${10 * size - 1}`, pixels: 30 },
  "XOR fill": { commands: (size) => `RFRCT 95 ${size - 1} opm=xor`, pixels: 96 },
  copy: { commands: (size) => `RGCPY 0 40 95 ${size - 1}`, pixels: 96 },
};

/** For each figure and depth: the pixels a clock once it is under way, and the clocks that the command adds. */
export function rates(masked: boolean, depths: readonly number[], figures = Object.keys(FIGURES)) {
  const ports = { commands: input(wordStream(16)), depth: input(3), idle: output(1) };
  const design = module("on_ram", ports, (io, m) => {
    const options = { addressWidth: 14, seeds: 4, fastCircles: true, masked };
    const processor = m.instance("processor", drawingProcessor(options), later);
    connect(processor.commands, io.commands);
    connect([processor.depth, processor.cancel], [io.depth, 0]);
    processor.results.ready.set(1);
    connect(processor.pitch, [101, 101, 101, 101]);
    io.idle.set(processor.status.idle);
    m.instance("ram", (masked ? maskedRam : blockRam)(16, 2 ** 14), { port: processor.memory } as never);
  });
  return simulate(design, async (bench) => {
    const source = bench.source("commands");
    const clocksOf = async (words: number[]): Promise<number> => {
      const began = bench.edges();
      await source.send(words.map((data) => ({ data })));
      await bench.until(() => !!bench.get("idle"));
      return bench.edges() - began;
    };
    const found: Record<string, { rate: number; overhead: number }[]> = {};
    for (const bits of depths) {
      bench.set({ depth: Math.log2(bits) });
      for (const name of figures) {
        const { commands, pixels } = FIGURES[name];
        const clocks = [];
        for (const size of [8, 16]) {
          await clocksOf(canvasWords(bits));
          clocks.push(await clocksOf(text(commands(size))));
        }
        (found[name] ??= []).push({
          rate: (8 * pixels) / (clocks[1] - clocks[0]),
          overhead: 2 * clocks[0] - clocks[1],
        });
      }
    }
    return found;
  });
}
