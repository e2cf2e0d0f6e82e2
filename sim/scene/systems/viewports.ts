import { z } from "zod";
import { MAX_SIZE } from "../../../hdl/video/modes/index.js";
import { wholeOf, type Colour, type Rect, type Size } from "../../media/picture.js";
import {
  changeKeys,
  changeList,
  checkEntries,
  glideNumber,
  glideRect,
  inListOrder,
  stackAt,
  type Change,
  type Glide,
  type Stack,
} from "../changes.js";
import { hardwareCount, sceneSystem, screenOf, type CommonScene } from "../common.js";
import type { SceneContext } from "../context.js";
import { resolveGrey, type GreyPicture } from "../grey.js";
import { colour, filePath, list, pair, rect, whole } from "../values.js";

const MAX_VIEWPORTS = 64;
const MAX_PLANES = 8;
const MAX_WRITES = 256;
const MAX_SCROLL = 1_000_000;

type Scroll = readonly [x: number, y: number];

export interface Viewport {
  readonly rect: Rect;
  /** The first is bit 0 of the colour number. */
  readonly planes: readonly number[];
  /** One for every colour number. */
  readonly colors: readonly Colour[];
  /** With none, the outermost ring shows the planes like the rest. */
  readonly edge: Colour | undefined;
  readonly scroll: Scroll;
}

/** A picture that the host writes at `x`, `y` into the planes whose bits are set in `mask`. */
export interface PlaneWrite extends GreyPicture, Rect {
  readonly mask: number;
}

export interface ViewportsScene extends CommonScene<"viewports"> {
  /** The frame buffer before `writes`. */
  readonly planes: GreyPicture;
  readonly writes: readonly PlaneWrite[];
  /** Before any change: `viewportsAt` gives them at a frame. */
  readonly viewports: readonly Viewport[];
  readonly changes: readonly Change<Viewport>[];
  readonly hardware: { readonly viewports: number; readonly planes: number; readonly planesEach: number };
}

const glideScroll: Glide<Scroll> = (from, to, done, of) => [
  glideNumber(from[0], to[0], done, of),
  glideNumber(from[1], to[1], done, of),
];

/** A scroll may be negative, or larger than the screen. */
export const viewportsAt = ({ viewports, changes }: ViewportsScene, frame: number): Stack<Viewport> =>
  stackAt(inListOrder(viewports), changes, { rect: glideRect, scroll: glideScroll }, frame);

const planeList = list(whole(0, MAX_PLANES - 1, "a plane"), MAX_PLANES).refine(
  (planes) => planes.length > 0,
  "is empty; name at least one plane",
);
const scroll = pair(-MAX_SCROLL, MAX_SCROLL, "[x, y]");

const viewport = z.strictObject({
  rect: rect.optional().describe("[x, y, width, height]. Default: the whole screen."),
  planes: planeList
    .default([0])
    .describe("The planes that it shows. The first is bit 0 of the colour number."),
  colors: list(colour, 2 ** MAX_PLANES)
    .optional()
    .describe("By colour number; black past the end. Default: greys from black to white."),
  edge: colour.optional().describe("The colour of its outermost pixels. Default: no edge."),
  scroll: scroll.default([0, 0]).describe("Screen pixel (x, y) shows plane pixel (x, y) + scroll, wrapping."),
});

const write = z.strictObject({
  source: filePath.describe("A grey picture: bit n is plane n."),
  at: pair(0, MAX_SIZE - 1, "[x, y]")
    .default([0, 0])
    .describe("Where its top left pixel goes."),
  mask: whole(0, 255).default(255).describe("Bit n lets it write plane n."),
});

const change = z.strictObject({
  ...changeKeys,
  viewport: whole(0, MAX_VIEWPORTS - 1).describe("Its place in viewports, from 0."),
  rect: rect.optional().describe("Moves and resizes it."),
  scroll: scroll.optional().describe("Moves what it shows."),
  planes: planeList.optional().describe("Swaps to as many other planes."),
});

