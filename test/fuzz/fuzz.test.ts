import { describe, expect, test } from "vitest";
import { Random } from "../../sim/testbench/random.js";
import { buildBatch } from "./build.js";
import { BINARY, type Circuit, expressionsOf, OTHERS, UNARY } from "./circuit.js";
import { randomExpressions, randomMachine } from "./generate.js";
import { findFaults, JUDGES, mismatch } from "./judge.js";
import { shrink } from "./shrink.js";

function draw(seed: number, expressions: number, machines: number): Circuit[][] {
  const random = new Random(seed);
  return [
    Array.from({ length: expressions / 50 }, () => randomExpressions(random, 50)),
    Array.from({ length: machines }, () => randomMachine(random)),
  ];
}

describe("random circuits agree with the evaluator", () => {
  const small = draw(1, 200, 5).flat();

  test("they use every operator, both signs, the widest and narrowest values, and two clocks", () => {
    const used = [...expressionsOf(small)];
    expect(new Set(used.map(({ op }) => op))).toEqual(new Set([...UNARY, ...BINARY, ...OTHERS]));
    expect(used.map(({ width, signed }) => (signed ? -width : width))).toEqual(
      expect.arrayContaining([1, -1, 130, -130]),
    );
    expect(small.some(({ domains }) => domains.length === 2 && domains[0].startsUnknown)).toBe(true);
  });

  test.each(JUDGES)("%s", async (judge) => expect(await findFaults(small, 1, [judge])).toEqual([]));

  test("many more on the built-in engine", async () => {
    for (const circuits of draw(2, 2000, 30)) expect(await findFaults(circuits, 2, ["builtin"])).toEqual([]);
  });
});

test("a planted fault is found, and shrinks to one operator", async () => {
  const plant = (part: unknown): unknown => {
    if (typeof part !== "object" || part === null) return part === "sub" ? "add" : part;
    if (Array.isArray(part)) return part.map(plant);
    return Object.fromEntries(Object.entries(part).map(([key, member]) => [key, plant(member)]));
  };
  const judge = (circuits: readonly Circuit[]) =>
    mismatch("builtin", buildBatch(plant(circuits) as Circuit[]), circuits, 3);
  const { circuit } = await shrink((await judge(draw(3, 50, 0)[0]))!, judge);
  expect(circuit.outputs).toMatchObject([{ op: "sub", args: [{ args: [] }, { args: [] }] }]);
});
