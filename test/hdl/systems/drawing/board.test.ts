import { test } from "vitest";
import { stockBoard } from "../../../../gen/boards/board.js";
import { module } from "../../../../hdl/core/index.js";
import { parseMode } from "../../../../hdl/video/modes/index.js";
import { systemOnBoard } from "../../../../sim/boards/build.js";
import { expectTestCard, SMALL_MODE } from "../../../gen/boards/pins.js";

test("the test card is drawn with no host", async () => {
  const given = { mode: parseMode(SMALL_MODE), words: 256 };
  const { logic, card } = await systemOnBoard("drawing", stockBoard("icebreaker"), given, false);
  await expectTestCard(module("logic_alone", logic.ports, logic.build), card, {
    engine: "builtin",
    clock: "pixel_clk",
    reset: "pixel_rst",
    count: 4,
    sceneAt: (scene) => scene,
    unfinished: 2,
  });
});
