import { expect, test } from "vitest";
import { curve, line, type Point } from "../../../../sim/models/drawing/shapes.js";
import { Random } from "../../../../sim/testbench/random.js";

const gap = (p: Point, q: Point) => Math.max(Math.abs(p[0] - q[0]), Math.abs(p[1] - q[1]));
const key = ([x, y]: Point) => x * 65536 + y;

/** What is wrong with a whole turn, judged by the true curve alone. */
function fault(a: number, b: number, start: Point): string | undefined {
  const pixels = [...curve(a, b, start, start)];
  const level = b * start[0] ** 2 + a * start[1] ** 2;
  const [width, height] = [Math.sqrt(level / b), Math.sqrt(level / a)];
  const drawn = new Set(pixels.map(key));
  if (drawn.size < pixels.length) return "a pixel is drawn twice";
  const near = (value: number, square: number) =>
    square >= 0 && Math.abs(Math.abs(value) - Math.sqrt(square)) <= 0.5 + 1e-9;
  for (const [x, y] of pixels)
    if (!near(x, (level - a * y * y) / b) && !near(y, (level - b * x * x) / a))
      return `${x}, ${y} is off the curve`;
  for (let i = 0, count = 4 * Math.ceil(width + height); i < count; i++) {
    const [x, y] = [
      width * Math.cos((2 * Math.PI * i) / count),
      height * Math.sin((2 * Math.PI * i) / count),
    ];
    const around = [Math.floor, Math.ceil].flatMap((f) =>
      [Math.floor, Math.ceil].map((g) => key([f(x), g(y)])),
    );
    if (!around.some((pixel) => drawn.has(pixel))) return `there is a gap at ${x}, ${y}`;
  }
  return undefined;
}

test("circles and ellipses, however thin, are whole, within half a pixel, and draw no pixel twice", () => {
  const random = new Random(1);
  const cases: [number, number, Point][] = [
    [1, 1, [8191, 0]],
    [8191, 1, [900, 0]],
    [1, 8191, [3, 0]],
  ];
  for (let r = 1; r < 60; r++) cases.push([1, 1, [r, 0]]);
  for (const a of [1, 2, 4, 9, 100])
    for (const b of [1, 3, 4, 16, 144])
      for (let r = 1; r < 9; r++) cases.push([a, b, [r, 0]], [a, b, [0, -r]]);
  for (let i = 0; i < 300; i++) {
    const weight = () => 1 + random.below(random.chance(0.5) ? 8 : 200);
    cases.push([weight(), weight(), [random.below(21) - 10, 1 + random.below(10)]]);
  }
  expect(cases.map((given) => [given, fault(...given)]).filter(([, wrong]) => wrong)).toEqual([]);
});

test("a circle is a chain of neighbours, and the same in both directions", () => {
  for (let r = 1; r < 80; r++) {
    const pixels = [...curve(1, 1, [r, 0], [r, 0])];
    expect(pixels.every((pixel, i) => gap(pixel, pixels[(i + 1) % pixels.length]) === 1)).toBe(true);
    expect(pixels.map(([x, y]) => key([x, -y])).sort()).toEqual(pixels.map(key).sort());
  }
});

test.each([
  [1, 1, 9, 4],
  [9, 4, -7, 3],
  [1, 5, 0, -11],
  [30, 1, -20, -1],
])("an arc of %i : %i from %i, %i stops just before any end on its curve", (a, b, x, y) => {
  const whole = [...curve(a, b, [x, y], [x, y])].map(key);
  [...curve(a, b, [x, y], [x, y])].forEach((end, i) => {
    const arc = [...curve(a, b, [x, y], end)].map(key);
    // The pixels of a thin tip are passed twice, and an end there is met on the way back.
    if (a > 9 && end[1] === 0) expect(arc).toEqual(whole.slice(0, arc.length));
    else expect(arc).toEqual(i === 0 ? whole : whole.slice(0, i));
  });
});

test("an arc ends beside an end that was truncated, as the manual advises", () => {
  for (let degrees = 3; degrees < 358; degrees += 2) {
    const [x, y] = [Math.cos, Math.sin].map((f) => Math.trunc(100 * f((degrees * Math.PI) / 180)));
    expect(gap([...curve(1, 1, [100, 0], [x, y])].at(-1)!, [x, y])).toBeLessThanOrEqual(2);
  }
});

test("the documented sums give the same first quadrant within 32 bits", () => {
  for (const [wv, wu, r] of [
    [1, 1, 8191],
    [8191, 8191, 8191],
    [8191, 3, 8191],
    [4, 9, 50],
    [1, 400, 7],
  ]) {
    const walked: number[] = [];
    let [u, v, e, p, q] = [r, 0, 0, wu * r, 0];
    while (u > 0 || ((4 * e + 4 * q + wv) | 0) < 0) {
      walked.push(key([u, v]));
      const fall = u > 0 && ((4 * e - 4 * p + wu + 8 * q + 4 * wv) | 0) >= 0;
      const rise = u === 0 || ((4 * e - 8 * p + 4 * wu + 4 * q + wv) | 0) < 0;
      if (fall) [u, e, p] = [u - 1, e + wu - 2 * p, p - wu];
      if (rise) [v, e, q] = [v + 1, e + wv + 2 * q, q + wv];
    }
    expect([...curve(wv, wu, [r, 0], [0, v])].map(key).join()).toBe(walked.join());
  }
});

test("a line steps its short axis at an exact half, omits its end, and wraps", () => {
  expect([...line([0, 0], [-4, 2])].join(" ")).toBe("0,0 -1,1 -2,1 -3,2");
  expect([...line([32766, 0], [-32767, 0])].join(" ")).toBe("32766,0 32767,0 -32768,0");
  expect([...line([3, 3], [3, 3])]).toEqual([]);
});
