import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { studio } from "../sim/harness/fixtures.js";
import { contents, scanout } from "./run.js";

const { folder, put, photo } = studio();
const out = (name) => join(folder, name);
const manifest = (name) => JSON.parse(contents(out(name))["manifest.json"]);

test("list has a line for each system, block and mode", () => {
  const { stdout } = scanout("list");
  for (const line of [/^system +overlay /m, /^block +async-fifo /m, /^mode +640x480@60 /m])
    expect(stdout).toMatch(line);
});

test("gen replaces its own files and no others", () => {
  put("fifo/mine.v", "// mine");
  expect(scanout("gen", "async-fifo", "-o", out("fifo")).status).toBe(0);
  expect(scanout("gen", "async-fifo", "-o", out("fifo"), "--param", "width=3").status).toBe(0);
  expect(Object.keys(contents(out("fifo")))).toEqual(["async_fifo_3x512.v", "manifest.json", "mine.v"]);
  expect(manifest("fifo")).toMatchObject({
    top: "async_fifo_3x512",
    files: ["async_fifo_3x512.v"],
    clocks: ["write_clk", "read_clk"],
  });
});

test("a scene gives the hardware that it needs", () => {
  const scene = put(
    "wide.json",
    JSON.stringify({ system: "overlay", video: { source: photo(1100, 1), format: "rgb888" } }),
  );
  expect(scanout("gen", scene, "-o", out("wide")).status).toBe(0);
  expect(manifest("wide").parameters).toMatchObject({ videoFormat: "rgb888", videoLine: 2048 });
});

test("a user's file gives its design, or the line of its mistake", () => {
  const design = put(
    "design.ts",
    `import { input, module, output } from "scanout";
    export default ({ width = 4 }) => module("mine", { a: input(width), b: output(4) }, (io) =>
      io.b.set(io.a));`,
  );
  expect(scanout("gen", design, "-o", out("mine")).status).toBe(0);
  const before = contents(out("mine"));
  expect(before["mine.v"]).toMatch(/assign b = a;/);
  expect(scanout("gen", design, "-o", out("mine"), "--param", "width=5")).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/design\.ts:3/),
  });
  expect(scanout("gen", design, "-o", out("mine"), "--param", "widht=5")).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/does not use the parameter "widht"; it uses width/),
  });
  expect(contents(out("mine"))).toEqual(before);
});

test("a design in UTF-16 with a syntax error gives that error's line once", () => {
  const design = put("broken.ts", Buffer.from("\uFEFF// é\r\nconst a = ;\r\n", "utf16le"));
  expect(scanout("gen", design, "-o", out("none")).stderr).toBe(`scanout: ${design}:2: Unexpected ";"\n`);
});

test.each([
  [["overlya"], /no system or block "overlya".*overlay/],
  [["scaler"], /no system or block "scaler"; did you mean "scaler-/],
  [["fifo", "--param", "depth=1"], /depth cannot be 1: give a whole number from 2/],
  [["fifo", "--param", "deep=4"], /no parameter "deep"; it has width, depth/],
])("gen %j is refused, and makes no folder", (args, message) => {
  const { status, stderr } = scanout("gen", ...args, "-o", out("none/deeper"));
  expect([status, stderr.trim().split("\n").length, existsSync(out("none"))]).toEqual([2, 1, false]);
  expect(stderr).toMatch(message);
});

test("an output folder that is a file is refused", () => {
  writeFileSync(out("file"), "");
  expect(scanout("gen", "fifo", "-o", out("file"))).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/cannot write to the folder/),
  });
});
