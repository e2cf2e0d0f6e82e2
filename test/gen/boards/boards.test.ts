import { existsSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { boardNames, stockBoard } from "../../../gen/boards/board.js";
import { ice40Pll } from "../../../gen/boards/families/ice40.js";
import { clocksOn, projectFiles, projectOf } from "../../../gen/boards/index.js";
import { boardBuild } from "../../../gen/catalog/builds.js";
import { module } from "../../../hdl/core/index.js";
import { bootRom } from "../../../hdl/lib/host/boot.js";
import { parseMode } from "../../../hdl/video/modes/index.js";
import { playerOn, systemOnBoard } from "../../../sim/boards/build.js";
import { loadBoard } from "../../../sim/boards/file.js";
import { loadScene } from "../../../sim/scene/index.js";
import { simulate } from "../../../sim/testbench/index.js";
import { contents, scanout } from "../../cli/run.js";
import { studio } from "../../sim/harness/fixtures.js";
import { expectTestCard, SMALL_MODE } from "./pins.js";

const { folder, put, scene, photo, indexed } = studio();
const ownBoard = (keys) =>
  put("my board.json", JSON.stringify({ extends: "icebreaker", ...keys }, undefined, 1));

test.each([
  [12, 25.175, 25.125, 0, 66, 5, 1],
  [12, 40, 39.75, 0, 52, 4, 1],
  [12, 74.25, 73.5, 0, 48, 3, 1],
  [100, 25.175, 25.3125, 9, 80, 5, 1],
  [100, 65, 65, 4, 51, 4, 2],
])("the iCE40 PLL from %f MHz to %f is icepll's", (input, wanted, MHz, DIVR, DIVF, DIVQ, FILTER_RANGE) =>
  expect(ice40Pll(input, wanted)).toEqual({ MHz, DIVR, DIVF, DIVQ, FILTER_RANGE }),
);

test.each([
  ["ulx3s", 25.175, { pixel: 25, serial: 125, memory: 62.5 }],
  ["ulx3s", 65, { pixel: 65, serial: 325 }],
  ["tang-nano-9k", 25.175, { pixel: 25.2, serial: 126 }],
  ["arty-a7", 74.25, { pixel: 74.25 }],
])("%s makes %f MHz", (name, wanted, rates) => {
  const near = Object.entries(rates).map(([clock, MHz]) => [clock, expect.closeTo(MHz, 1)]);
  expect(clocksOn(stockBoard(name), wanted).rates).toMatchObject(Object.fromEntries(near));
});

test.each([
  ["icebreaker", 10, /cannot make a pixel clock of 10 MHz from 12 MHz \(the nearest is 16\.125 MHz\)/],
  ["ulx3s", 148.5, /148\.5 MHz, and five times that, from 25 MHz \(the nearest is 80 MHz\)/],
])("%s refuses %f MHz", (name, wanted, message) =>
  expect(() => clocksOn(stockBoard(name), wanted)).toThrow(message),
);

test.each(boardNames())("%s constrains every pin and clock of its top", async (name) => {
  const placed = await systemOnBoard("overlay", stockBoard(name), {}, true);
  const project = projectOf(placed, ["top.v"]);
  const constraints = Object.entries(projectFiles(project)).filter(([file]) =>
    /\.(pcf|lpf|cst|sdc|xdc)$/.test(file),
  );
  const words = new Set(constraints.flatMap(([, text]) => text.split(/[\s"{};/]+/)));
  const bits = placed.top.netlist.ports.reduce((sum, port) => sum + port.node.width, 0);
  expect(project.pins.filter(([port, pin]) => words.has(port) && words.has(pin))).toHaveLength(bits);
  for (const clock of Object.keys(placed.rates))
    expect(words.has(`${clock}_clk`) || words.has(`${clock}_buffer`)).toBe(true);
});

test("the test card shows with no host, and its window bounces", async () => {
  const { logic, card } = await systemOnBoard(
    "overlay",
    stockBoard("icebreaker"),
    { mode: parseMode(SMALL_MODE) },
    false,
  );
  const top = module("logic_alone", logic.ports, logic.build);
  await expectTestCard(top, card, { engine: "builtin", clock: "pixel_clk", reset: "pixel_rst", count: 40 });
});

test("a host's first request ends the boot ROM's turn for good", () =>
  simulate(
    bootRom(8, {
      writes: [
        [1, 7],
        [2, 8],
      ],
      wander: { address: 3, x: 5, y: 1, after: [[0, 1]] },
    }),
    async (bench) => {
      const out = bench.sink("out", { stall: 0.5 });
      const next = async (count) => (await out.receive(count)).map(({ address, data }) => [address, data]);
      const tick = async () => {
        for (const level of [1, 0]) {
          bench.set({ tick: level });
          await bench.tick(30);
        }
      };
      expect(await next(4)).toEqual([
        [1, 7],
        [2, 8],
        [3, 0],
        [0, 1],
      ]);
      await tick();
      await tick();
      expect(await next(4)).toEqual([
        [3, 0x10001],
        [0, 1],
        [3, 2],
        [0, 1],
      ]);
      await bench.source("host").send([{ write: 1, address: 9, data: 10 }]);
      await tick();
      expect([await next(1), out.items]).toEqual([[[9, 10]], []]);
    },
  ));

test("load knows what each board holds", async () => {
  const doubled = { source: indexed(320, 240), rect: [0, 0, 640, 480] };
  const small = await scene({
    system: "overlay",
    graphics: doubled,
    video: { source: photo(160, 120), rect: [9, 9, 451, 333] },
  });
  await playerOn(small, boardBuild("icebreaker", "overlay")).close();
  const reference = await loadScene("examples/overlay.json");
  await playerOn(reference, boardBuild("olimex-hx8k", "overlay")).close();
  expect(() => playerOn(reference, boardBuild("icebreaker", "overlay"))).toThrow(
    /this hardware has no linear filter/,
  );
  expect(boardBuild("custom", "overlay")).toBeUndefined();
});

describe("a user's board", () => {
  test.each([
    [{ uart: { rx: "6", tx: "9; rm" } }, /my board\.json:\d+: uart\.tx: give one pin's name/],
    [{ device: "up5k`id`" }, /device: give letters/],
    [{ vidoe: {} }, /unknown key "vidoe".*video/],
    [{ extends: "icebraker" }, /extends: there is no board "icebraker".*icebreaker/],
  ])("%j is refused", (keys, message) => expect(() => loadBoard(ownBoard(keys))).toThrow(message));

  test("cannot use a pin twice", async () => {
    const placed = await systemOnBoard(
      "overlay",
      loadBoard(ownBoard({ uart: { rx: 6, tx: 35 } })),
      {},
      false,
    );
    expect(() => projectOf(placed, [])).toThrow(/pin 35 is given to both oscillator and uart_tx/);
  });

  test("takes a user's design", () => {
    const design = put(
      "stripes.ts",
      `import { connect, fixedTiming, input, module, output } from "scanout";
      const screen = { hsync: 1, vsync: 1, de: 1, red: 8, green: 8, blue: 8 };
      export default ({ mode }) => module("stripes", { screen: output(screen), spare: input(3) }, (io, m) => {
        const { hsync, vsync, active, x } = m.instance("sweep", fixedTiming(mode), {}).raster;
        connect(io.screen, { hsync, vsync, de: active, red: x.truncate(8), green: io.spare.extend(8), blue: 0 });
      });`,
    );
    const flags = ["--board", ownBoard({}), "--param", "mode=800x600@60", "--sources-only"];
    expect(scanout("build", design, "-o", join(folder, "stripes"), ...flags).stdout).toMatch(
      /pixel clock: 39\.75 MHz/,
    );
    expect(contents(join(folder, "stripes"))["stripes_my_board.pcf"]).not.toMatch(/uart/);
  });
});

test.each([
  [
    ["overlay", "--board", "tang-nano-9k", "--param", "videoWords=65536"],
    /has 8192 words of 16 bits, and its client needs 65536/,
  ],
  [["examples/overlay.json", "--board", "icebreaker"], /overlay\.json: .*this hardware has/],
  [["fifo", "--board", "icebreaker"], /fifo cannot go on a board by itself/],
])("build %j is refused with the reason", (args, message) => {
  expect(scanout("build", ...args, "-o", join(folder, "none"))).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(message),
  });
  expect(existsSync(join(folder, "none"))).toBe(false);
});
