import { z } from "zod";
import type { PlacedText } from "../../drivers/text.js";
import {
  changeKeys,
  changeList,
  checkEntries,
  glideNumber,
  glideRect,
  inListOrder,
  stackAt,
  type Change,
  type Stack,
} from "../changes.js";
import { hardwareCount, sceneSystem, screenOf, screenRate, type CommonScene } from "../common.js";
import { resolveGrey, type GreyPicture } from "../grey.js";
import { resolveText, textKeys } from "../text.js";
import { crop, filePath, list, rect, whole } from "../values.js";
import { layerKeys, resolveLayer, type Layer } from "./compositor-layer.js";

const MAX_LAYERS = 8;

export interface CompositorScene extends CommonScene<"compositor"> {
  /** Before any change: `layersAt` gives them at a frame. */
  readonly layers: readonly Layer[];
  readonly changes: readonly Change<Layer>[];
  readonly selectBy: "rectangles" | "map" | "runs";
  /** The layer number at each pixel. With none, a map or runs name the top layer there. */
  readonly select: GreyPicture | undefined;
  readonly text?: PlacedText;
  readonly hardware: { readonly layers: number; readonly memory: "each" | "shared" };
}

export const layersAt = ({ layers, changes }: CompositorScene, frame: number): Stack<Layer> =>
  stackAt(inListOrder(layers), changes, { rect: glideRect, crop: glideRect, alpha: glideNumber }, frame);

const change = z.strictObject({
  ...changeKeys,
  layer: whole(0, MAX_LAYERS - 1).describe("Its place in layers, from 0."),
  rect: rect.optional().describe("Moves and resizes it."),
  crop: crop.optional().describe("Pans and zooms within the source."),
  alpha: whole(0, 255).optional().describe("Fades it."),
  source: filePath.optional().describe("Swaps to a buffer that holds this file, of the same size."),
});

const hardware = z.strictObject({
  layers: whole(1, MAX_LAYERS).optional().describe("Default: as many as the scene has."),
  memory: z.enum(["each", "shared"]).default("each").describe("A memory for each layer, or one for all."),
});

const keys = {
  layers: list(layerKeys, MAX_LAYERS).default([]).describe("The pictures. Later ones lie on top."),
  select: filePath.optional().describe("A grey, screen-sized picture whose value is the layer number."),
  selectBy: z
    .enum(["rectangles", "map", "runs"])
    .optional()
    .describe("How the hardware picks a layer. Default: map if there is a select, else rectangles."),
  text: textKeys.optional().describe("Text over the layers. Colour 0 is clear."),
  changes: changeList(change),
  hardware: hardware.prefault({}).describe("Build options."),
};

export const compositor = sceneSystem(
  "compositor",
  keys,
  async (own, common, context): Promise<CompositorScene> => {
    checkEntries(own.changes, "layer", own.layers.length, context);
    if (own.select && own.selectBy === "rectangles")
      throw context.refusal(
        ["selectBy"],
        'rectangles cannot follow "select"; use "map" or "runs", or remove "select"',
      );
    const captures = own.layers.flatMap(({ capture }, i) => (capture ? i : []));
    if (captures.length > 1)
      throw context.refusal(
        ["layers", captures[1], "capture"],
        `layer ${captures[0]} has the one video input; remove this`,
      );
    const count = hardwareCount(
      "layers",
      own.hardware.layers,
      { needed: own.layers.length, usual: 1 },
      context,
    );

    if (own.text && (own.select || (own.selectBy ?? "rectangles") !== "rectangles"))
      throw context.refusal(
        ["text"],
        "a map or runs show one layer at each pixel; remove this, or select by rectangles",
      );
    if (own.text && count === MAX_LAYERS)
      throw context.refusal(["text"], `takes the place of one of the ${MAX_LAYERS} layers; remove a layer`);

    const located = own.changes.map((keys, i) => ({ ...keys, at: ["changes", i] }));
    const resolved: Awaited<ReturnType<typeof resolveLayer>>[] = [];
    for (const [i, keys] of own.layers.entries()) {
      const needs = located.filter(({ layer }) => layer === i);
      resolved.push(await resolveLayer(keys, needs, screenRate(common), ["layers", i], context));
    }
    return {
      ...common,
      layers: resolved.map(({ layer }) => layer),
      changes: own.changes.map(({ frame, over, raise, layer, source, ...set }) => ({
        frame,
        over,
        raise,
        entry: layer,
        set: { ...set, buffer: source === undefined ? undefined : resolved[layer].names.indexOf(source) },
      })),
      selectBy: own.selectBy ?? (own.select ? "map" : "rectangles"),
      select: own.select
        ? await resolveGrey(own.select, screenOf(common), "exactly", ["select"], context)
        : undefined,
      text: own.text && (await resolveText(own.text, ["text"], context)),
      hardware: { ...own.hardware, layers: count },
    };
  },
);