const hardware = z.strictObject({
  viewports: whole(1, MAX_VIEWPORTS).optional().describe("Default: 16, or as many as the scene has."),
  planes: whole(1, MAX_PLANES).default(MAX_PLANES).describe("The frame buffer's bits a pixel."),
  planesEach: whole(1, MAX_PLANES)
    .optional()
    .describe("Planes a viewport. Default: 3, or the most that one uses."),
});

const keys = {
  buffer: pair(1, MAX_SIZE, "[width, height]")
    .optional()
    .describe("The frame buffer's size, at which it wraps. Default: the screen's."),
  planes: filePath.optional().describe("A grey picture of that size: bit n is plane n. Default: all clear."),
  writes: list(write, MAX_WRITES).default([]).describe("Pictures written over it through a plane mask."),
  viewports: list(viewport, MAX_VIEWPORTS).default([]).describe("The windows. Later ones lie on top."),
  changes: changeList(change),
  hardware: hardware.prefault({}).describe("Build options."),
};

function resolveViewport(own: z.output<typeof viewport>, screen: Size): Viewport {
  const length = 2 ** own.planes.length;
  const colors = Array.from({ length }, (_, n) =>
    own.colors ? (own.colors[n] ?? 0) : 0x010101 * Math.round((255 * n) / (length - 1)),
  );
  return { ...own, rect: own.rect ?? wholeOf(screen), colors, edge: own.edge };
}

async function resolveWrites(
  own: readonly z.output<typeof write>[],
  buffer: Size,
  context: SceneContext,
  sizedBy?: string,
): Promise<PlaneWrite[]> {
  const writes = [];
  for (const [i, { source, at, mask }] of own.entries()) {
    const [x, y] = at;
    const room = { width: Math.max(buffer.width - x, 0), height: Math.max(buffer.height - y, 0) };
    writes.push({
      ...(await resolveGrey(source, room, "within", ["writes", i, "source"], context, sizedBy)),
      x,
      y,
      mask,
    });
  }
  return writes;
}

export const viewports = sceneSystem(
  "viewports",
  keys,
  async (own, common, context): Promise<ViewportsScene> => {
    checkEntries(own.changes, "viewport", own.viewports.length, context);
    own.changes.forEach(({ viewport, planes }, i) => {
      const { length } = own.viewports[viewport].planes;
      if (planes && planes.length !== length)
        throw context.refusal(
          ["changes", i, "planes"],
          `viewport ${viewport} has colours for ${length}; name that many planes`,
        );
    });
    const lists = [...own.viewports, ...own.changes].map(({ planes }) => planes ?? []);
    const count = (key: keyof typeof own.hardware, needed: number, usual: number): number =>
      hardwareCount(key, own.hardware[key], { needed, usual }, context);
    const screen = screenOf(common);
    const buffer = own.buffer ? { width: own.buffer[0], height: own.buffer[1] } : screen;
    const sizedBy = own.buffer && "buffer";
    return {
      ...common,
      hardware: {
        viewports: count("viewports", own.viewports.length, 16),
        planes: count("planes", Math.max(0, ...lists.flat()) + 1, MAX_PLANES),
        planesEach: count(
          "planesEach",
          Math.max(0, ...lists.map(({ length }) => length)),
          Math.min(3, own.hardware.planes),
        ),
      },
      planes: own.planes
        ? await resolveGrey(own.planes, buffer, "exactly", ["planes"], context, sizedBy)
        : { ...buffer, values: new Uint8Array(buffer.width * buffer.height) },
      writes: await resolveWrites(own.writes, buffer, context, sizedBy),
      viewports: own.viewports.map((keys) => resolveViewport(keys, screen)),
      changes: own.changes.map(({ frame, over, raise, viewport, ...set }) => ({
        frame,
        over,
        raise,
        entry: viewport,
        set,
      })),
    };
  },
);
