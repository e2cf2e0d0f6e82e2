import { expect } from "vitest";
import type { Module } from "../../../hdl/core/index.js";
import { total } from "../../../hdl/video/mode.js";
import { openSimulation } from "../../../sim/engines/index.js";
import { compareFrames } from "../../../sim/harness/compare.js";
import { Monitor, SCREEN_PINS } from "../../../sim/harness/monitor.js";
import { modelFrame } from "../../sim/harness/fixtures.js";

export const SMALL_MODE = "25.175 48 52 58 66 24 26 28 33";

export const widened = (sample) =>
  ((sample >> 12) << 24) |
  (0x110000 * ((sample >> 8) & 15) + 0x1100 * ((sample >> 4) & 15) + 0x11 * (sample & 15));

export const bounced = (steps, most) => most - Math.abs(most - (steps % (2 * most)));

/** The overlay's card at a frame. */
function windowMoved(scene, index) {
  const { rect } = scene.video;
  const { h, v } = scene.mode;
  const [x, y] = [bounced(index, h.active - rect.width), bounced(index, v.active - rect.height)];
  return { ...scene, video: { ...scene.video, rect: { ...rect, x, y } } };
}

/** Powers a board with 12-bit parallel video, touches nothing, and expects its test card with the window on the move. */
export async function expectTestCard(
  top: Module,
  { scene },
  { engine, clock, rtl = undefined, count = 2, reset = "", sceneAt = windowMoved, unfinished = 0 },
) {
  const taps = [{ clock, ports: SCREEN_PINS.map((pin) => `video_${pin}`) }];
  const simulation = await openSimulation(engine, top, {
    clocks: [{ port: clock, period: 40_000 }],
    taps,
    rtl,
  });
  const monitor = new Monitor(scene.mode);
  const captures = Array.from({ length: count }, () => monitor.capture());
  const line = total(scene.mode.h);
  try {
    for (const port of top.netlist.ports)
      if (["uart_rx", "button"].includes(port.name)) simulation.set(port.name, 1n);
    if (reset) simulation.set(reset, 1n);
    simulation.run(clock, 300);
    if (reset) simulation.set(reset, 0n);
    simulation.take(0);
    for (let lines = 0; !captures.at(-1).frame; lines++) {
      expect(lines).toBeLessThan((count + 3) * total(scene.mode.v));
      simulation.run(clock, line);
      monitor.sample(simulation.take(0).map(widened));
    }
  } finally {
    await simulation.close();
  }
  for (const [index, { frame }] of [...captures.entries()].slice(unfinished)) {
    const expected = await modelFrame(sceneAt(scene, index));
    const data = expected.data.map((sample) => 17 * Math.round(sample / 17));
    expect(compareFrames(index, { ...expected, data }, frame)).toBeUndefined();
  }
}
