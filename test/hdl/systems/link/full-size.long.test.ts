import { dirname, resolve } from "node:path";
import { expect, test } from "vitest";
import { designOf } from "../../../../gen/catalog/index.js";
import { designFiles, MANIFEST } from "../../../../gen/design.js";
import { link as linkSystem } from "../../../../hdl/systems/link/index.js";
import { itemsOf } from "../../../../sim/drivers/link/items.js";
import { pixelPackets } from "../../../../sim/drivers/link/packets.js";
import { compareFrames } from "../../../../sim/harness/compare.js";
import { loadScene } from "../../../../sim/scene/index.js";
import { LINK, loadOnto } from "../../../cli/board.js";
import { lint } from "../../../gen/lint.js";
import { modelFrame } from "../../../sim/harness/fixtures.js";
import { ffmpegQoi, take } from "../../../sim/media/fixtures.js";
import { exactTraffic, linkStudio, NO_FAULTS, onRig, randomLink, slowMode } from "./fixtures.js";
import { expectRamps } from "./ramps.js";
import { workedExample } from "./worked.js";

const pictures = linkStudio();
const { photo, link } = pictures;
const chelsea = resolve("../shared/data/photos/chelsea.png");

test("the worked example is exact at 3200x2400, in under 1/7.5 of whole screens' traffic", async () => {
  const { scene, share } = await workedExample(pictures);
  const traffic = await exactTraffic(scene);
  expect(traffic).toMatchObject({ packets: 3 + 2 * 480 + 1024, repeated: 0, faults: NO_FAULTS });
  expect(traffic.words).toBeGreaterThan(2 * 640 * 480 + 1280 * 1024);
  expect(share(traffic)).toBeLessThan(1 / 7.5);
}, 900_000);

test("the committed Verilog shows the example on Verilator, through a faulty cable", async () => {
  const example = await loadScene("examples/link.json");
  const faults = { ...example.faults, flips: 5, cuts: 2, unplugs: 1, apart: 9000, skew: 7 };
  const { repeated } = await exactTraffic(
    { ...example, faults },
    { engine: "verilator", rtl: "gen/rtl/link" },
  );
  expect(repeated).toBeGreaterThan(0);
});

test("random scenes match the model on any grid, from any number of hosts, with faults and without", async () => {
  for (let seed = 100; seed < 124; seed++) {
    const keys = randomLink(pictures, seed, 120);
    const tiles = [
      [1, 1],
      [2, 2],
      [2, 1],
      [1, 2],
    ][seed % 4];
    const hosts = seed % 3 ? 1 : tiles[0] * tiles[1];
    const windows = keys.windows.map((window, at) => ({ ...window, host: at % hosts }));
    const faults = seed % 5 ? {} : { flips: 6, cuts: 3, unplugs: 1, apart: 200, seed };
    await exactTraffic(await link({ ...keys, tiles, hosts, windows, faults }));
  }
});

test("every level of 14-bit grey beside every level of 30-bit colour is right to one step", () => {
  const colours = Array.from({ length: 1024 }, (_, level) => [level, 1023 - level, (level + 341) % 1024]);
  return expectRamps(pictures, [...Array(16_384).keys()], colours, 128);
});

test("a photograph that ffmpeg has encoded as QOI is expanded exactly", async () => {
  const windows = [{ source: chelsea, rect: [4, 2, 451, 300], compression: "qoi" }];
  const scene = await link({ mode: slowMode(460, 304), tiles: [2, 2], windows });
  const [window] = scene.windows;
  const [picture] = await take(window.buffers[0].source.frames(), 1);
  const opaque = (pixels) => ffmpegQoi(pixels.map((pixel) => pixel | 0xff000000));
  const work = async ({ rig, player, senders, built, expectShown }) => {
    // The layout, with a black picture in the window.
    const black = { ...picture, data: new Uint8Array(picture.data.length) };
    scene.windows[0] = { ...window, buffers: [{ ...window.buffers[0], deep: black }] };
    await player.show(senders, 0);
    const before = rig.words(0);
    const bands = { ...window, packets: "blocks", block: { width: 451, height: 25 } };
    await senders[0].send(pixelPackets(0, bands, itemsOf(picture, window), built, opaque));
    await expectShown({ ...scene, windows: [window] });
    expect(rig.words(0) - before).toBeLessThan(0.7 * 451 * 300);
  };
  await onRig(scene, work, { bufferWords: 32_768 });
});

