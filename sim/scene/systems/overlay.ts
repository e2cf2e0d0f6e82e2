import { z } from "zod";
import { type Rect, wholeOf } from "../../media/picture.js";
import { YUV_ENCODINGS, type YuvEncoding } from "../../media/yuv.js";
import { type ByteFile, FILE_BYTES, readByteFile } from "../../models/byte-file.js";
import { sceneSystem, screenOf, type CommonScene } from "../common.js";
import type { SceneContext } from "../context.js";
import { panelKeys, resolvePanel, type ScenePanel } from "../panel.js";
import {
  INDEX_FORMATS,
  pictureKeys,
  resolveIndexedPicture,
  resolvePicture,
  type SceneIndexedPicture,
  type ScenePicture,
} from "../picture.js";
import { pageKeys, pageSize, resolvePage, type SceneText } from "../text-page.js";
import { area, expecting, list, whole } from "../values.js";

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
  /** Colour `n` is palette entry `firstIndex + n`. */
  readonly text?: SceneText & { readonly firstIndex: number };
  readonly panel?: ScenePanel;
  /** It sets `window`, `key`, `show` and all of `video` but the source. */
  readonly registers?: ByteFile;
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

const BYTE = 'a byte, such as 173, "0xad" or "0b10101101"';
const byte = z.union(
  [
    whole(0, 255),
    z
      .string()
      .regex(/^0([xX][0-9a-fA-F]{1,2}|[bB][01]{1,8})$/, `must be ${BYTE}`)
      .transform(Number),
  ],
  expecting(BYTE),
);

const USUAL_REGIONS: Region[] = ["key+window", "window"];
const BLINK_FRAMES = 8;
/** Over graphics, text takes the palette's last 16 entries. */
const TEXT_OVER_GRAPHICS = 240;

const keys = {
  graphics: graphics.optional().describe("The palette picture. A palette PNG keeps its indices."),
  video: video.optional().describe("The still or clip that is scaled over the graphics."),
  window: area.optional().describe("[x, y, width, height]. Default: the whole screen."),
  key: key.optional().describe("The colour key. Default: nothing is keyed."),
  show: list(z.enum(REGIONS), REGIONS.length)
    .default(USUAL_REGIONS)
    .describe("The regions in which video shows. Default: key+window and window."),
  paletteBits: z.literal([6, 8]).default(8).describe("Bits a channel in the palette."),
  text: pageKeys.optional().describe("Text of 8x16 cells, over the graphics and through the same palette."),
  panel: panelKeys.optional().describe("A flat panel. The frames then come from its pins."),
  registers: list(byte, FILE_BYTES)
    .optional()
    .describe(`The ${FILE_BYTES} bytes of the 8-bit register file, which then sets up the video alone.`),
  hardware: hardware.prefault({}).describe("Build options."),
};

type Keys = z.output<z.ZodObject<typeof keys>>;

/** The scene with what the 8-bit file decides in place of its own keys. */
function throughFile(scene: OverlayScene, own: Keys, bytes: number[], context: SceneContext): OverlayScene {
  const refuse = (text: string): Error => context.refusal(["registers"], text);
  if (bytes.length !== FILE_BYTES) throw refuse(`has ${bytes.length} bytes; give all ${FILE_BYTES}`);
  const {
    crop,
    rect,
    filter = "nearest",
    format = "rgb565",
    input = "host",
    encoding = "rgb",
  } = own.video ?? {};
  const file = readByteFile(bytes, scene.mode);
  const taken = Object.entries({
    window: own.window,
    key: own.key,
    show: own.show.join() !== USUAL_REGIONS.join(),
    "video.crop": crop,
    "video.rect": rect,
    "video.filter": filter !== "nearest",
    "video.format": format !== "rgb565",
    "video.input": input !== "host" && input !== file.input,
    "video.encoding": encoding !== "rgb",
  }).find(([, given]) => Boolean(given));
  if (taken) throw context.refusal(taken[0].split("."), 'is decided by "registers"; leave it out');
  const { video, mode } = scene;
  const { stored, total, positive, window, key, show } = file;
  if (video) {
    const { path, source } = video;
    const has = `${path} is ${source.width}x${source.height}`;
    if (file.input === "host" && (total.width !== source.width || total.height !== source.height))
      throw refuse(`total X and Y are ${total.width}x${total.height} but ${has}; make them the same`);
    if (stored.x + stored.width > source.width || stored.y + stored.height > source.height)
      throw refuse(
        `start and size reach to ${stored.x + stored.width},${stored.y + stored.height} but ${has}; keep them inside`,
      );
  } else if (file.rect.width * file.rect.height > 0)
    throw refuse('they show video; give a "video" with a "source"');
  return {
    ...{ ...scene, registers: file, window, key, show },
    mode: { ...mode, h: { ...mode.h, positive: positive.h }, v: { ...mode.v, positive: positive.v } },
    video: video && { ...video, crop: stored, rect: file.rect, filter: file.filter, input: file.input },
  };
}

async function withText(
  scene: OverlayScene,
  own: NonNullable<Keys["text"]>,
  context: SceneContext,
): Promise<OverlayScene> {
  const { graphics, panel } = scene;
  if (graphics?.indices.some((index) => index >= TEXT_OVER_GRAPHICS)) {
    throw context.refusal(
      ["graphics"],
      `uses palette entries from ${TEXT_OVER_GRAPHICS} up, which the text needs; save it with at most ${TEXT_OVER_GRAPHICS} colours`,
    );
  }
  const { blinkFrames = panel?.type === "stn" ? 0 : BLINK_FRAMES } = own;
  if (panel?.type === "stn" && blinkFrames > 0)
    throw context.refusal(
      ["text", "blinkFrames"],
      "an STN scene's frames are means, which cannot show blinking; leave it out",
    );
  const text = await resolvePage(
    { ...own, ...pageSize(own, screenOf(scene)), blinkFrames },
    ["text"],
    context,
  );
  return { ...scene, text: { ...text, firstIndex: graphics ? TEXT_OVER_GRAPHICS : 0 } };
}

export const overlay = sceneSystem("overlay", keys, async (own, common, context): Promise<OverlayScene> => {
  if (own.video && own.panel?.type === "stn")
    throw context.refusal(
      ["video"],
      "an STN panel takes the video buffer for itself; leave out one or the other",
    );
  const scene: OverlayScene = {
    ...common,
    graphics:
      own.graphics &&
      (await resolveIndexedPicture(own.graphics, ["graphics"], context, own.text && TEXT_OVER_GRAPHICS)),
    video: own.video && { ...own.video, ...(await resolvePicture(own.video, ["video"], context)) },
    window: own.window ?? wholeOf(screenOf(common)),
    key: own.key,
    show: own.show,
    paletteBits: own.paletteBits,
    hardware: own.hardware,
    panel: own.panel && resolvePanel(own.panel, screenOf(common), context),
  };
  const placed = own.registers ? throughFile(scene, own, own.registers, context) : scene;
  return own.text ? withText(placed, own.text, context) : placed;
});
