// Each limit, and a full disk, as whole processes with a capped heap.
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { smallMode, studio } from "../sim/harness/fixtures.js";
import { png } from "../sim/media/fixtures.js";
import { COMMAND, contents, scanout, scanoutIn } from "./run.js";

const { folder, put, file, photo } = studio();
const MOST_BYTES = 16 << 20;
const env = { NODE_OPTIONS: "--max-old-space-size=160" };
const capped = (...args: string[]) => scanoutIn({ cwd: folder, env }, ...args);
const model = (scene: string, output = "none") => capped("sim", scene, "-o", output, "--engine", "model");

const sceneOf = (keys: object) => file(JSON.stringify({ system: "overlay", ...keys }), "json");
const filled = (unit: string) => unit.repeat((MOST_BYTES - 100) / unit.length);
const junk = (system: string, rest: string) => file(`{ "system": "${system}", ${rest} }`, "json");
const drawing = (text: string) => sceneOf({ system: "drawing", commands: file(text, "txt") });
const padded = (bytes: number) =>
  file(JSON.stringify({ system: "overlay", mode: smallMode(4, 4) }).padEnd(bytes), "json");
const blank = (width: number, height: number) =>
  file(png(width, height, 1, 0, new Uint8Array(Math.ceil(width / 8) * height)));

function expectRefusal({ status, stderr }, message: RegExp): void {
  expect(stderr).toMatch(message);
  expect(stderr).toMatch(/^scanout: .{1,400}\n( {2}.*\n)?$/);
  expect([status, existsSync(join(folder, "none"))]).toEqual([2, false]);
}

test.each([
  ["a screen of 4097", () => sceneOf({ mode: "4097x16" }), /mode: .*limit of 4096x4096/],
  ["a picture of 4097", () => sceneOf({ video: { source: blank(4097, 1) } }), /limit of 4096x4096/],
  [
    "a source of 100.01 megapixels",
    () => sceneOf({ video: { source: blank(10_001, 10_000), crop: [0, 0, 4, 4] } }),
    /limit of 100 megapixels/,
  ],
  ["a scene one byte too long", () => padded(MOST_BYTES + 1), /limit of 16 MB/],
  ["65 levels", () => junk("overlay", `"show": ${"[".repeat(64)}`), /limit of 64 levels/],
  ["16 MB of objects", () => junk("overlay", `"show": [${filled("{},")}]`), /limit of 200000 keys/],
  ["16 MB of numbers", () => junk("overlay", `"frames": [${filled("0,")}]`), /limit of 4500000 values/],
  ["16 MB of bad words", () => junk("drawing", `"words": [${filled("1e9,")}]`), /words\[0\]: must be/],
  ["16 MB of line ends", () => file(filled("\r"), "json"), /a value is missing/],
  ["a command of 16 MB", () => drawing(`APLL${filled(" 1")}`), /txt:1: .*limit of 1100000 values/],
  [
    "a picture past its memory",
    () => sceneOf({ video: { source: blank(4096, 4096) }, hardware: { videoWords: 1024 } }),
    /4096 x 4096 = 16777216 words do not fit/,
  ],
  [
    "a picture past its bandwidth",
    () => sceneOf({ video: { source: photo(640, 4) }, clocks: { memory: 1 } }),
    /\d+ .*MHz/,
  ],
  [
    "a font that unpacks past 4 MB",
    () => sceneOf({ text: { font: file(gzipSync(Buffer.alloc((4 << 20) + 1)), "psf.gz") } }),
    /limit of 4 MB/,
  ],
])("%s is refused", (_, scene, message) => expectRefusal(model(scene()), message));

test("a signal of 65,537 bits is refused", () => {
  const design = put(
    "wide.ts",
    `import { module, output } from "scanout";
    export default module("wide", { a: output(65537) }, (io) => io.a.set(0));`,
  );
  expectRefusal(capped("gen", design, "-o", "none"), /wide\.ts:2: .*65,?536/s);
});

test.each([
  ["a scene of 16 MB", () => padded(MOST_BYTES)],
  [
    "a source of 100 megapixels",
    () =>
      sceneOf({ mode: smallMode(4, 4), video: { source: blank(10_000, 10_000), crop: [9996, 9996, 4, 4] } }),
  ],
  ["a screen of 4096x4096", () => sceneOf({ mode: smallMode(4096, 4096) })],
])("%s is taken", (_, scene) => expect(model(scene(), "taken")).toMatchObject({ status: 0, stderr: "" }));

const noisy = (frames: number) =>
  sceneOf({ mode: smallMode(32, 24), frames, video: { source: photo(32, 24) } });

test.each([
  ["Verilog", ["gen", "fifo"], ["gen", "overlay"]],
  ["a frame", ["sim", noisy(2), "--engine", "model"], ["sim", noisy(1), "--engine", "model"]],
])("a disk that fills while %s is written leaves the earlier output whole", (name, first, second) => {
  const output = join(folder, name);
  expect(scanout(...first, "-o", output).status).toBe(0);
  const before = contents(output);
  // No file may pass two blocks. The loader's cache meets the same disk.
  const args = ["-c", 'ulimit -f 2; exec "$@"', "sh", process.execPath, COMMAND, ...second, "-o", output];
  const result = spawnSync("sh", args, { encoding: "utf8" });
  expectRefusal(result, /cannot write .*make room/);
  expect(contents(output)).toEqual(before);
});
