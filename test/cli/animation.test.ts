import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { animate } from "../../sim/media/animation.js";
import { smallMode, studio } from "../sim/harness/fixtures.js";
import { ffmpeg } from "../sim/media/fixtures.js";
import { scanout } from "./run.js";

const { folder, put, photo } = studio();
const [WIDTH, HEIGHT, FRAMES] = [21, 9, 4];
const scene = put(
  "moving.json",
  JSON.stringify({
    system: "compositor",
    mode: smallMode(WIDTH, HEIGHT),
    frames: FRAMES,
    layers: [{ source: photo(5, 3) }],
    changes: [{ frame: 1, layer: 0, rect: [9, 2, 10, 6], over: 3 }],
  }),
);
const out = join(folder, "100% out");
const decoded = (name) => ffmpeg(["-r", "25", "-i", name, "-f", "rawvideo", "-pix_fmt", "rgb24", "-"]);

test("an animation holds every frame, and a later run clears it", async () => {
  const animated = (format, ...flags) => {
    expect(scanout("sim", scene, "-o", out, ...flags)).toMatchObject({ status: 0, stderr: "" });
    expect(readdirSync(out).filter((name) => name.startsWith("animation"))).toEqual([`animation.${format}`]);
    return decoded(join(out, `animation.${format}`));
  };
  const exact = animated("apng", "--animation", "apng");
  const frames = [...Array(FRAMES).keys()].map((index) => decoded(join(out, `frame-000${index}.png`)));
  expect(new Set(frames.map(String)).size).toBe(FRAMES);
  expect(exact).toEqual(Buffer.concat(frames));
  // So few colours fit in a GIF's palette.
  expect(animated("gif", "--engine", "model", "--animation")).toEqual(exact);
  await animate(out, "frame-%04d.png", "odd.mp4", { format: "mp4", rate: 60 });
  expect(decoded(join(out, "odd.mp4"))).toHaveLength(3 * 22 * 10 * FRAMES);
});
