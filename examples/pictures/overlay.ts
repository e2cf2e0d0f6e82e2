// Draws the pictures of the overlay examples. Run it with `npx tsx`.
import { Canvas, mix, savePicture } from "./canvas.js";

const [BLACK, WHITE, FACE, SHADOW, TITLE, KEY, SKY, SWATCH] = [0, 1, 2, 3, 4, 5, 16, 64];
const palette = Array.from({ length: 256 }, (_, index) => {
  const fixed = [
    [16, 18, 24],
    [255, 255, 255],
    [214, 217, 224],
    [122, 128, 142],
    [32, 84, 168],
    [255, 0, 255],
  ];
  if (index < SKY) return fixed[index] ?? fixed[BLACK];
  if (index < SWATCH) return mix([12, 38, 70], [30, 128, 140], (index - SKY) / (SWATCH - SKY));
  const [hue, light] = [((index - SWATCH) % 16) / 16, Math.floor((index - SWATCH) / 16) / 12];
  const pure = [0, 1, 2].map((channel) => 128 + 127 * Math.cos(2 * Math.PI * (hue - channel / 3)));
  return light < 0.5
    ? mix([255, 255, 255], pure, 0.2 + 1.6 * light)
    : mix(pure, [0, 0, 0], 1.6 * (light - 0.5));
});

const desktop = new Canvas(640, 480);
function window(
  x: number,
  y: number,
  width: number,
  height: number,
  title: string,
  inside: Parameters<Canvas["fill"]>[4],
): void {
  desktop.fill(x - 5, y - 27, width + 10, height + 32, BLACK);
  desktop.fill(x - 4, y - 26, width + 8, height + 30, FACE);
  desktop.fill(x - 1, y - 23, width + 2, 20, TITLE);
  desktop.text(x + 6, y - 18, title, WHITE);
  desktop.fill(x + width - 16, y - 19, 12, 12, FACE);
  desktop.fill(x - 1, y - 1, width + 2, height + 2, SHADOW);
  desktop.fill(x, y, width, height, inside);
}
desktop.fill(0, 0, 640, 480, (_, y) => SKY + Math.floor(y / 10));
desktop.fill(0, 454, 640, 26, FACE);
desktop.text(12, 460, "SCANOUT", TITLE, 3);
window(40, 56, 480, 320, "SCALED VIDEO", KEY);
window(
  420,
  292,
  192,
  144,
  "PALETTE GRAPHICS",
  (x, y) => SWATCH + 16 * Math.floor(y / 12) + Math.floor(x / 12),
);
const inArrow = (x: number, y: number, inset: number): boolean =>
  x >= inset && y - x >= 2 * inset && y + x / 2.4 < 24 - 1.2 * inset;
desktop.fill(150, 110, 20, 26, (x, y) => (inArrow(x, y, 1) ? WHITE : inArrow(x, y, 0) ? BLACK : undefined));
desktop.save("desktop.png", palette);

const HORIZON = 160;
function landscape(x: number, y: number): number[] {
  const sun = Math.hypot(x - 228, y - 92);
  let colour =
    y < 90 ? mix([38, 34, 96], [214, 92, 116], y / 90) : mix([214, 92, 116], [255, 190, 108], (y - 90) / 50);
  colour = mix(mix(colour, [255, 214, 140], 0.75 * Math.exp(-sun / 42)), [255, 248, 214], 22 - sun);
  [
    [132, 62, 112],
    [84, 42, 96],
    [44, 28, 68],
  ].forEach((rock, range) => {
    const waves = [1, 2.3, 5.1, 11.7].map(
      (pitch) => Math.abs(Math.sin(x * pitch * 0.013 + 2.1 * range + pitch)) / pitch,
    );
    colour = mix(colour, rock, y - (88 + 19 * range + 21 * waves.reduce((a, b) => a + b)));
  });
  return colour;
}
savePicture("sunset.png", 360, 240, (x, y) => {
  if (y < HORIZON) return landscape(x, y);
  const depth = y - HORIZON;
  const ripple = Math.sin(depth * 1.1 + Math.sin(x / 23)) * (1 + depth / 14);
  return mix(landscape(x + ripple, HORIZON - depth * 1.15), [18, 30, 72], 0.22 + depth / 260);
});
