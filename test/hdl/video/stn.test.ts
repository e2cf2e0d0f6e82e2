import { beforeAll, describe, expect, test } from "vitest";
import { frameRateControl } from "../../../hdl/video/panel/frame-rate.js";
import { stnConverter } from "../../../hdl/video/panel/stn-converter.js";
import { stnOutput } from "../../../hdl/video/panel/stn-output.js";
import { STN_WIRING } from "../../../hdl/video/panel/stn-panel.js";
import { plug, PortMemory } from "../../../sim/devices/index.js";
import { StnGlass } from "../../../sim/devices/stn.js";
import { checkStream, Random, simulate } from "../../../sim/testbench/index.js";

const PANEL = { ...STN_WIRING, width: 8, height: 4, color: false };
const packed = ({ ld, ud, dispon, m, flm, lp, cp }) =>
  [dispon, m, flm, lp, cp].reduce((high, bit) => 2 * high + bit, 16 * ld + ud);

test.each([1, 2])("frame-rate control follows its rule with %i scans", (scans) => {
  const random = new Random(scans);
  const [words, rows] = [2, 4];
  const items = Array.from({ length: 16 * words * rows }, (_, at) => ({
    pixel: random.below(2 ** 16),
    sof: Number(at % (words * rows) === 0),
    eol: Number(at % words === words - 1),
  }));
  const lit = ({ pixel }, at, dot) => {
    const [x, row, frame] = [
      4 * (at % words) + dot,
      Math.floor(at / words) % rows,
      Math.floor(at / words / rows),
    ];
    const phase = frame + x + 7 * Math.floor(row / scans) + 11 * (row % scans);
    const level = (pixel >> (4 * dot)) & 15;
    return Number((level * phase) % 15 < level) << dot;
  };
  return checkStream(frameRateControl(scans), items, (sent) =>
    sent.map((item, at) => ({
      ...item,
      pixel: lit(item, at, 0) | lit(item, at, 1) | lit(item, at, 2) | lit(item, at, 3),
    })),
  );
});

/** The pins of an 8x4 panel for so many clocks. */
const drive = (clocks, work) =>
  simulate(stnOutput(PANEL), async (bench) => {
    const frame = [1, 2, 3, 4].map((upper) => ({ sof: Number(upper === 1), upper, lower: 15 - upper }));
    void bench.source("in").send(Array(8).fill(frame).flat());
    bench.set({ enable: 1 });
    const samples = [];
    bench.onEdge(() => void samples.push(packed(bench.get("pins"))));
    await bench.tick(16);
    const waves = bench.waves(["cp", "lp", "flm", "m", "dispon", "ud"].map((pin) => `pins.${pin}`));
    await bench.tick(clocks);
    return work(samples, waves);
  });

test("a frame on the pins: the leftmost dot is bit 3, and FLM marks the LP after row 0", () =>
  drive(18, (_, waves) =>
    expect(String(waves)).toMatchInlineSnapshot(`
    "pins_cp     ______‾‾‾___‾‾‾_______________‾‾‾___‾‾‾_______________
    pins_lp     __________________‾‾‾_____________________‾‾‾_________
    pins_flm    ___‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾________________________‾‾‾
    pins_m      _____________________‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾
    pins_dispon ___‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾
    pins_ud     |0    |8    |4                |12   |2"
  `),
  ));

describe("the panel's model", () => {
  const [CP, LP, FLM, M, DISPON, UD] = [1, 2, 4, 8, 16, 32];
  let recorded;
  beforeAll(async () => void (recorded = await drive(80, (samples) => samples)));
  /** The first sample of the third frame in which a pin has just fallen. */
  const fall = (samples, pin) => samples.findIndex((pins, at) => at > 33 && samples[at - 1] & ~pins & pin);
  const flip =
    (pin, edge, offset = 0) =>
    (samples) => {
      const at = fall(samples, edge) + offset;
      return samples.with(at, samples[at] ^ pin);
    };

  test("shows the dots that were sent", () => {
    const glass = new StnGlass(PANEL, 1);
    const frames = [];
    glass.onFrame = (dots) => frames.push(dots?.join(""));
    glass.sample(Uint32Array.from(recorded));
    expect(frames.slice(0, 2)).toEqual([undefined, "10000100" + "11000010" + "01111011" + "00111101"]);
  });

  test.each([
    ["the data changed as CP fell", flip(UD, CP)],
    ["a line had 1 CP pulses", flip(CP, CP, -1)],
    ["LP came too close to CP", flip(LP, CP)],
    ["FLM changed as LP fell", flip(FLM, LP)],
    ["M changed in the middle of a line", flip(M, CP)],
    ["builds up DC", (samples) => samples.map((pins) => pins & ~M)],
    ["FLM is wrong in line 1", (samples) => samples.map((pins) => pins | FLM)],
    ["DISPON rose before", (samples) => samples.map((pins) => pins | DISPON)],
    ["not of one length", (samples) => samples.toSpliced(40, 0, samples[40])],
  ])("fails when %s", (rule, spoil) => {
    const samples = Uint32Array.from(spoil(recorded));
    expect(() => new StnGlass(PANEL, 1).sample(samples)).toThrow(rule);
  });
});

test("when memory stalls the panel's clocks run on, DISPON falls, a flag says so, and the picture comes back", () => {
  const panel = { ...PANEL, width: 64, height: 12 };
  const isWhite = (x, y) => (x * x + 3 * y) % 5 < 2;
  const picture = Array.from({ length: 64 * 12 }, (_, at) => Number(isWhite(at % 64, at >> 6))).join("");
  const run = async (bench) => {
    const [writes, reads] = ["writes", "reads"].map((port) =>
      plug(
        bench,
        port,
        new PortMemory({ width: 16, random: bench.random.split(), stall: 0.1, latency: 6 }),
        "memory",
      ),
    );
    reads.words = writes.words;
    const glass = new StnGlass(panel, 1);
    const seen = { late: 0, frames: [] };
    glass.onFrame = (dots) => seen.frames.push(dots?.join(""));
    bench.onEdge(() => glass.sample(Uint32Array.of(packed(bench.get("pins")))), "panel");
    bench.onEdge(() => void (seen.late += bench.get("live.state.late")), "memory");
    bench.onEdge(() => {
      const [x, y] = [bench.edges("pixel") % 70, (Math.floor(bench.edges("pixel") / 70) + 12) % 14];
      const de = x < 64 && y < 12;
      const level = de && isWhite(x, y) ? 255 : 0;
      return () => bench.set({ screen: { de, vsync: y === 13, red: level, green: level, blue: level } });
    }, "pixel");
    const nextFrames = async (count) => {
      seen.frames = [];
      await bench.until(() => seen.frames.length === count, "panel");
      return seen.frames;
    };
    bench.set({ live: { control: { enable: 1 }, address: { word: 7 } } });
    expect([(await nextFrames(3))[2], seen.late]).toEqual([picture, 0]);

    for (const memory of [reads, writes]) {
      const before = seen.late;
      memory.stall = 1;
      const during = await nextFrames(2);
      memory.stall = 0.1;
      // With no writes the panel keeps the copy that it has.
      expect(during[1]).toBe(memory === reads ? undefined : picture);
      const after = await nextFrames(3);
      expect(after.slice(1)).toEqual([picture, picture]);
      expect(seen.late).toBeGreaterThan(before);
    }
    expect(bench.get("live.state")).toMatchObject({ late_count: seen.late, showing: 1 });
  };
  const clocks = { pixel: 13, memory: 9, panel: 51 };
  return simulate(stnConverter(panel, { width: 16, addressWidth: 12 }), run, { clocks });
});
