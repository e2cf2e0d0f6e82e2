import { test } from "vitest";
import { qoiDecoder } from "../../../hdl/video/qoi.js";
import { checkStream, Random } from "../../../sim/testbench/index.js";
import { ffmpegQoi } from "../../sim/media/fixtures.js";

test.each([0, 0.3])("expands every kind of chunk that ffmpeg makes, with stalls of %f", async (stall) => {
  const random = new Random(3);
  const pixels = [0, 0xff000000];
  const nudged = (pixel, most) =>
    [0, 8, 16].reduce(
      (sum, shift) => sum + (((pixel >> shift) + random.below(2 * most) - most) & 255) * 2 ** shift,
      pixel - (pixel % 2 ** 24),
    );
  while (pixels.length < 3000) {
    const last = pixels.at(-1);
    const choices = [
      Array(1 + random.below(random.chance(0.1) ? 130 : 3)).fill(last),
      [pixels.at(-1 - random.below(Math.min(pixels.length, 9)))],
      [nudged(last, 2)],
      [nudged(last, 4)],
      [nudged(last, 128)],
      [random.below(2 ** 32)],
    ];
    pixels.push(...choices[random.below(choices.length)]);
  }
  const words = (values) => [...values].map((data) => ({ data }));
  await checkStream(qoiDecoder(), words(ffmpegQoi(pixels)), () => words(pixels), { stall });
});
