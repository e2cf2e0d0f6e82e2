import type { Mode } from "../mode.js";

const CELL = 8;
const V_FRONT = 3;
const CLOCK_STEP_KHZ = 250;

/** The length of vsync tells a monitor the aspect ratio. */
const VSYNC_BY_ASPECT = [
  [4, 3, 4],
  [16, 9, 5],
  [16, 10, 6],
  [5, 4, 7],
  [15, 9, 7],
];

const roundDown = (value: number, step: number): number => Math.floor(value / step) * step;

interface Blanking {
  readonly lineMicroseconds: number;
  readonly front: number;
  readonly sync: number;
  readonly back: number;
  readonly vBack: number;
}

function normalBlanking(width: number, height: number, hz: number, vSync: number): Blanking {
  const syncAndBackMicroseconds = 550;
  const lineMicroseconds = (1e6 / hz - syncAndBackMicroseconds) / (height + V_FRONT);
  const vBack = Math.max(Math.floor(syncAndBackMicroseconds / lineMicroseconds) + 1 - vSync, 3);
  const percent = Math.max(30 - 0.3 * lineMicroseconds, 20);
  const back = roundDown((width * percent) / (100 - percent), 2 * CELL) / 2;
  const front = roundDown(back - Math.floor(((width + 2 * back) * 8) / 100), CELL) + CELL;
  return { lineMicroseconds, front, sync: back - front, back, vBack };
}

function reducedBlanking(height: number, hz: number, vSync: number): Blanking {
  const blankMicroseconds = 460;
  const lineMicroseconds = (1e6 / hz - blankMicroseconds) / height;
  const vBack = Math.max(Math.floor(blankMicroseconds / lineMicroseconds) + 1 - V_FRONT - vSync, 6);
  return { lineMicroseconds, front: 48, sync: 32, back: 80, vBack };
}

/**
 * VESA's Coordinated Video Timings, rounded as X11's `cvt` rounds them. That tool widens the picture to a
 * multiple of 8; we keep the width that was asked for and give the spare pixels to the front porch.
 */
export function cvt(width: number, height: number, hz: number, reduced: boolean): Mode {
  const padded = Math.ceil(width / CELL) * CELL;
  const vSync = VSYNC_BY_ASPECT.find(([x, y]) => height % y === 0 && height * x === padded * y)?.[2] ?? 10;
  const { lineMicroseconds, front, sync, back, vBack } = reduced
    ? reducedBlanking(height, hz, vSync)
    : normalBlanking(padded, height, hz, vSync);
  const kHz = ((padded + front + sync + back) * 1000) / lineMicroseconds;
  return {
    clockMHz: roundDown(kHz, CLOCK_STEP_KHZ) / 1000,
    h: { active: width, front: front + padded - width, sync, back, positive: reduced },
    v: { active: height, front: V_FRONT, sync: vSync, back: vBack, positive: !reduced },
  };
}
