import { spawn } from "node:child_process";
import { once } from "node:events";
import { renameSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { descendantsOf, isRunning } from "../sim/engines/processes.js";
import { smallMode } from "../sim/harness/fixtures.js";
import { rgbPng, scratch } from "../sim/media/fixtures.js";
import { COMMAND, contents } from "./run.js";

const { folder, put } = scratch();
const PATIENTLY = { timeout: 120_000, interval: 100 };

function watching(...args: string[]) {
  const child = spawn(process.execPath, [COMMAND, ...args, "--watch"], { cwd: folder });
  onTestFinished(() => void child.kill());
  let said = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => (said += text));
  /** What it printed since the last call, once that matches. */
  const says = async (end = /Watching/) => {
    await vi.waitUntil(() => end.test(said), PATIENTLY);
    const text = said;
    said = "";
    return text;
  };
  return { child, says };
}

test("sim runs again when a missing picture arrives, and when the scene is saved by renaming", async () => {
  const scene = (frames: number) =>
    JSON.stringify({ system: "overlay", mode: smallMode(2, 1), frames, video: { source: "a.png" } });
  put("scene.json", scene(1));
  const { says } = watching("sim", "scene.json", "-o", "frames", "--engine", "model");
  expect(await says()).toMatch(/cannot find a\.png.*\nFailed/);
  put("a.png", rgbPng(1, [0xff0000]));
  expect(await says()).toMatch(/a\.png changed\.\n.*1 frame,.*\nDone/);
  renameSync(put("scene.json~", scene(2)), join(folder, "scene.json"));
  expect(await says()).toMatch(/scene\.json changed\.\n.*2 frames,.*\nDone/);
  expect(Object.keys(contents(join(folder, "frames")))).toContain("frame-0001.png");
});

test("gen follows a design's imports, and Ctrl-C ends a run that loops", async () => {
  put("width.ts", "export const width = 3;");
  put(
    "design.ts",
    `import { module, output } from "scanout";
    import { width } from "./width.js";
    export default module("mine", { b: output(width) }, (io) => io.b.set(0));`,
  );
  const { child, says } = watching("gen", "design.ts", "-o", "rtl");
  await says();
  put("width.ts", "export const width = 7;");
  expect(await says()).toMatch(/width\.ts changed/);
  expect(contents(join(folder, "rtl"))["mine.v"]).toMatch(/\[6:0\] +b/);

  put("width.ts", 'export const width = 1; console.log("looping"); for (;;);');
  await says(/looping/);
  const runs = descendantsOf(child.pid);
  onTestFinished(() => runs.forEach(({ pid }) => isRunning(pid) && process.kill(pid, "SIGKILL")));
  child.kill("SIGINT");
  expect((await once(child, "exit"))[1]).toBe("SIGINT");
  await vi.waitUntil(() => !runs.some(({ pid }) => isRunning(pid)), { timeout: 10_000 });
});
