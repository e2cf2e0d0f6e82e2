import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { windows } from "../hdl/systems/compositor/fixtures.js";
import { smallMode } from "../sim/harness/fixtures.js";
import { contents, scanout } from "./run.js";

const EXAMPLE = "examples/own-display.ts";
const { folder, put, photo, glass } = windows();
const out = join(folder, "out");
const sceneWith = (keys) =>
  put("scene.json", JSON.stringify({ system: "compositor", mode: smallMode(40, 20), ...keys }));
const cosim = (scene, design) =>
  scanout("cosim", scene, "--design", design, "--engine", "builtin", "-o", out);
const MATCHES = { status: 0, stderr: "", stdout: expect.stringMatching(/Every pixel matches/) };

test("the example has under 60 lines, and gives Verilog and a register map", () => {
  expect(readFileSync(EXAMPLE, "utf8").split("\n").length).toBeLessThan(60);
  expect(scanout("gen", EXAMPLE, "-o", join(folder, "rtl")).status).toBe(0);
  const files = contents(join(folder, "rtl"));
  expect(files["monitor.v"]).toMatch(/wb_stb[^]*camera_vsync[^]*sdram_data[^]*dvi_clock/);
  expect(files["monitor_registers.h"]).toMatch(/VIDEO_CAPTURE_SIZE[^]*LOGO_POSITION[^]*CAPTION_CURSOR/);
});

test("the example shows a scene through its Wishbone, camera, SDRAM and DVI pins", () => {
  const layers = [
    { source: photo(17, 9), capture: {}, format: "rgb565", rect: [0, 0, 40, 20], filter: "linear" },
    { source: glass(9, 9), format: "argb8888" },
  ];
  const changes = [{ frame: 1, layer: 1, rect: [33, 4, 9, 9] }];
  const scene = sceneWith({ frames: 2, layers, changes, text: { lines: ["Hi"], at: [5, 2] } });
  expect(cosim(scene, EXAMPLE)).toMatchObject(MATCHES);
});
