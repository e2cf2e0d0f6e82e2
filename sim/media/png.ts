import sharp from "sharp";
import type { Frame } from "./picture.js";

/** An 8-bit RGB PNG file's bytes. The caller writes them, and so decides how a failed run leaves its folder. */
export function encodePng({ width, height, data }: Frame): Promise<Buffer> {
  return sharp(data, { raw: { width, height, channels: 3 }, limitInputPixels: false })
    .png()
    .toBuffer();
}
