import { z } from "zod";
import type { Rect } from "../../media/picture.js";
import { YUV_ENCODINGS, type YuvEncoding } from "../../media/yuv.js";
import { sceneSystem, type CommonScene } from "../common.js";
import {
  INDEX_FORMATS,
  pictureKeys,
  resolveIndexedPicture,
  resolvePicture,
  type SceneIndexedPicture,
  type ScenePicture,
} from "../picture.js";
import { area, list, whole } from "../values.js";

export const REGIONS = ["key+window", "key", "window", "neither"] as const;
export type Region = (typeof REGIONS)[number];

export interface OverlayVideo extends ScenePicture {
  readonly format: "rgb565" | "rgb888";
  readonly input: "host" | "decoder";
  readonly encoding: "rgb" | YuvEncoding;
}

export interface OverlayScene extends CommonScene<"overlay"> {
  readonly graphics: SceneIndexedPicture | undefined;
  readonly video: OverlayVideo | undefined;
  readonly window: Rect;
  /** With none, nothing is keyed. */
  readonly key: { readonly index: number; readonly ignore: number } | undefined;
  readonly show: readonly Region[];
  readonly paletteBits: 6 | 8;
  readonly hardware: { readonly videoWords: number };
}

const graphics = z.strictObject({
  ...pictureKeys,
  filter: z.literal("nearest").default("nearest").describe("Indices cannot be blended."),
  format: z.enum(INDEX_FORMATS).optional().describe("Default: the smallest that holds every index used."),
});

const video = z.strictObject({
  ...pictureKeys,
  format: z.enum(["rgb565", "rgb888"]).default("rgb565").describe("How the video buffer stores it."),
  input: z.enum(["host", "decoder"]).default("host").describe("The port through which it arrives."),
  encoding: z
    .enum(["rgb", ...YUV_ENCODINGS])
    .default("rgb")
    .describe("RGB, or YUV 4:2:2 by this matrix, in limited range unless it says full."),
});

const key = z.strictObject({
  index: whole(0, 255).default(0).describe("The palette index that is keyed."),
  ignore: whole(0, 255).default(0).describe("Index bits left out of the compare."),
});

const hardware = z.strictObject({
  videoWords: whole(1, 2 ** 26)
    .default(262_144)
    .describe("The size of the video buffer."),
});

const keys = {
  graphics: graphics.optional().describe("The palette picture. A palette PNG keeps its indices."),
  video: video.optional().describe("The still or clip that is scaled over the graphics."),
  window: area.optional().describe("[x, y, width, height]. Default: the whole screen."),
  key: key.optional().describe("The colour key. Default: nothing is keyed."),
  show: list(z.enum(REGIONS), REGIONS.length)
    .default(["key+window", "window"])
    .describe("The regions in which video shows. Default: key+window and window."),
  paletteBits: z.literal([6, 8]).default(8).describe("Bits a channel in the palette."),
  hardware: hardware.prefault({}).describe("Build options."),
};

export const overlay = sceneSystem("overlay", keys, async (own, common, context): Promise<OverlayScene> => ({
  ...common,
  graphics: own.graphics && (await resolveIndexedPicture(own.graphics, ["graphics"], context)),
  video: own.video && { ...own.video, ...(await resolvePicture(own.video, ["video"], context)) },
  window: own.window ?? { x: 0, y: 0, width: common.mode.h.active, height: common.mode.v.active },
  key: own.key,
  show: own.show,
  paletteBits: own.paletteBits,
  hardware: own.hardware,
}));
