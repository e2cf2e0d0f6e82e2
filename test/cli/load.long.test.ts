import { join } from "node:path";
import { expect, test } from "vitest";
import { designOf } from "../../gen/catalog/index.js";
import { designFiles, MANIFEST } from "../../gen/design.js";
import { behindBus } from "../../hdl/lib/host/index.js";
import { overlay } from "../../hdl/systems/overlay/index.js";
import { compareFrames } from "../../sim/harness/compare.js";
import { loadScene } from "../../sim/scene/index.js";
import { Random } from "../../sim/testbench/index.js";
import { noise } from "../hdl/lib/host/models.js";
import { modelFrame, smallMode, studio } from "../sim/harness/fixtures.js";
import { LINK, loadOnto } from "./board.js";
import { scanout } from "./run.js";

const { folder, put, photo, indexed } = studio();
const sceneWith = (name: string, video: string, input = "host"): string =>
  put(
    name,
    JSON.stringify({
      system: "overlay",
      mode: smallMode(32, 24),
      graphics: { source: indexed(32, 24, 4) },
      video: { source: video, rect: [3, 2, 25, 19], filter: "linear", input },
      key: { index: 1 },
      show: ["key+window"],
    }),
  );
const file = sceneWith("scene.json", photo(16, 12));
const scene = await loadScene(file);
const expected = (await modelFrame(scene))!;

const SMALL = { maxSize: 64, videoWords: 512, sharedMemory: true, decoder: false, readback: false };
const small = designOf("overlay", { ...SMALL, bus: "uart", baud: LINK.baud, hostMHz: LINK.clockMHz });
put(join("build", MANIFEST), designFiles(small).get(MANIFEST)!);
const build = ["--build", join(folder, "build")];
const rate = ["--baud", String(LINK.baud)];
const patient = ["--timeout", "60"];

test("loads the default build with no more than the port", async () => {
  const top = behindBus(overlay(), "uart", LINK);
  const { status, stdout, stderr, frame } = await loadOnto(top, scene.mode, [file, ...rate, ...patient]);
  expect(status, stderr).toBe(0);
  expect(stdout).toMatch(/^overlay: \d+ bytes in/);
  expect(compareFrames(0, expected, frame!)).toBeUndefined();
});

test("loads a small build over a line that drops, damages and doubles bytes", async () => {
  const fault = noise(new Random(3), 0.003);
  const result = await loadOnto(small.top, scene.mode, [file, ...build, ...patient], fault);
  expect(result.status, result.stderr).toBe(0);
  expect(result.stdout).toMatch(/ [1-9]\d* retr/);
  expect(compareFrames(0, expected, result.frame!)).toBeUndefined();
});

test.each([
  ["drawing icebreaker", 'the scene needs "overlay", and the board runs "drawing"'],
  ["overlay breadboard", 'the build of overlay on "breadboard" is not known; give --build'],
])("refuses a board called %s", async (identity, reason) => {
  const top = behindBus(overlay(SMALL), "uart", { ...LINK, identity });
  const { status, stderr } = await loadOnto(top, scene.mode, [file, ...rate, ...patient]);
  expect([status, stderr]).toEqual([2, expect.stringContaining(reason)]);
});

test("fails when nothing answers", async () => {
  const { status, stderr } = await loadOnto(
    small.top,
    scene.mode,
    [file, ...build, "--timeout", "1"],
    () => [],
  );
  expect([status, stderr]).toEqual([1, expect.stringContaining("no bridge answers at 115200 baud")]);
});

test.each([
  [
    "a scene that does not fit",
    [sceneWith("large.json", photo(30, 20)), ...build],
    /30 x 20 .* buffer of 512/,
  ],
  [
    "a decoder's video, before it opens the port",
    [sceneWith("decoder.json", photo(4, 4), "decoder")],
    /video\.input: a serial port cannot feed/,
  ],
  ["a folder with no manifest", [file, "--build", folder], /there is no manifest.json/],
  ["a port that is not there", [file], /--port .*missing: No such file/],
])("refuses %s", (_, args, reason) => {
  const { status, stderr } = scanout("load", ...args, "--port", join(folder, "missing"));
  expect([status, stderr]).toEqual([2, expect.stringMatching(reason)]);
});
