import { COMPOSITOR_DEFAULTS } from "../../../../hdl/systems/compositor/options.js";
import { Random } from "../../../../sim/testbench/index.js";
import { smallMode, studio } from "../../../sim/harness/fixtures.js";
import { clip, noise, png } from "../../../sim/media/fixtures.js";

/** The harness's studio, with the pictures that only the compositor takes. */
export function windows() {
  const pictures = studio();
  const { file } = pictures;
  return {
    ...pictures,
    scene: (keys) => pictures.scene({ system: "compositor", mode: smallMode(40, 20), ...keys }),
    glass: (width, height, seed = 3) => file(png(width, height, 8, 6, noise(4 * width * height, seed))),
    grey: (width, height, valueAt) =>
      file(
        png(
          width,
          height,
          8,
          0,
          Array.from({ length: width * height }, (_, at) => valueAt(at % width, Math.floor(at / width))),
        ),
      ),
    /** Every frame differs from every other in nearly every pixel. */
    film: (width, height, frames) =>
      file(
        clip(
          width,
          height,
          noise(4 * width * height * frames).map((value, at) => (at % 4 === 3 ? 255 : value)),
        ),
        "nut",
      ),
  };
}

const FORMATS = ["rgb888", "rgb565", "argb8888", "indexed"];

/** `built` gives the formats, the capture layer, the memory and the selection, so that one build can play many seeds. */
export function randomCompositor({ photo, indexed, glass, grey }, seed, most = 48, built?) {
  const random = new Random(seed);
  const between = (low, high) => low + random.below(Math.floor(high) - low + 1);
  const oneOf = (...choices) => choices[random.below(choices.length)];
  const length = (top) => (random.chance(0.15) ? between(1, 3) : between(4, top));
  const [width, height] = [between(20, most), between(12, most / 2)];
  const rect = () => [between(-9, width / 2), between(-6, height / 2), length(width + 9), length(height + 6)];
  const cropOf = (size, leastHeight) => {
    const corner = [random.below(size[0]), random.below(size[1] - leastHeight + 1)];
    return [...corner, between(1, size[0] - corner[0]), between(leastHeight, size[1] - corner[1])];
  };
  const formats = built?.format ?? Array.from({ length: between(1, 4) }, () => oneOf(...FORMATS));
  const captured =
    built?.capture ?? formats.findIndex((format) => format.startsWith("rgb") && random.chance(0.3));
  const changes = [];

  const layers = formats.map((format, layer) => {
    const size = [length(1.5 * most), 1 + length(most / 2)];
    const bits = oneOf(1, 2, 4, 8);
    const source = (other) =>
      format === "indexed"
        ? indexed(...size, 2 ** bits, seed + layer)
        : oneOf(photo, glass)(...size, seed + layer + other);
    const crop = oneOf([0, 0, ...size], cropOf(size, 2));
    const keys = {
      source: source(0),
      crop,
      format: format === "indexed" ? `index${bits}` : format,
      filter: format === "indexed" ? "nearest" : oneOf("nearest", "linear"),
      rect: oneOf(rect(), rect(), [between(-3, 9), between(-3, 6), crop[2], crop[3]]),
      alpha: oneOf(255, 255, random.below(256)),
    };
    const moves = [{ rect: rect(), over: 2 }, { raise: true }, { alpha: random.below(256) }];
    const isCaptured = layer === captured && random.chance(0.8);
    if (!isCaptured) moves.push({ crop: cropOf(size, 2) }, { source: source(100) });
    changes.push({ frame: between(1, 2), layer, ...oneOf(...moves) });
    return isCaptured
      ? { ...keys, capture: { size: [length(most), between(1, crop[3])] } }
      : { ...keys, field: oneOf("both", "both", "even", "odd"), store: oneOf(undefined, [0, 0, ...size]) };
  });
  const selectBy = oneOf("rectangles", built?.select ?? oneOf("map", "runs"));
  const stripe = between(1, 9);
  const shapes = () =>
    grey(width, height, (x, y) => (Math.floor((x + y * y) / stripe) * 7) % (formats.length + 1));
  return {
    mode: smallMode(width, height, `${oneOf("+", "-")}hsync ${oneOf("+", "-")}vsync`),
    frames: 3,
    background: "#123456",
    layers,
    changes,
    selectBy,
    select: selectBy !== "rectangles" && random.chance(0.5) ? shapes() : undefined,
    hardware: { memory: (built?.sharedMemory ?? random.chance(0.4)) ? "shared" : "each" },
    clocks: oneOf({}, { host: between(5, 90) }),
  };
}

/** Verilator takes long to compile a build, so the tests share two: the committed one, and this. */
export const EIGHT_LAYERS = {
  ...COMPOSITOR_DEFAULTS,
  layers: 8,
  format: ["rgb888", "rgb888", "rgb888", "rgb565", "argb8888", "indexed", "rgb565", "argb8888"],
  line: 128,
  words: 2 ** 14,
  select: "runs",
  selectWords: 2 ** 12,
  capture: 3,
  inputQueue: 256,
  queuePixels: 128,
};

/** The place of a frame among `choices`, or -1. */
export const which = (frame, choices) => choices.findIndex(({ data }) => !Buffer.compare(data, frame.data));
