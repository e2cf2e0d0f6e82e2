import { describe, expect, test } from "vitest";
import { stockBoard } from "../../../../gen/boards/board.js";
import { parseMode } from "../../../../hdl/video/modes/index.js";
import { playerOn, systemOnBoard } from "../../../../sim/boards/build.js";
import { loadScene } from "../../../../sim/scene/index.js";
import { expectExact } from "../../../sim/harness/fixtures.js";
import { desk, randomViewports, SIXTEEN } from "./fixtures.js";
import { mustShow } from "./must-show.js";

const pictures = desk();
const { speckles, scene } = pictures;

describe("on verilator", () => mustShow("verilator", [0, 1, 2, 3, 100, 101, 102, 103, 104, 105], 120));

test.each(["verilator", "builtin"])(
  "sixteen viewports on the reference screen of 1024x1024 match the model on %s",
  async (engine) => {
    const viewports = SIXTEEN.map(({ rect, ...rest }) => ({
      ...rest,
      rect: rect.map((value, at) => (at > 1 && value <= 2 ? value : value * (at % 2 ? 32 : 16))),
    }));
    const keys = { mode: "1024x1024@60R", planes: speckles(1024, 1024), viewports };
    await expectExact(await scene(keys), { engine });
  },
);

test("the example matches the model", async () => expectExact(await loadScene("examples/viewports.json")));

test.each([200, 201])("random scene %i matches the model on the largest build", async (seed) =>
  expectExact(await scene(randomViewports(pictures, seed, 120, { viewports: 64, planes: 8, planesEach: 8 }))),
);

test.each([
  ["olimex-hx8k", undefined],
  ["ulx3s", undefined],
  ["icebreaker", /viewports\[0\]\.planes: this hardware has 2 for each viewport/],
  ["arty-a7", /viewports\[0\]\.planes: this hardware has 2 for each viewport/],
  ["tang-nano-9k", /buffer: this hardware has room for 1024x128, not 640x480/],
])("%s carries the test card, and takes the example or says why not", async (board, refusal) => {
  const build = await systemOnBoard("viewports", stockBoard(board), {}, true);
  const example = await loadScene("examples/viewports.json");
  if (refusal) expect(() => playerOn(example, build)).toThrow(refusal);
  else await playerOn(example, build).close();
});

test.each([
  ["800x600@60", 4],
  ["1024x768@60", 4],
  ["720p60", 2],
])("olimex-hx8k's memory carries the test card at %s, in %i planes", async (name, planes) => {
  const { parameters } = await systemOnBoard(
    "viewports",
    stockBoard("olimex-hx8k"),
    { mode: parseMode(name) },
    false,
  );
  expect(parameters).toMatchObject({ planes });
});
