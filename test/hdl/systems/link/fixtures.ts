import { expect } from "vitest";
import { linkDriver } from "../../../../sim/drivers/link/index.js";
import { compareFrames } from "../../../../sim/harness/compare.js";
import { cosimulate } from "../../../../sim/harness/cosimulate.js";
import { setUpLink } from "../../../../sim/harness/link/play.js";
import { Random } from "../../../../sim/testbench/index.js";
import { modelFrame, smallMode, studio } from "../../../sim/harness/fixtures.js";
import { noise, png } from "../../../sim/media/fixtures.js";

/** A slow pixel clock, since the DDC takes real time: a transfer then lasts a few hundred pixels. */
export const slowMode = (width, height, flags = "", MHz = 1) =>
  smallMode(width, height, flags).replace(/^10/, String(MHz));

export function linkStudio() {
  const pictures = studio();
  return {
    ...pictures,
    /** With alpha, and 16 bits a sample. */
    deep: (width, height, seed = 1) =>
      pictures.file(png(width, height, 16, 6, noise(8 * width * height, seed))),
    link: (keys) => pictures.scene({ system: "link", mode: slowMode(40, 20), ...keys }),
  };
}

export const NO_FAULTS = { damaged: 0, overrun: 0, skipped: 0, refused: 0, parity: 0, underflow: 0 };

/** Co-simulates, expects every pixel right, and gives the traffic. */
export async function exactTraffic(scene, options = {}, onFrame?) {
  const { mismatches, underflows, link } = await cosimulate(
    scene,
    { engine: "builtin", ...options },
    onFrame,
  );
  expect({ mismatches, underflows }).toEqual({ mismatches: [], underflows: 0 });
  return link;
}

/** A scene's hardware on a rig with nothing sent, for tests that send things themselves. */
export async function onRig(scene, work, hardware = {}) {
  const built = { ...linkDriver.optionsFor(scene), ...hardware };
  const bench = await setUpLink(scene, built, { engine: "builtin" });
  const expectShown = async (shown = scene) =>
    expect(compareFrames(0, await modelFrame(shown), await bench.rig.capture())).toBeUndefined();
  try {
    await work({ ...bench, built, expectShown });
  } finally {
    await Promise.all([bench.player.close(), bench.rig.close()]);
  }
}

const TRANSFERS = [
  { format: "rgb888" },
  { format: "rgb888", filter: "linear" },
  { format: "rgb565", filter: "linear", compression: "qoi" },
  { format: "rgb888", compression: "qoi" },
  { format: "rgb101010" },
  { format: "rgb101010", spare: "mask" },
  { format: "rgb101010", spare: "parity" },
  { format: "grey16" },
];

/** Eight windows, one in each way of sending. */
export function randomLink({ photo, deep, indexed }, seed, most = 60) {
  const random = new Random(seed);
  const between = (low, high) => low + random.below(Math.floor(high) - low + 1);
  const oneOf = (...choices) => choices[random.below(choices.length)];
  const length = (top) => (random.chance(0.15) ? between(1, 3) : between(4, top));
  const [width, height] = [2 * between(10, most / 2), 2 * between(6, most / 4)];
  const rect = (share) => [
    between(-9, width * (1 - share)),
    between(-6, height * (1 - share)),
    length(width * share + 9),
    length(height * share + 6),
  ];
  const windows = TRANSFERS.map((transfer, at) => ({
    ...transfer,
    id: 32 * at + random.below(32),
    source: oneOf(photo, deep, (...size) => indexed(...size.slice(0, 2), 4, seed))(
      length(most),
      length(most / 2),
      seed + at,
    ),
    rect: rect(0.4),
    clip: oneOf(undefined, rect(0.8)),
    priority: oneOf(0, random.below(256)),
    packets: oneOf("lines", "blocks"),
    block: oneOf([32, 32], [between(1, 9), between(2, 9)]),
    gamma: oneOf(
      undefined,
      2.2,
      Array.from({ length: 256 }, () => random.below(16384)),
    ),
  }));
  return {
    mode: slowMode(width, height, `${oneOf("+", "-")}hsync ${oneOf("+", "-")}vsync`),
    frames: 3,
    background: "#123456",
    windows: windows
      .map((window) => [random.next(), window])
      .sort(([a], [b]) => a - b)
      .map(([, window]) => window),
    changes: [{ frame: 2, window: random.below(8), rect: rect(0.6), raise: random.chance(0.5) }],
    clocks: oneOf({}, { host: 1 + 5 * random.next() }),
    hardware: { tmds: random.chance(0.5) },
  };
}
