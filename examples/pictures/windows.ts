// Draws the pictures of the compositor, viewports and link examples. Run it with `npx tsx`.
import { writeFileSync } from "node:fs";
import { encode } from "fast-png";
import { Canvas, mix, savePicture } from "./canvas.js";

const wallpaper = new Canvas(320, 240);
wallpaper.fill(0, 0, 320, 240, (x, y) => Math.floor((y + 40 + 16 * Math.sin(x / 47 + y / 61) - x / 14) / 19));
wallpaper.save(
  "waves.png",
  Array.from({ length: 16 }, (_, i) => mix([10, 20, 48], [22, 112, 132], i / 15)),
);

const [PAPER, GRID, INK, TITLE, BAR, TRACE] = [0, 1, 2, 3, 4, 5];
const CHART_PALETTE = [
  [244, 246, 250],
  [214, 220, 232],
  [255, 255, 255],
  [32, 84, 168],
  [255, 150, 64],
  [24, 160, 140],
];
function chart(name: string, title: string, mark: (x: number, height: number) => number | undefined): void {
  const canvas = new Canvas(240, 160);
  canvas.fill(0, 0, 240, 160, (x, y) => (x % 20 === 0 || y % 20 === 0 ? GRID : PAPER));
  canvas.fill(0, 0, 240, 22, TITLE);
  canvas.text(8, 6, title, INK);
  canvas.fill(10, 30, 220, 121, (x, y) => mark(x, 120 - y));
  canvas.save(name, CHART_PALETTE);
}
const barHeight = (bar: number): number => 24 + 7 * bar + 20 * Math.sin(1.3 * bar);
chart("bars.png", "BARS", (x, height) =>
  x % 20 > 3 && x % 20 < 17 && height < barHeight(Math.floor(x / 20)) ? BAR : undefined,
);
const ringing = (x: number): number => 52 * Math.exp(-x / 130) * Math.sin(x / 9);
chart("trace.png", "TRACE", (x, height) =>
  (height - 60) * (ringing(x) - height + 60) >= 0 ? TRACE : undefined,
);

savePicture("bubble.png", 96, 96, (x, y) => {
  const radius = Math.hypot(x - 47.5, y - 47.5) / 46;
  const shine = Math.exp(-((x - 31) ** 2 + (y - 27) ** 2) / 70);
  const alpha = Math.min(1, 0.12 + 0.75 * radius ** 5 + shine) * Math.min(1, Math.max(0, 46 * (1 - radius)));
  return [...mix([150, 226, 255], [255, 255, 255], 1.5 * shine), 255 * alpha];
});

savePicture("round.png", 640, 480, (x, y) => {
  if (Math.hypot(x - 400, y - 210) < 170) return [2];
  return [x >= 60 && x < 300 && y >= 270 && y < 430 ? 1 : 0];
});

const words = new Canvas(640, 480);
const LINES = [
  "EACH VIEWPORT HAS",
  "ITS OWN COLOURS",
  "AND ITS OWN EDGE",
  "",
  "THIS ONE COSTS",
  "A SINGLE PLANE",
];
LINES.forEach((line, row) => words.text(56, 292 + 24 * row, line, 1, 3));
savePicture("planes.png", 640, 480, (x, y) => {
  const hills = Math.floor(
    4 + 1.99 * (Math.sin(x / 53 + Math.sin(y / 71)) + Math.cos(y / 41 + Math.sin(x / 89))),
  );
  const [across, up] = [x - 350, 210 - y];
  const scope = up * (ringing(across) * 1.6 - up) >= 0 ? 2 : Number(x % 20 === 10 || y % 20 === 10);
  const rings = Math.floor(Math.hypot(x - 580, y - 430) / 14) % 4;
  return [words.indices[640 * y + x] | (hills << 1) | (scope << 4) | (rings << 6)];
});

function saveDeep(
  name: string,
  width: number,
  height: number,
  shade: (x: number, y: number) => number[],
): void {
  const samples = Array.from({ length: width * height }, (_, at) =>
    shade(at % width, Math.floor(at / width)),
  );
  const data = Uint16Array.from(samples.flat(), (value) => Math.round(65535 * value));
  writeFileSync(
    new URL(name, import.meta.url),
    encode({ width, height, data, depth: 16, channels: samples[0].length }),
  );
}
saveDeep("grey16.png", 560, 1, (x) => [x / 559]);
saveDeep("hues16.png", 560, 1, (x) =>
  [0, 1, 2].map((channel) => 0.55 + 0.4 * Math.cos(2 * Math.PI * (x / 560 - channel / 3))),
);
