import { expect, test } from "vitest";
import { boardNames, stockBoard } from "../../../../gen/boards/board.js";
import { fitToBoard } from "../../../../gen/catalog/builds.js";
import { module } from "../../../../hdl/core/index.js";
import { tileOf } from "../../../../hdl/systems/link/options.js";
import { total } from "../../../../hdl/video/mode.js";
import { parseMode } from "../../../../hdl/video/modes/index.js";
import { systemOnBoard } from "../../../../sim/boards/build.js";
import { openSimulation } from "../../../../sim/engines/index.js";
import { compareFrames } from "../../../../sim/harness/compare.js";
import { Monitor, SCREEN_PINS } from "../../../../sim/harness/monitor.js";
import { widened } from "../../../gen/boards/pins.js";
import { modelFrame } from "../../../sim/harness/fixtures.js";

test("each board gets the largest tile that its memory holds", () => {
  const tiles = boardNames().map((name) => {
    const { width, height } = tileOf(fitToBoard("link", stockBoard(name)).parameters);
    return [name, `${width}x${height}`];
  });
  expect(Object.fromEntries(tiles)).toMatchObject({
    icebreaker: "160x120",
    "olimex-hx8k": "320x240",
    "tang-nano-9k": "64x48",
  });
});

test("the test card shows with no host", async () => {
  const mode = parseMode("25.175 48 52 58 160 24 26 28 33");
  const { logic, card } = await systemOnBoard("link", stockBoard("icebreaker"), { mode }, false);
  const simulation = await openSimulation("builtin", module("logic_alone", logic.ports, logic.build), {
    clocks: [{ port: "pixel_clk", period: 40_000 }],
    taps: [{ clock: "pixel_clk", ports: SCREEN_PINS.map((pin) => `video_${pin}`) }],
  });
  const monitor = new Monitor(mode);
  // Nothing has told the host how fast the panel is, so it is in no hurry.
  const capture = monitor.capture(40);
  simulation.set("uart_rx", 1n);
  for (const level of [1n, 0n]) {
    simulation.set("pixel_rst", level);
    simulation.take(0);
    simulation.run("pixel_clk", level ? 300 : 42 * total(mode.h) * total(mode.v));
  }
  monitor.sample(simulation.take(0).map(widened));
  await simulation.close();
  const expected = await modelFrame(card.scene);
  const data = expected.data.map((sample) => 17 * Math.round(sample / 17));
  expect(compareFrames(0, { ...expected, data }, capture.frame)).toBeUndefined();
});
