import { describe, expect, test } from "vitest";
import type { Ports } from "../../../hdl/core/index.js";
import { type Axis, VGA } from "../../../hdl/video/mode.js";
import { rectangle, RECTANGLE_LATENCY } from "../../../hdl/video/rectangle.js";
import { fixedTiming, timing } from "../../../hdl/video/timing.js";
import { checkAgainst, Random, simulate, type Testbench } from "../../../sim/testbench/index.js";
import { times } from "./frames.js";

interface Axes {
  readonly h: Axis;
  readonly v: Axis;
}

const axis = (active: number, front: number, sync: number, back: number, positive = false): Axis => ({
  active,
  front,
  sync,
  back,
  positive,
});
const lengthOf = ({ active, front, sync, back }: Axis): number => active + front + sync + back;

/** Everything about the clock that is `clock` clocks after the start of vertical blank. */
function beamAt({ h, v }: Axes, clock: number) {
  const [column, row] = [clock % lengthOf(h), Math.floor(clock / lengthOf(h)) % lengthOf(v)];
  const [x, y] = [column - h.sync - h.back, row - v.front - v.sync - v.back];
  return {
    x,
    y,
    active: Number(y >= 0 && x >= 0 && x < h.active),
    hsync: Number(column < h.sync === h.positive),
    vsync: Number((row >= v.front && row < v.front + v.sync) === v.positive),
    line: Number(column === 0 && y >= 0),
    blank: Number(column + row === 0),
  };
}

type Generator = Testbench<ReturnType<typeof fixedTiming>["ports"]>;

/** Checks every clock from the one, now, that starts vertical blank. */
async function follow<P extends Ports>(design: Testbench<P>, mode: Axes, clocks: number): Promise<void> {
  const bench = design as unknown as Generator;
  let clock = 0;
  const stop = bench.onEdge(() => {
    const { x, y, ...levels } = beamAt(mode, clock++);
    const actual = { ...bench.get("raster"), line: bench.get("line"), blank: bench.get("blank") };
    const expected = { ...levels, x: levels.active ? x : actual.x, y: y >= 0 ? y : actual.y };
    // `expect` is too slow to call 420,000 times.
    for (const key of Object.keys(expected) as (keyof typeof actual)[])
      if (actual[key] !== expected[key]) expect({ clock, ...actual }).toEqual({ clock, ...expected });
  });
  await bench.tick(clocks);
  stop();
  expect(clock).toBe(clocks);
}

const random = new Random(5);
const randomAxis = (): Axis =>
  axis(
    1 + random.below(9),
    1 + random.below(4),
    1 + random.below(4),
    1 + random.below(4),
    random.chance(0.5),
  );
const MODES: Axes[] = [
  { h: axis(1, 1, 1, 1), v: axis(1, 1, 1, 1, true) },
  { h: axis(2, 2, 2, 2, true), v: axis(2, 2, 2, 2) },
  { h: axis(16, 1, 16, 1), v: axis(1, 16, 1, 16) },
  ...times(12, () => ({ h: randomAxis(), v: randomAxis() })),
];
const frameClocks = ({ h, v }: Axes): number => lengthOf(h) * lengthOf(v);
const VGA_TO_THE_CLOCK = { h: axis(640, 16, 96, 48), v: axis(480, 10, 2, 33) };

describe("fixed timing", () => {
  test.each(MODES)("runs small mode %# from a reset at any moment", (mode) =>
    simulate(fixedTiming(mode), async (bench) => {
      for (let round = 0; round < 3; round++) {
        await bench.tick();
        await follow(
          bench,
          mode,
          (round ? 1 : 2) * frameClocks(mode) + bench.random.below(frameClocks(mode)),
        );
        await bench.reset();
      }
    }),
  );

  test("is 640x480@60 to the clock", () =>
    simulate(fixedTiming(VGA), async (bench) => {
      await bench.tick();
      await follow(bench, VGA_TO_THE_CLOCK, 800 * 525 + 1);
    }));
});

describe("programmable timing", () => {
  /** From `enable` to the first clock of the frame. */
  const START = 3;
  const start = async (bench: Testbench<ReturnType<typeof timing>["ports"]>, mode: Axes): Promise<void> => {
    bench.set({ ...mode, enable: 1 });
    await bench.tick(START);
  };

  test("runs one mode after another, stopped or reset in mid-frame; a length of 0 is the largest", () =>
    simulate(timing(4), async (bench) => {
      const wrapped = (of: Axis): Axis =>
        axis(of.active % 16, of.front % 16, of.sync % 16, of.back % 16, of.positive);
      for (const [index, mode] of MODES.entries()) {
        await start(bench, { h: wrapped(mode.h), v: wrapped(mode.v) });
        await follow(bench, mode, 2 * frameClocks(mode) + bench.random.below(frameClocks(mode)));
        if (index % 2) await bench.reset();
        else {
          bench.set({ enable: 0 });
          await bench.tick(5);
          expect(bench.get("raster")).toMatchObject({
            active: 0,
            hsync: Number(!mode.h.positive),
            vsync: Number(!mode.v.positive),
          });
          expect([bench.get("blank"), bench.get("line")]).toEqual([1, 0]);
        }
      }
    }));

  test("is 640x480@60 to the clock", () =>
    simulate(timing(), async (bench) => {
      await start(bench, { h: VGA.h, v: VGA.v });
      await follow(bench, VGA_TO_THE_CLOCK, 800 * 525 + 1);
    }));
});

test("a rectangle covers its pixels, and what hangs over runs on only as far as hsync", async () => {
  const mode = { h: axis(8, 2, 1, 1), v: axis(8, 1, 1, 1) };
  const rectangles = [
    { x: 0, y: 0, width: 8, height: 8 },
    { x: 7, y: 7, width: 15, height: 15 },
    { x: 3, y: 2, width: 0, height: 4 },
    { x: 3, y: 2, width: 4, height: 0 },
    { x: 0, y: 7, width: 1, height: 1 },
    ...times(30, () => ({
      x: random.below(8),
      y: random.below(8),
      width: random.below(10),
      height: random.below(10),
    })),
  ];
  const clocks = rectangles.flatMap((bounds) =>
    times(frameClocks(mode), (clock) => ({ bounds, ...beamAt(mode, clock) })),
  );
  const within = (at: number, start: number, length: number): boolean => at >= start && at < start + length;
  const cases = clocks.map(({ bounds, x, y, active, line, blank }) => ({
    bounds,
    beam: { active, line, blank, x: x & 7, y: y & 7 },
  }));
  let next = 0;
  const model = () => {
    const { bounds, x, y } = clocks[next++];
    return { covers: within(x, bounds.x, bounds.width) && within(y, bounds.y, bounds.height) };
  };
  await checkAgainst(rectangle(3), model, { cases, latency: RECTANGLE_LATENCY });
});
