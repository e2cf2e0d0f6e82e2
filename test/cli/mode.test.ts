import { expect, test } from "vitest";
import { VGA } from "../../hdl/video/mode.js";
import { scanout } from "./run.js";

const mode = (...args: string[]) => scanout("mode", ...args);

test("a modeline needs no quotes", () => {
  const { status, stdout } = mode(
    ..."25.175 640 656 752 800 480 490 492 525 -hsync -vsync --json".split(" "),
  );
  expect([status, JSON.parse(stdout)]).toEqual([0, VGA]);
});

test("the table has both axes", () => {
  expect(mode("720p60").stdout).toMatch(
    /74\.25 MHz\n.*\nhorizontal +1280 +110 +40 +220 +1650 +\+\nvertical +720 +5 +5 +20 +750 +\+/,
  );
});

test("a bad mode is one line and exit 2", () => {
  expect(mode("1080i")).toMatchObject({
    status: 2,
    stdout: "",
    stderr: expect.stringMatching(/^scanout: 1080i is interlaced.*\n$/),
  });
});
