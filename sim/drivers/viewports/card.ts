// The viewports' test card: a grid with a white edge, under a cascade of windows of which the top one scrolls.
import { viewportsMap } from "../../../hdl/systems/viewports/map.js";
import type { ViewportsOptions } from "../../../hdl/systems/viewports/options.js";
import type { Mode } from "../../../hdl/video/mode.js";
import { wholeOf } from "../../media/picture.js";
import type { Viewport, ViewportsScene } from "../../scene/systems/viewports.js";
import type { TestCard } from "../driver.js";

/** The frame buffer wraps at this size, so that a few words fill the screen. */
const TILE = 16;
const HUES = [0xff0000, 0x00ff00, 0x0000ff, 0xffff00, 0x00ffff, 0xff00ff, 0xffffff];
const [WHITE, GREY] = [0xffffff, 0x606060];

/** One for each plane, so that a stuck data line shows. */
const PATTERNS: readonly ((x: number, y: number) => boolean)[] = [
  (x, y) => x === 0 || y === 0,
  (x, y) => Math.hypot(x - 7.5, y - 7.5) < 6,
  (x, y) => (x + y) % 8 < 4,
  (x, y) => x < 8 === y < 8,
  (x) => x % 4 < 2,
  (x, y) => Math.abs(x - 7.5) + Math.abs(y - 7.5) < 7,
  (_, y) => y % 4 < 2,
  (x, y) => x > y,
];

export function viewportsCard(mode: Mode, options: ViewportsOptions): TestCard<ViewportsScene> {
  const screen = { width: mode.h.active, height: mode.v.active };
  const values = Uint8Array.from({ length: TILE * TILE }, (_, at) =>
    PATTERNS.reduce(
      (bits, isSet, plane) => bits | (Number(isSet(at % TILE, Math.floor(at / TILE))) << plane),
      0,
    ),
  );
  const [across, down] = [screen.width, screen.height].map((side) => Math.max(1, Math.floor(side / 16)));
  const viewports: Viewport[] = [
    { rect: wholeOf(screen), planes: [0], colors: [0, GREY], edge: WHITE, scroll: [0, 0] } as const,
    ...HUES.map((hue, n) => ({
      rect: {
        x: Math.floor((1 + 1.5 * n) * across),
        y: Math.floor((1 + 1.5 * n) * down),
        width: 5 * across,
        height: 5 * down,
      },
      planes: [(n + 1) % options.planes],
      colors: [hue & GREY, hue],
      edge: WHITE,
      scroll: [0, 0] as const,
    })),
  ].slice(0, options.viewports);
  const top = viewportsMap(options).registers[`viewport_${viewports.length - 1}`];
  return {
    scene: {
      ...{
        system: "viewports",
        file: "the test card",
        mode,
        frames: 1,
        background: 0,
        clocks: {},
        notes: [],
      },
      ...{
        planes: { width: TILE, height: TILE, values },
        writes: [],
        viewports,
        changes: [],
        hardware: options,
      },
    },
    wander: { address: top.offset + top.members.scroll.offset, x: TILE - 1, y: TILE - 1 },
  };
}
