import { expect, test } from "vitest";
import { circle } from "../../../../hdl/systems/drawing/circle.js";
import { line } from "../../../../hdl/systems/drawing/line.js";
import * as model from "../../../../sim/models/drawing/shapes.js";
import { checkStream, Random, simulate } from "../../../../sim/testbench/index.js";

const point = ([x, y]) => ({ x: x & 0xfff, y: y & 0xfff });

test("lines in every direction, of no length, and across the whole plane", async () => {
  const random = new Random(1);
  const near = () => [random.below(21) - 10, random.below(21) - 10];
  const ends = Array.from({ length: 150 }, () => [near(), near()]);
  ends.push(
    [
      [3, 3],
      [3, 3],
    ],
    [
      [3, 3],
      [3, 3],
    ],
    [
      [-2048, 2047],
      [2047, -2000],
    ],
  );
  const items = ends.map(([from, to], n) => ({ from: point(from), to: point(to), with_end: n % 2 }));
  await checkStream(line({ bits: 12 }), items, () =>
    ends.flatMap(([from, to], n) => [...model.line(from, to), ...(n % 2 ? [to] : [])].map(point)),
  );
});

test("circles of small and of the largest radius, both ways round", async () => {
  const radii = [...Array(24).keys(), 1, 0, 2047];
  const items = radii.map((radius, n) => ({ center: point([n, -n]), radius, clockwise: n % 2 }));
  await checkStream(circle(12), items, () =>
    radii.flatMap((radius, n) =>
      [...model.curve(1, 1, [radius, 0], [radius, 0])].map(([x, y]) => point([n + x, (n % 2 ? -y : y) - n])),
    ),
  );
});

test.each([
  ["line", line({ bits: 12 }), { from: point([0, 0]), to: point([-70, 200]), with_end: 0 }, 200],
  ["circle", circle(12), { center: point([0, 0]), radius: 50, clockwise: 0 }, 284],
])("a %s gives a pixel in every clock", (_, block, item, pixels) =>
  simulate(block, async (bench) => {
    const sink = bench.sink("out");
    await bench.source("in").send([item]);
    await bench.until(() => bench.get("out.valid"));
    expect(await bench.until(() => !bench.get("out.valid"))).toBe(pixels);
    expect([sink.items.length, bench.get("in.ready")]).toEqual([pixels, 1]);
  }),
);
