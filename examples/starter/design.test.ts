import { simulate } from "scanout/sim";
import { expect, test } from "vitest";
import design from "./design.js";

test("the first line is 640 pixels of the pattern, and then black", () =>
  simulate(design({}), async (bench) => {
    await bench.until(() => bench.get("screen.de") === 1);
    for (let x = 0; x < 640; x++) {
      const blue = Math.floor(x / 16) % 2 === 1 ? 255 : 0;
      expect(bench.get("screen")).toMatchObject({ de: 1, red: x % 256, green: 0, blue });
      await bench.tick();
    }
    expect(bench.get("screen")).toMatchObject({ de: 0, red: 0, green: 0, blue: 0 });
  }));
