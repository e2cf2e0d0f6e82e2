import type { Picture } from "./picture.js";

export const YUV_ENCODINGS = ["bt601", "bt709", "bt601-full", "bt709-full"] as const;
export type YuvEncoding = (typeof YUV_ENCODINGS)[number];

/** Two bytes a pixel: Y, then Cb at an even x or Cr at an odd one. */
export interface YuvPicture {
  readonly width: number;
  readonly height: number;
  readonly data: Uint8Array;
}

/** What a video decoder would send for this picture. A pair's chroma is its mean. Alpha is ignored. */
export function encodeYuv422({ width, height, data }: Picture, encoding: YuvEncoding): YuvPicture {
  const [kr, kb] = encoding.startsWith("bt601") ? [0.299, 0.114] : [0.2126, 0.0722];
  const [black, lumaGain, chromaGain] = encoding.endsWith("full") ? [0, 1, 1] : [16, 219 / 255, 224 / 255];
  const luma = (at: number): number => kr * data[at] + (1 - kr - kb) * data[at + 1] + kb * data[at + 2];
  const samples = new Uint8Array(width * height * 2);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const pixel = y * width + x;
      const own = 4 * pixel;
      const partner = 4 * (y * width + Math.min(x ^ 1, width - 1));
      const channel = x & 1 ? 0 : 2;
      const difference = (data[own + channel] - luma(own) + data[partner + channel] - luma(partner)) / 2;
      const chroma = 128 + (chromaGain * difference) / (2 - 2 * (x & 1 ? kr : kb));
      samples[2 * pixel] = Math.round(black + lumaGain * luma(own));
      // The nudge keeps an exact half, such as full-range yellow's Cb, from falling either way.
      samples[2 * pixel + 1] = Math.min(Math.round(chroma + 1e-9), 255);
    }
  }
  return { width, height, data: samples };
}
