// What has to hold on every engine.
import { expect, test } from "vitest";
import { driverOf } from "../../../../sim/drivers/index.js";
import { expectExact, modelFrame, smallMode } from "../../../sim/harness/fixtures.js";
import { take } from "../../../sim/media/fixtures.js";
import { desk, inksOf, randomViewports, SIXTEEN, wordsWritten } from "./fixtures.js";

export function mustShow(engine, seeds, most) {
  const pictures = desk();
  const { speckles, scene } = pictures;

  test.each(seeds)("random scene %i matches the model", async (seed) =>
    expectExact(await scene(randomViewports(pictures, seed, most)), { engine }),
  );

  test("sixteen overlapping viewports, some 1 and 2 pixels wide and some off the screen, each come to the top", async () => {
    const changes = SIXTEEN.map((_, n) => ({ frame: n + 1, viewport: 15 - n, raise: true }));
    const keys = { mode: smallMode(64, 32), planes: speckles(64, 32), viewports: SIXTEEN };
    const crowd = await scene({ ...keys, changes, frames: 17 });
    const reds = new Set((await modelFrame(crowd)).data.filter((_, at) => at % 3 === 0));
    expect(reds).toEqual(new Set([0x12, ...SIXTEEN.map((_, number) => number + 32)]));
    await expectExact(crowd, { engine });
  });

  test("moving, resizing, raising, scrolling and swapping planes write no picture memory", async () => {
    const steps = [
      { rect: [9, 5, 20, 12] },
      { rect: [9, 5, 40, 9] },
      { raise: true },
      { scroll: [7, -3] },
      { planes: [6, 0, 7] },
    ];
    const moving = await scene({
      planes: speckles(),
      viewports: [
        { rect: [2, 1, 20, 12], planes: [0, 1, 2], ...inksOf(0) },
        { rect: [14, 6, 20, 12], planes: [3, 4, 5], ...inksOf(1) },
      ],
      changes: steps.map((step, n) => ({ frame: n + 1, viewport: 0, ...step })),
      frames: 6,
      hardware: { viewports: 2 },
    });
    const frames = await take(driverOf(moving).model(moving));
    expect(new Set(frames.map(({ data }) => data.join())).size).toBe(6);
    expect(await wordsWritten(moving, engine)).toEqual([(40 * 20) / 2, 0, 0, 0, 0, 0]);
  });
}
