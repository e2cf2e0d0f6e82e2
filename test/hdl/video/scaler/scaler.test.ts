import { describe, expect, test } from "vitest";
import { FORMATS } from "../../../../hdl/video/format.js";
import { type AxisPlan, type Filter, planAxis } from "../../../../hdl/video/scaler/axis.js";
import { scaler } from "../../../../hdl/video/scaler/index.js";
import { colourAt, type Rect } from "../../../../sim/media/picture.js";
import { widen } from "../../../../sim/models/depth.js";
import { scale } from "../../../../sim/models/scale.js";
import { simulate, type Testbench } from "../../../../sim/testbench/index.js";
import { noise, type Pixel, type Rows, streamOf, times } from "../frames.js";

type Bench = Testbench<ReturnType<typeof scaler>["ports"]>;

function modelled(rows: Rows, width: number, height: number, filter: Filter, part?: Rect): Pixel[] {
  const data = Uint8Array.from(rows.flat().flatMap((pixel) => [pixel >> 16, pixel >> 8, pixel, 255]));
  const result = scale({ width: rows[0].length, height: rows.length, data }, { width, height }, filter, part);
  return streamOf(
    times(result.height, (y) =>
      times(result.width, (x) => colourAt(result.data, 4 * (y * result.width + x))),
    ),
  );
}

const fixed = (position: number) => ({ whole: Math.floor(position / 2 ** 24), fraction: position % 2 ** 24 });

/** An axis's settings where only the pixels that the plan needs are sent. */
const settingsOf = ({ step, start, count }: AxisPlan, size: number) => ({
  source: count,
  size,
  step: fixed(step),
  start: fixed(start),
});

/** The same where all `source` pixels are sent. */
function wholeAxis(filter: Filter, source: number, size: number) {
  const plan = planAxis(filter, source, size);
  return settingsOf({ ...plan, count: source, start: plan.start + plan.first * 2 ** 24 }, size);
}

/** Drives a scaler that is given whole frames. */
function rig(bench: Bench, built: Filter, stall = 0, filter = built) {
  const [source, sink] = [bench.source("in", { stall }), bench.sink("out", { stall })];
  const smooth = built === "linear" ? { smooth: filter === "linear" } : {};
  const setSizes = (rows: Rows, width: number, height: number): void =>
    bench.set({
      x: { ...wholeAxis(filter, rows[0].length, width), ...smooth },
      y: { ...wholeAxis(filter, rows.length, height), ...smooth },
    });
  const run = async (rows: Rows, width: number, height: number): Promise<Pixel[]> => {
    setSizes(rows, width, height);
    void source.send(streamOf(rows));
    return sink.receive(width * height);
  };
  const check = async (from: readonly number[], [width, height]: readonly number[]): Promise<void> => {
    const rows = noise(bench.random, from[0], from[1], 24);
    expect(await run(rows, width, height), `${from.join("x")} to ${width}x${height}`).toEqual(
      modelled(rows, width, height, filter),
    );
  };
  return { source, sink, setSizes, run, check };
}

const DESIGNS = { nearest: scaler("nearest"), linear: scaler("linear") };

describe.each([
  ["nearest", "nearest"],
  ["linear", "linear"],
  ["linear", "nearest"],
] as const)("the %s scaler, filtering as %s", (built, filter) => {
  const design = DESIGNS[built];

  test("makes all 63 reductions of 64 pixels, on each axis", () =>
    simulate(design, async (bench) => {
      const { check } = rig(bench, built, 0, filter);
      for (let size = 1; size < 64; size++) {
        await check([64, 1], [size, 1]);
        await check([1, 64], [1, size]);
      }
    }));

  test.each([0, 0.4])("scales from single pixels, 1/64 to 8 times and beyond, with stalls of %f", (stall) =>
    simulate(design, async (bench) => {
      const { check } = rig(bench, built, stall, filter);
      for (const from of [1, 2, 3])
        for (const to of [1, 2, 3, 8, 24]) await check([from, 4 - from], [to, to % 7]);
      await check([192, 2], [3, 16]);
      await check([2, 128], [16, 2]);
      await check([1024, 1], [2, 2]);
      await check([1023, 2], [1024, 1]);
      const size = (): number[] => times(2, () => 1 + bench.random.below(13));
      for (let round = 0; round < 30; round++) await check(size(), size());
    }),
  );
});

test("shows the pixels of the worked examples", () =>
  simulate(DESIGNS.nearest, async (bench) => {
    const { run } = rig(bench, "nearest");
    const shown = async (size: number): Promise<number[]> =>
      (await run([times(64, (x) => x)], size, 1)).map(({ pixel }) => pixel);
    expect(await shown(16)).toEqual(times(16, (x) => 4 * x));
    expect(await shown(48)).toEqual(times(64, (x) => x).filter((x) => x % 4 !== 3));
  }));

