import type { Picture } from "../media/picture.js";
import type { YuvEncoding, YuvPicture } from "../media/yuv.js";

/** Y0, a, b, c, d and e of docs/pixels.md. */
const MATRICES: Record<YuvEncoding, readonly number[]> = {
  bt601: [16, 298, 409, 100, 208, 516],
  "bt601-full": [0, 256, 359, 88, 183, 454],
  bt709: [16, 298, 459, 55, 136, 541],
  "bt709-full": [0, 256, 403, 48, 120, 475],
};

export function decodeYuv422({ width, height, data }: YuvPicture, encoding: YuvEncoding): Picture {
  const [black, a, b, c, d, e] = MATRICES[encoding];
  const rgba = new Uint8ClampedArray(width * height * 4);
  for (let row = 0; row < height; row++) {
    const line = data.subarray(2 * row * width, 2 * (row + 1) * width);
    for (let x = 0; x < width; x++) {
      const even = x - (x % 2);
      const odd = even + 1 < width ? even + 1 : even - 1;
      const y = line[2 * x] - black;
      const u = line[2 * even + 1] - 128;
      const v = odd < 0 ? 0 : line[2 * odd + 1] - 128;
      const at = 4 * (row * width + x);
      rgba[at] = (a * y + b * v + 128) >> 8;
      rgba[at + 1] = (a * y - c * u - d * v + 128) >> 8;
      rgba[at + 2] = (a * y + e * u + 128) >> 8;
      rgba[at + 3] = 255;
    }
  }
  return { width, height, data: new Uint8Array(rgba.buffer) };
}
