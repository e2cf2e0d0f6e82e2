import { describe, expect, test } from "vitest";
import { input, module, output } from "../../../../hdl/core/index.js";
import { pixelStream } from "../../../../hdl/lib/stream.js";
import {
  attachAxiVideoInput,
  axiVideo,
  axiVideoOutput,
  type ChannelOrder,
} from "../../../../hdl/video/output/axi-stream.js";
import { dviEncoder, dviOutput } from "../../../../hdl/video/output/dvi.js";
import { rgbOutput, vgaOutput } from "../../../../hdl/video/output/rgb.js";
import {
  TMDS_ENCODER_LATENCY,
  tmdsAligner,
  tmdsDecoder,
  tmdsEncoder,
} from "../../../../hdl/video/output/tmds.js";
import { DviReceiver, plug } from "../../../../sim/devices/index.js";
import { reduce } from "../../../../sim/models/depth.js";
import { checkAgainst, Random, simulate } from "../../../../sim/testbench/index.js";

const TOKENS = [0x354, 0x0ab, 0x154, 0x2ab];
const BYTES = Array.from({ length: 256 }, (_, byte) => byte);
const BLACK = { hsync: 0, vsync: 0, de: 0, red: 0, green: 0, blue: 0 };
const blank = (control: number) => ({ de: 0, data: 0, control });
const pixel = (data: number) => ({ de: 1, data, control: 0 });

const encode = (inputs: ReturnType<typeof pixel>[]) =>
  simulate(tmdsEncoder(), async (bench) => {
    const symbols = [];
    for (let clock = 0; clock < inputs.length + TMDS_ENCODER_LATENCY - 1; clock++) {
      bench.set(inputs[clock] ?? {});
      await bench.tick();
      symbols.push(bench.get("symbol"));
    }
    return symbols.slice(TMDS_ENCODER_LATENCY - 1);
  });

describe("TMDS", () => {
  test("gives the known symbols, and blanking clears the disparity", async () => {
    const bytes = [0x00, 0x00, 0xff, 0xff, 0x10, 0x55, 0xaa, 0x0f, 0xf0, 0x80, 0x01, 0xeb].map(pixel);
    const known = [0x100, 0x3ff, 0x200, 0x0ff, 0x1f0, 0x133, 0x233, 0x105, 0x0fa, 0x37f, 0x300, 0x20c];
    const symbols = await encode([...[0, 1, 2, 3].map(blank), ...bytes, blank(0), ...bytes]);
    expect(symbols).toEqual([...TOKENS, ...known, TOKENS[0], ...known]);
  });

  test("decodes what it encodes", async () => {
    const inputs = [0, 1, 2, 3].flatMap((control) => [
      blank(control),
      ...BYTES.map((byte) => ({ ...pixel(byte ^ control), control })),
    ]);
    const symbols = await encode(inputs);
    await simulate(tmdsDecoder(), async (bench) => {
      for (const [index, { de, data, control }] of inputs.entries()) {
        bench.set({ symbol: symbols[index] });
        await bench.tick();
        expect([bench.get("de"), bench.get("control"), de && bench.get("data")]).toEqual([de, control, data]);
      }
    });
  });

  test("finds every boundary, and finds it again after a slip", async () => {
    const random = new Random(3);
    const line = await encode([
      ...new Array<number>(10).fill(1).map(blank),
      ...BYTES.slice(0, 30).map(() => pixel(random.below(256))),
    ]);
    await simulate(tmdsAligner(64), async (bench) => {
      for (const skew of [0, 9, 1, 8, 2, 7, 3, 6, 4, 5]) {
        const seen = [];
        for (let clock = 0; clock < 20 * line.length; clock++) {
          const pair = line[clock % line.length] | (line[(clock + 1) % line.length] << 10);
          bench.set({ word: (pair >> skew) & 1023 });
          await bench.tick();
          seen.push(bench.get("symbol"));
        }
        expect(bench.get("locked")).toBe(1);
        expect(seen.slice(-2 * line.length).join()).toContain(line.join());
      }
      bench.set({ word: 0 });
      await bench.tick(70);
      expect(bench.get("locked")).toBe(0);
    });
  });

  test("pure red is on channel 2, and the syncs on channel 0", () =>
    simulate(dviEncoder(), async (bench) => {
      bench.set({ screen: { hsync: 1 } });
      await bench.tick(TMDS_ENCODER_LATENCY);
      expect(bench.get("symbols")).toEqual([0x0ab, 0x354, 0x354]);
      bench.set({ screen: { de: 1, red: 255 } });
      await bench.tick(TMDS_ENCODER_LATENCY);
      expect(bench.get("symbols")).toEqual([0x100, 0x100, 0x200]);
    }));

  describe.each([1, 2] as const)("%i bits a serial clock", (bits) => {
    test.each([0, 0.1, 1.9])("reach a receiver at phase %d", (phase) =>
      simulate(
        dviOutput(bits),
        async (bench) => {
          const receiver = plug(bench, "pins", new DviReceiver(bits), "serial");
          const sent = [];
          for (let clock = 0; clock < 1000; clock++) {
            const [line, de] = [Math.floor(clock / 50), +(clock % 50 >= 5)];
            const colour = de * (line < 2 ? 0xff0000 : bench.random.below(2 ** 24));
            const [hsync, vsync] = [line & 1, (line >> 1) & 1];
            bench.set({
              screen: { hsync, vsync, de, red: colour >> 16, green: (colour >> 8) & 255, blue: colour & 255 },
            });
            sent.push((hsync << 26) | (vsync << 25) | (de << 24) | colour);
            await bench.tick(1, "pixel");
          }
          await bench.tick(10, "pixel");
          expect(receiver.samples.join()).toContain(sent.join());
        },
        { clocks: { pixel: 20, serial: { period: 2 * bits, phase } } },
      ),
    );
  });
});

