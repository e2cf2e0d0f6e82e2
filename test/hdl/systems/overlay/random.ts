import { REGIONS } from "../../../../sim/scene/systems/overlay.js";
import { Random } from "../../../../sim/testbench/index.js";
import { smallMode } from "../../../sim/harness/fixtures.js";

/** Any 16 seeds in a row cover all 16 region settings. */
export function randomOverlay({ photo, indexed }, seed, most = 60) {
  const random = new Random(seed);
  const between = (low, high) => low + random.below(Math.floor(high) - low + 1);
  const oneOf = (...choices) => choices[random.below(choices.length)];
  const length = (top) => (random.chance(0.15) ? between(1, 3) : between(4, top));
  const [width, height] = [between(20, most), between(12, most / 2)];
  const rect = () => [between(-9, width / 2), between(-6, height / 2), length(width + 9), length(height + 6)];
  const source = [length(2 * most), length(most)];
  const corner = source.map((side) => random.below(side));
  const plane = [length(width), length(height)];
  const colours = oneOf(2, 4, 16, 256);
  const times = between(1, 4);
  return {
    system: "overlay",
    mode: smallMode(width, height, `${oneOf("+", "-")}hsync ${oneOf("+", "-")}vsync`),
    frames: 2,
    background: "#123456",
    paletteBits: oneOf(6, 8, 8),
    graphics: {
      source: indexed(...plane, colours, seed),
      rect: oneOf([0, 0, width, height], rect(), [1, 2, plane[0] * times, plane[1] * times]),
    },
    video: {
      source: photo(...source, seed),
      crop: oneOf(undefined, [...corner, ...source.map((side, axis) => between(1, side - corner[axis]))]),
      rect: rect(),
      filter: oneOf("nearest", "linear"),
      format: oneOf("rgb565", "rgb565", "rgb888"),
      input: oneOf("host", "decoder"),
      encoding: oneOf("rgb", "rgb", "rgb", "bt601", "bt601-full", "bt709", "bt709-full"),
    },
    window: rect(),
    key: { index: random.below(colours), ignore: oneOf(0, 0xfe, random.below(256)) },
    show: REGIONS.filter((_, bit) => seed & (1 << bit)),
    clocks: oneOf({}, { host: between(3, 90), decoder: between(3, 90) }),
  };
}
