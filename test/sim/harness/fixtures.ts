import { expect } from "vitest";
import { driverOf } from "../../../sim/drivers/index.js";
import { compareFrames } from "../../../sim/harness/compare.js";
import { cosimulate } from "../../../sim/harness/cosimulate.js";
import { setUp } from "../../../sim/harness/play.js";
import { parseScene } from "../../../sim/scene/index.js";
import { noise, palettePng, png, scratch } from "../media/fixtures.js";

/** A modeline for a screen small enough to simulate in a moment. */
export const smallMode = (width: number, height: number, flags = "") =>
  `10 ${width} ${width + 3} ${width + 10} ${width + 19} ${height} ${height + 2} ${height + 4} ${height + 9} ${flags}`;

/** Pictures and scenes in a scratch folder. */
export function studio() {
  const { folder, put } = scratch();
  let made = 0;
  const file = (content, suffix = "png") => put(`${made++}.${suffix}`, content);
  return {
    folder,
    put,
    file,
    photo: (width, height, seed = 1) => file(png(width, height, 8, 2, noise(3 * width * height, seed))),
    indexed(width, height, colours = 256, seed = 2) {
      const palette = [...new Uint32Array(noise(4 * colours, seed + 1).buffer)].map((word) => word >>> 8);
      const indices = noise(width * height, seed).map((value) => value % colours);
      return file(palettePng(width, indices, palette));
    },
    scene: (keys) => parseScene(keys, folder),
  };
}

/** Co-simulates from power-on, and expects every pixel right and no underflow. */
export async function expectExact(scene, options = {}) {
  const { mismatches, underflows } = await cosimulate(scene, { engine: "builtin", ...options });
  expect({ mismatches, underflows }).toEqual({ mismatches: [], underflows: 0 });
}

export async function modelFrame(scene) {
  for await (const frame of driverOf(scene).model(scene)) return frame;
}

/** Loads a scene into a running design, for tests that go on to poke at it. */
export async function running(scene, work, options = {}) {
  const { rig, player } = await setUp(scene, { engine: "builtin", ...options });
  const hardware = { ...driverOf(scene).optionsFor(scene), ...options.hardware };
  const nextFrame = async () => {
    const capture = rig.monitor.capture();
    await rig.runUntil("a frame", () => capture.frame);
    return capture.frame;
  };
  const load = async (next) => {
    const other = driverOf(next).player(next, hardware);
    await other.prepare(rig, 0);
    await other.close();
  };
  const expectShown = async (shown, frame?) =>
    expect(compareFrames(0, await modelFrame(shown), frame ?? (await nextFrame()))).toBeUndefined();
  try {
    await player.prepare(rig, 0);
    await work({ rig, hardware, nextFrame, load, expectShown });
  } finally {
    await Promise.all([player.close(), rig.close()]);
  }
}
