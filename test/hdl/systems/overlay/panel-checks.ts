// What an eye would make of a panel, from its pins alone.
import { expect } from "vitest";
import { rgbPng } from "../../../sim/media/fixtures.js";

export const GREYS = Array.from({ length: 16 }, (_, level) => 0x111111 * level);

/** Keys of a scene with the 16 greys side by side. */
export const greyBars = ({ file }, width, height) => ({
  graphics: { source: file(rgbPng(16, GREYS)), rect: [0, 0, width, height] },
});

/** The next `count` frames of an STN panel that has DISPON high, as copies of its dots. */
export async function panelFrames(rig, count) {
  const frames = [];
  rig.panel.onFrame = (dots) => dots && frames.push(dots.slice());
  await rig.runUntil("the panel's frames", () => frames.length >= count);
  rig.panel.onFrame = undefined;
  return frames.slice(0, count);
}

/** Each bar's mean is its level, and it has just that share of its dots on in every one of 15 frames. */
export function expectSteadyGreys(frames, rowDots) {
  const counts = frames.map((dots) => {
    const lit = new Array(16).fill(0);
    dots.forEach((dot, at) => (lit[Math.floor((16 * (at % rowDots)) / rowDots)] += dot));
    return lit;
  });
  const barDots = frames[0].length / 16;
  expect(counts).toEqual(Array(15).fill(GREYS.map((_, level) => (barDots * level) / 15)));
}
