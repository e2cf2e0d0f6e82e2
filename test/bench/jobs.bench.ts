// A job ten times as large must take at most 12 times the time and memory, and more frames no more memory.
import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { inScratch } from "../../gen/tools.js";

const TARGET = 12;
const SUNSET = resolve("examples/pictures/sunset.png");
const REPORTER = `data:text/javascript,process.on("exit", () => console.log(JSON.stringify(process.resourceUsage())))`;

const mode = (width: number, height: number): string =>
  `10 ${width} ${width + 8} ${width + 16} ${width + 40} ${height} ${height + 2} ${height + 4} ${height + 9}`;
const video = (width: number, height: number): object => ({
  system: "overlay",
  mode: mode(width, height),
  video: { source: SUNSET, crop: [0, 0, 64, 64], rect: [0, 0, width, height], filter: "linear" },
});

/** The command, and the scene that is `times` the usual size. */
const JOBS: Record<string, [command: string, scene: (times: number) => object]> = {
  frames: ["cosim --engine builtin", (times) => ({ ...video(160, 120), frames: 30 * times })],
  screen: ["cosim --engine builtin", (times) => (times === 1 ? video(640, 480) : video(2024, 1518))],
  commands: [
    "sim --engine model",
    (times) => ({
      system: "drawing",
      words: Array(100_000 * times)
        .fill([0x8000, 10, 10])
        .flat(),
    }),
  ],
  changes: [
    "sim --engine model",
    (times) => ({
      system: "compositor",
      mode: mode(64, 64),
      frames: 400 * times,
      layers: [{ source: SUNSET, crop: [0, 0, 32, 32] }],
      changes: Array.from({ length: 400 * times }, (_, frame) => ({ frame, layer: 0, alpha: frame % 256 })),
    }),
  ],
};

await inScratch(async (folder) => {
  const measure = (command: string, text: string, status = 0): { seconds: number; MB: number } => {
    writeFileSync(join(folder, "scene.json"), text);
    const args = ["--import", REPORTER, resolve("cli/scanout.js"), ...command.split(" "), "scene.json"];
    const run = spawnSync(process.execPath, [...args, "-o", "out"], { cwd: folder, encoding: "utf8" });
    if (run.status !== status) throw new Error(run.stderr);
    const { userCPUTime, systemCPUTime, maxRSS } = JSON.parse(run.stdout.trim().split("\n").at(-1)!);
    return { seconds: (userCPUTime + systemCPUTime) / 1e6, MB: maxRSS / 1024 };
  };
  const show = ({ seconds, MB }): string => `${seconds.toFixed(1)} s of CPU, ${MB.toFixed(0)} MB`;

  // The first run fills the loader's cache.
  measure("cosim --engine builtin", JSON.stringify(video(8, 8)));
  for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(JOBS)) {
    const [command, scene] = JOBS[name];
    const [usual, large] = [1, 10].map((times) => measure(command, JSON.stringify(scene(times))));
    const isMet = large.seconds <= TARGET * usual.seconds && large.MB <= TARGET * usual.MB;
    console.log(`${name}: ${show(usual)}; ten times: ${show(large)} ${isMet ? "met" : "missed"}`);
  }
  for (const unit of ["", "{},", "0,"]) {
    const junk = `{ "system": "overlay", "show": [${unit.repeat(16e6 / (unit.length || 1))}0] }`;
    console.log(`refusing ${unit ? `16 MB of ${unit}` : "a short scene"}: ${show(measure("sim", junk, 2))}`);
  }
});