describe.each(["nearest", "linear"] as const)("the %s scaler", (filter) => {
  test.each([
    [100, 100],
    [40, 100],
    [100, 37],
  ])("moves a pixel a clock from %i to %i, with at most three clocks between lines", (from, to) =>
    simulate(DESIGNS[filter], async (bench) => {
      const { source, sink, setSizes } = rig(bench, filter);
      const rows = noise(bench.random, from, 8, 24);
      setSizes(rows, to, 8);
      void source.send(streamOf(rows));
      await sink.receive(2 * to);
      expect(await bench.until(() => sink.items.length === 5 * to)).toBeLessThanOrEqual(
        5 * (Math.max(from, to) + 3),
      );
    }),
  );

  test("takes frames back to back, and finds the next after a reset in mid-frame", () =>
    simulate(DESIGNS[filter], async (bench) => {
      const { source, sink, setSizes } = rig(bench, filter, 0.2);
      for (let round = 0; round < 20; round++) {
        const [broken, ...frames] = times(3, () => noise(bench.random, 7, 6, 24));
        const [width, height] = times(2, () => 1 + bench.random.below(11));
        setSizes(broken, width, height);
        const goal = source.sent + source.pending + 1 + bench.random.below(30);
        void source.send([broken, ...frames].flatMap(streamOf));
        await bench.until(() => source.sent >= goal);
        await bench.reset();
        sink.items.length = 0;
        const expected = frames.flatMap((rows) => modelled(rows, width, height, filter));
        expect(await sink.receive(expected.length)).toEqual(expected);
      }
    }));

  test("asks for just the rows that a part of an RGB565 picture needs", () =>
    simulate(scaler(filter, { format: FORMATS.rgb565, lineWidth: 20, asksForRows: true }), async (bench) => {
      const { random } = bench;
      const [source, sink] = [bench.source("in", { stall: 0.2 }), bench.sink("out", { stall: 0.2 })];
      let asked: (wanted: number) => void = () => {};
      bench.onEdge(() => {
        const { valid, ready, wanted } = bench.get("rows");
        return () => {
          if (valid && ready) asked(wanted);
          bench.set("rows.ready", random.chance(0.6));
        };
      });
      const anyAxis = () => {
        const [from, to] = [1 + random.below(20), 1 + random.below(20)];
        const skipped = random.below(to);
        const shown = 1 + random.below(to - skipped);
        const plan = planAxis(filter, from, to, skipped, shown);
        return {
          from,
          to,
          skipped,
          shown,
          ...plan,
          settings: { ...settingsOf(plan, shown), ...(filter === "linear" && { smooth: 1 }) },
        };
      };
      for (let round = 0; round < 100; round++) {
        const [x, y] = [anyAxis(), anyAxis()];
        const rows = noise(random, x.from, y.from, 16);
        asked = () => {};
        bench.set({ x: x.settings, y: y.settings });
        await bench.reset();
        const given: number[] = [];
        asked = (wanted) => {
          if (wanted)
            void source.send(streamOf([rows[y.first + given.length].slice(x.first, x.first + x.count)]));
          given.push(wanted);
        };
        const wide = rows.map((row) =>
          row.map((p) => (widen(p >> 11, 5) << 16) | (widen((p >> 5) & 63, 6) << 8) | widen(p & 31, 5)),
        );
        const expected = modelled(wide, x.to, y.to, filter, {
          x: x.skipped,
          y: y.skipped,
          width: x.shown,
          height: y.shown,
        });
        expect(await sink.receive(expected.length)).toEqual(expected);
        await bench.tick(30);
        expect([sink.items.length, source.pending, given.length]).toEqual([0, 0, y.count]);
        expect(given.filter(Boolean).length).toBeLessThanOrEqual(y.shown * (filter === "linear" ? 2 : 1));
      }
    }));
});

test("the plan for nearest is exact at the largest sizes", () => {
  for (const [from, to] of [
    [4096, 4095],
    [4095, 4096],
    [1, 4096],
    [4093, 4091],
    [3, 4094],
  ]) {
    const { step } = planAxis("nearest", from, to);
    expect(times(to, (x) => Math.floor((x * step) / 2 ** 24))).toEqual(
      times(to, (x) => Math.floor((x * from) / to)),
    );
  }
});

test("palette indices cannot be blended", () =>
  expect(() => scaler("linear", { format: FORMATS.indexed })).toThrow(/cannot be blended/));
