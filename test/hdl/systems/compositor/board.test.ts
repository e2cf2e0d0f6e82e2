import { expect, test } from "vitest";
import { boardNames, stockBoard } from "../../../../gen/boards/board.js";
import { boardBuild } from "../../../../gen/catalog/builds.js";
import { module } from "../../../../hdl/core/index.js";
import { parseMode } from "../../../../hdl/video/modes/index.js";
import { playerOn, systemOnBoard } from "../../../../sim/boards/build.js";
import { bounced, expectTestCard } from "../../../gen/boards/pins.js";
import { windows } from "./fixtures.js";

const { scene, indexed, photo } = windows();

test("the test card shows with no host, and its upper layer bounces", async () => {
  // A commit from block RAM needs a longer vertical blank than the usual small mode has.
  const given = { mode: parseMode("25.175 48 52 58 90 24 26 28 40") };
  const { logic, card } = await systemOnBoard("compositor", stockBoard("icebreaker"), given, false);
  const sceneAt = ({ layers: [under, over], ...rest }, index) => {
    const { h, v } = given.mode;
    const [x, y] = [bounced(index, h.active - over.rect.width), bounced(index, v.active - over.rect.height)];
    return { ...rest, layers: [under, { ...over, rect: { ...over.rect, x, y } }] };
  };
  const options = { engine: "builtin", clock: "pixel_clk", reset: "pixel_rst", count: 20, sceneAt };
  await expectTestCard(module("logic_alone", logic.ports, logic.build), card, options);
});

test("load knows what the Olimex board holds", async () => {
  const loading = async (keys) => {
    const under = { source: indexed(320, 240, 16), format: "index4", rect: [0, 0, 640, 480] };
    const over = { source: photo(160, 120), format: "rgb565", rect: [9, 9, 451, 333], ...keys };
    const shown = await scene({ mode: "640x480@60", layers: [under, over] });
    await playerOn(shown, boardBuild("olimex-hx8k", "compositor")).close();
  };
  await loading({ alpha: 128 });
  await expect(loading({ filter: "linear" })).rejects.toThrow(/layers\[1\].*no linear filter/);
});

test.each(boardNames())("%s can carry it, with its test card", async (name) =>
  expect((await systemOnBoard("compositor", stockBoard(name), {}, true)).card).toBeDefined(),
);
