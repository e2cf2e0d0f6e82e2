import { expect, test } from "vitest";
import { builtInFont } from "../../../hdl/video/text/font.js";
import { fontOffset, textGenerator } from "../../../hdl/video/text/generator.js";
import { textWords } from "../../../sim/drivers/text.js";
import { textPixels } from "../../../sim/models/text.js";
import { simulate } from "../../../sim/testbench/index.js";

const CELLS = 16;
const { glyphs, numbers } = builtInFont();

test.each([
  { width: 24, height: 32, zoom: 1, start: 0, stall: 0 },
  { width: 21, height: 19, zoom: 1, start: 13, stall: 0.4 },
  { width: 50, height: 51, zoom: 3, start: 5, stall: 0.1 },
  { width: 1, height: 32, zoom: 1, start: 2, stall: 0 },
])("the generator follows the model for %j", ({ width, height, zoom, start, stall }) =>
  simulate(
    textGenerator({ cells: CELLS, sizeBits: 7 }),
    async (bench) => {
      const { random } = bench;
      const loaded = Uint8Array.from({ length: 16 }, () => random.below(256));
      const font = glyphs.with(1, loaded);
      const cells = Array.from({ length: 6 }, (_, at) => ({
        glyph: font[at === 1 ? 1 : 33 + random.below(94)],
        foreground: random.below(16),
        background: random.below(16),
        blink: at % 3 === 0,
      }));
      const cursor = { column: 0, row: 1, first: 0, last: 1 };
      const page = { columns: 3, rows: 2, cells, zoom, cursor, blinkFrames: 2 };
      const words = textWords({ cells, font });
      // Only one glyph is loaded: the others are there from power-on.
      const writes = [
        ...[...words.cells].map((data, at) => [(start + at) % CELLS, data]),
        ...[4, 5, 6, 7].map((at) => [fontOffset(CELLS) / 4 + at, words.font[at]]),
      ];
      for (const [address, data] of writes) {
        bench.set({ bus: { valid: 1, write: 1, address, data } });
        await bench.tick();
      }
      bench.set({
        bus: { valid: 0 },
        settings: {
          ...{ width, height, start, stride: 3, zoom: zoom - 1, blink_frames: 2 },
          cursor: { enable: 1, cell: (start + 3) % CELLS, first: 0, last: 1 },
        },
      });
      await bench.tick(1, "pixel");
      bench.set({ restart: 0 });
      const sink = bench.sink("out", { stall });
      for (let frame = 0; frame < 9; frame++) {
        const whole = textPixels(page, frame);
        const expected = Array.from({ length: width * height }, (_, at) => ({
          pixel: whole.indices[Math.floor(at / width) * whole.width + (at % width)],
          sof: Number(at === 0),
          eol: Number(at % width === width - 1),
        }));
        expect(JSON.stringify(await sink.receive(width * height))).toBe(JSON.stringify(expected));
      }
      if (stall === 0) expect(bench.edges("pixel")).toBeLessThan(9 * width * height + 40);
    },
    { inputs: { restart: 1 } },
  ),
);

test("the built-in font has all of ASCII in its place, and no two glyphs alike", () => {
  for (let code = 32; code < 127; code++) expect(numbers.get(String.fromCharCode(code))).toBe(code);
  expect([..."éÜñç╬→"].map((character) => numbers.has(character))).not.toContain(false);
  const inked = [...numbers].filter(([character]) => character.trim()).map(([, at]) => glyphs[at].join());
  expect(new Set([...inked, glyphs[0].join()]).size).toBe(inked.length + 1);
});
