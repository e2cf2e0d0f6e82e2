import { colourAt, cropPicture, flatten, type Frame, type Picture } from "../media/picture.js";
import { encodeYuv422 } from "../media/yuv.js";
import type { OverlayScene, OverlayVideo } from "../scene/systems/overlay.js";
import { colourAtDepth, pictureAtDepth, STORED_BITS } from "./depth.js";
import { nearestIndex } from "./scale.js";
import { contains, filledFrame, onScreen, place, setPixel } from "./screen.js";
import { decodeYuv422 } from "./yuv.js";

/** The screen with no video on it, and which of its pixels are keyed. */
interface GraphicsPlane {
  readonly frame: Frame;
  readonly keyed: Uint8Array;
}

function drawGraphics({ mode, background, graphics, paletteBits, key }: OverlayScene): GraphicsPlane {
  const frame = filledFrame({ width: mode.h.active, height: mode.v.active }, background);
  const keyed = new Uint8Array(frame.width * frame.height);
  if (!graphics) return { frame, keyed };

  const { rect, indices, width, height } = graphics;
  const palette = graphics.palette.map((colour) => colourAtDepth(colour, paletteBits));
  const visible = onScreen(rect, frame);
  for (let y = visible.y; y < visible.y + visible.height; y++) {
    const row = nearestIndex(y - rect.y, height, rect.height);
    for (let x = visible.x; x < visible.x + visible.width; x++) {
      const index = indices[row * width + nearestIndex(x - rect.x, width, rect.width)];
      setPixel(frame, y * frame.width + x, palette[index]);
      if (key && (index | key.ignore) === (key.index | key.ignore)) keyed[y * frame.width + x] = 1;
    }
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
  const shown = place(store(input, video), video.rect, video.filter, frame);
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

/** The frames that the scene should show. Frame `n` shows frame `n` of the video. Treat them as read-only. */
export async function* overlayModel(scene: OverlayScene): AsyncGenerator<Frame> {
  const graphics = drawGraphics(scene);
  const { video } = scene;
  if (!video) {
    for (let n = 0; n < scene.frames; n++) yield graphics.frame;
    return;
  }
  let count = 0;
  let last: { input: Picture; frame: Frame } | undefined;
  for await (const input of video.uncropped.frames()) {
    if (last?.input !== input) last = { input, frame: drawVideo(scene, video, input, graphics) };
    yield last.frame;
    if (++count === scene.frames) return;
  }
}