describe("parallel outputs", () => {
  const cases = BYTES.map((v) => ({
    screen: { hsync: v & 1, vsync: (v >> 1) & 1, de: (v >> 2) & 1, red: v, green: 255 - v, blue: v ^ 85 },
  }));
  test.each([
    [1, 2, 3],
    [4, 5, 6],
    [7, 8, 8],
  ] as const)("round every value to %i, %i and %i bits", async (r, g, b) => {
    const pins = ({ hsync, vsync, red, green, blue }: typeof BLACK) => ({
      hsync,
      vsync,
      red: reduce(red, r),
      green: reduce(green, g),
      blue: reduce(blue, b),
    });
    await checkAgainst(vgaOutput([r, g, b]), ({ screen }) => ({ pins: pins(screen) }), { latency: 1, cases });
    await checkAgainst(rgbOutput([r, g, b]), ({ screen }) => ({ pins: { ...pins(screen), de: screen.de } }), {
      latency: 1,
      cases,
    });
  });
});

describe("AXI4-Stream video", () => {
  const withInput = (order: ChannelOrder) =>
    module("with_input", { axis: input(axiVideo), out: output(pixelStream(24)) }, (io, m) =>
      attachAxiVideoInput(m, "camera", io.out, io.axis, order),
    );

  test.each([
    ["rbg", 0x113322],
    ["rgb", 0x112233],
  ] as const)("comes in as %s", (order, tdata) =>
    simulate(withInput(order), async (bench) => {
      const sink = bench.sink("out", { stall: 0.6 });
      const pixels = BYTES.slice(0, 40).map((n) => ({
        pixel: 0x112233 + (n << 16),
        sof: +(n === 0),
        eol: +(n % 8 === 7),
      }));
      for (const [n, { sof, eol }] of pixels.entries()) {
        bench.set({ axis: { tvalid: 1, tdata: tdata + (n << 16), tuser: sof, tlast: eol } });
        await bench.until(() => bench.get("axis.tready"));
        await bench.tick();
      }
      expect(await sink.receive(pixels.length)).toEqual(pixels);
    }),
  );

  test("goes out in whole frames, drops the rest of one that overflows, and recovers", () =>
    simulate(axiVideoOutput({ depth: 8 }), async (bench) => {
      const beats: number[][] = [];
      let stall = 0.3;
      bench.onEdge(() => {
        const { tvalid, tready, tdata, tuser, tlast } = bench.get("axis");
        if (tvalid && tready) beats.push([tdata, tuser, tlast]);
        return () => bench.set({ axis: { tready: !bench.random.chance(stall) } });
      });
      const frame = async (vsync: number) => {
        for (let clock = 0; clock < 100; clock++) {
          const [x, y] = [clock % 20, Math.floor(clock / 20) - 1];
          const shown = y >= 0 && y < 3 && x < 5 ? { de: 1, red: 9, green: x, blue: y } : {};
          bench.set({ screen: { ...BLACK, vsync: y < 0 && x < 9 ? vsync : 0, ...shown } });
          await bench.tick();
        }
        return beats.splice(0);
      };
      const whole = BYTES.slice(0, 15).map((n) => [
        0x90000 + 256 * Math.floor(n / 5) + (n % 5),
        +(n === 0),
        +(n % 5 === 4),
      ]);
      expect(await frame(0)).toEqual([]);
      expect(await frame(1)).toEqual(whole);
      expect(bench.get("overflow")).toBe(0);
      stall = 1;
      await frame(1);
      stall = 0;
      expect(await frame(1)).toEqual([...whole.slice(0, 8), ...whole]);
      expect(bench.get("overflow")).toBe(1);
    }));
});