test("sizes and offsets reach their limits", async () => {
  const windows = [
    { source: photo(4096, 2), rect: [0, 0, 4096, 3], format: "rgb101010" },
    { source: photo(4096, 3), rect: [4000, 1, 2, 2], filter: "linear" },
    { source: photo(3, 4096), rect: [2047, 2, 1, 1], packets: "blocks" },
    { source: photo(1, 1), rect: [-4090, -4094, 4096, 4096] },
    { source: photo(5, 5), rect: [4090, 3, 4096, 4096], filter: "linear", packets: "blocks" },
    { source: photo(5, 5), rect: [-32_767, 32_767, 9, 9] },
  ];
  await exactTraffic(await link({ mode: slowMode(4096, 6), tiles: [2, 3], windows }));
});

test("32 windows, and more packets than there are sequence numbers", async () => {
  const windows = Array.from({ length: 31 }, (_, at) => ({
    source: photo(3, 3, at),
    rect: [8 * at, at, 12, 9],
    priority: (7 * at) % 5,
  }));
  const dots = { source: photo(260, 256), packets: "blocks", block: [1, 1] };
  const hardware = { filter: "nearest", gamma: false, qoi: false, tmds: false };
  const { packets } = await exactTraffic(
    await link({ mode: slowMode(260, 256), windows: [dots, ...windows] }),
    { hardware },
  );
  expect(packets).toBeGreaterThan(65_536);
});

test("scanout load sends a scene through a serial port", async () => {
  const windows = [{ id: 9, source: photo(6, 4), rect: [1, 1, 13, 6], compression: "qoi" }];
  const file = pictures.put("scene.json", JSON.stringify({ system: "link", mode: slowMode(16, 8), windows }));
  const scene = await loadScene(file);
  const serial = { bus: "uart", baud: LINK.baud, hostMHz: LINK.clockMHz };
  const design = designOf("link", { mode: scene.mode, across: 1, down: 1, windows: 1, ...serial });
  const build = dirname(pictures.put(`build/${MANIFEST}`, designFiles(design).get(MANIFEST)));
  const { status, stderr, frame } = await loadOnto(design.top, scene.mode, [
    file,
    "--build",
    build,
    "--timeout",
    "100",
  ]);
  expect(status, stderr).toBe(0);
  expect(compareFrames(0, await modelFrame(scene), frame)).toBeUndefined();
});

test("Icarus sees no X on the pins", async () => {
  const windows = [
    { source: photo(3, 2), rect: [1, 1, 6, 3], filter: "linear", compression: "qoi" },
    { source: photo(2, 2), rect: [4, 0, 3, 2], format: "grey16", gamma: 2 },
  ];
  const scene = await link({ mode: slowMode(8, 4, "", 0.2), clocks: { memory: 2, host: 1 }, windows });
  await exactTraffic(scene, { engine: "icarus", hardware: { windows: 2, bufferWords: 512, lineWidth: 16 } });
});

test.each([
  { across: 2, down: 1, hosts: 2 },
  {
    across: 1,
    down: 1,
    windows: 1,
    bufferWords: 512,
    lineWidth: 16,
    filter: "nearest",
    gamma: false,
    qoi: false,
    tmds: false,
  },
])("%j passes Verilator, Icarus and Yosys", async (options) =>
  expect(await lint(linkSystem(options))).toEqual([]),
);
