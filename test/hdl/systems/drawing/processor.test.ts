import { expect, test } from "vitest";
import {
  DEPTHS,
  oddCases,
  paintCases,
  randomCase,
  WORKED_EXAMPLES,
} from "../../../sim/models/drawing/fixtures.js";
import { withProcessor } from "./bench.js";

test("the manual's worked examples", () =>
  withProcessor(async ({ expectExact, memory }) => {
    for (const example of WORKED_EXAMPLES) {
      expect((await expectExact(example)).readBack).toEqual(example.readBack);
      for (const [address, word] of Object.entries(example.memory))
        expect(memory.words.get(+address)).toBe(word);
    }
  }));

test.each(DEPTHS)("random lists of all 38 commands at %i bits a pixel", (bits) =>
  withProcessor(({ expectExact }) => expectExact(randomCase(bits, bits, 3)), {
    stall: bits === 4 ? 0 : 0.2,
    latency: 16 / bits,
  }),
);

test("degenerate and nonsense parameters", () =>
  withProcessor(async ({ expectExact }) => {
    for (const odd of oddCases(4)) await expectExact(odd);
  }));

test("paint fills concave shapes, holes and spirals, and overflows a stack of four", () =>
  withProcessor(async ({ expectExact }) => {
    const spilled = {};
    for (const shape of paintCases(4)) spilled[shape.name] = (await expectExact(shape)).spilled;
    expect(spilled).toMatchObject({ concave: 0, comb: expect.toSatisfy((count) => count > 20) });
  }));
