import {
  colourAt,
  cropPicture,
  flatten,
  type Frame,
  type IndexedPicture,
  type Picture,
  type Rect,
} from "../media/picture.js";
import { encodeYuv422 } from "../media/yuv.js";
import type { OverlayScene, OverlayVideo } from "../scene/systems/overlay.js";
import { placeByFile } from "./byte-file.js";
import { colourAtDepth, pictureAtDepth, STORED_BITS } from "./depth.js";
import { onStn, onTft } from "./panel.js";
import { nearestIndex } from "./scale.js";
import { contains, filledFrame, onScreen, place, setPixel } from "./screen.js";
import { textPixels } from "./text.js";
import { decodeYuv422 } from "./yuv.js";

/** The screen with no video on it, and which of its pixels are keyed. */
interface GraphicsPlane {
  readonly frame: Frame;
  readonly keyed: Uint8Array;
}

function drawGraphics(scene: OverlayScene, number: number): GraphicsPlane {
  const { mode, background, graphics, text, paletteBits, key } = scene;
  const frame = filledFrame({ width: mode.h.active, height: mode.v.active }, background);
  const keyed = new Uint8Array(frame.width * frame.height);
  const draw = ({ indices, width, height, palette }: IndexedPicture, rect: Rect, firstIndex = 0): void => {
    const colours = palette.map((colour) => colourAtDepth(colour, paletteBits));
    const visible = onScreen(rect, frame);
    for (let y = visible.y; y < visible.y + visible.height; y++) {
      const row = nearestIndex(y - rect.y, height, rect.height);
      for (let x = visible.x; x < visible.x + visible.width; x++) {
        const index = indices[row * width + nearestIndex(x - rect.x, width, rect.width)];
        setPixel(frame, y * frame.width + x, colours[index]);
        keyed[y * frame.width + x] = Number(
          !!key && ((firstIndex + index) | key.ignore) === (key.index | key.ignore),
        );
      }
    }
  };
  if (graphics) draw(graphics, graphics.rect);
  if (text) {
    const page = textPixels(text, number);
    draw({ ...page, palette: text.colors }, { ...page, x: text.x, y: text.y }, text.firstIndex);
  }
  return { frame, keyed };
}

/** What the video buffer holds of a whole input frame, widened to 8 bits. */
function store(input: Picture, { encoding, crop, format }: OverlayVideo): Picture {
  const flat = flatten(input);
  const rgb = encoding === "rgb" ? flat : decodeYuv422(encodeYuv422(flat, encoding), encoding);
  return pictureAtDepth(cropPicture(rgb, crop), STORED_BITS[format]);
}

function drawVideo(scene: OverlayScene, video: OverlayVideo, input: Picture, under: GraphicsPlane): Frame {
  const frame = { ...under.frame, data: under.frame.data.slice() };
  const stored = store(input, video);
  const shown = scene.registers
    ? placeByFile(stored, scene.registers, frame)
    : place(stored, video.rect, video.filter, frame);
  for (let y = shown.y, at = 0; y < shown.y + shown.height; y++) {
    for (let x = shown.x; x < shown.x + shown.width; x++, at += 4) {
      const pixel = y * frame.width + x;
      const inWindow = contains(scene.window, x, y);
      const region = under.keyed[pixel] ? (inWindow ? "key+window" : "key") : inWindow ? "window" : "neither";
      if (scene.show.includes(region)) setPixel(frame, pixel, colourAt(shown.data, at));
    }
  }
  return frame;
}

/** Frame `n` shows frame `n` of the video, unless it is frozen. */
async function* screens(scene: OverlayScene): AsyncGenerator<Frame> {
  const { video, text, registers } = scene;
  const clip = video?.uncropped.frames();
  let graphics = drawGraphics(scene, 0);
  let last: { input: Picture; frame: Frame } | undefined;
  try {
    for (let number = 0; number < scene.frames; number++) {
      const blinks = number > 0 && !!text?.blinkFrames && number % text.blinkFrames === 0;
      if (blinks) graphics = drawGraphics(scene, number);
      const input = (registers?.freeze ? last?.input : undefined) ?? (await clip?.next())?.value;
      if (input && (blinks || last?.input !== input))
        last = { input, frame: drawVideo(scene, video!, input, graphics) };
      yield (last ?? graphics).frame;
    }
  } finally {
    await clip?.return(undefined as never);
  }
}

/** The frames that the scene should show, on its panel if it has one. Treat them as read-only. */
export async function* overlayModel(scene: OverlayScene): AsyncGenerator<Frame> {
  const { panel } = scene;
  let number = 0;
  for await (const frame of screens(scene)) {
    if (panel?.type === "tft") yield onTft(frame, panel.bits, number++);
    else yield panel ? onStn(frame, panel.color) : frame;
  }
}
