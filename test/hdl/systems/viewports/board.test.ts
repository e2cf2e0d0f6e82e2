import { test } from "vitest";
import { stockBoard } from "../../../../gen/boards/board.js";
import { module } from "../../../../hdl/core/index.js";
import { parseMode } from "../../../../hdl/video/modes/index.js";
import { systemOnBoard } from "../../../../sim/boards/build.js";
import { bounced, expectTestCard, SMALL_MODE } from "../../../gen/boards/pins.js";

test("the test card shows with no host, and its top window scrolls to and fro", async () => {
  const given = { mode: parseMode(SMALL_MODE), viewports: 4, planes: 2, planesEach: 2 };
  const { logic, card } = await systemOnBoard("viewports", stockBoard("icebreaker"), given, false);
  const sceneAt = (scene, index) => {
    const scroll = [bounced(index, 15), bounced(index, 15)];
    return { ...scene, viewports: scene.viewports.with(-1, { ...scene.viewports.at(-1), scroll }) };
  };
  const top = module("logic_alone", logic.ports, logic.build);
  await expectTestCard(top, card, {
    engine: "builtin",
    clock: "pixel_clk",
    reset: "pixel_rst",
    count: 20,
    sceneAt,
  });
});
