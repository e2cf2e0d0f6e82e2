/** RGBA, 8 bits a channel, row by row from the top. */
export interface Picture {
  readonly width: number;
  readonly height: number;
  readonly data: Uint8Array;
}

/** RGBA, 16 bits a channel. */
export interface DeepPicture {
  readonly width: number;
  readonly height: number;
  readonly data: Uint16Array;
}

/** One frame of the screen: RGB, 8 bits a channel. */
export interface Frame {
  readonly width: number;
  readonly height: number;
  readonly data: Uint8Array;
}

/** `0xRRGGBB`. */
export type Colour = number;

/** One byte a pixel, each an index into a palette that has an entry for it. */
export interface IndexedPicture {
  readonly width: number;
  readonly height: number;
  readonly indices: Uint8Array;
  readonly palette: readonly Colour[];
}

export interface Size {
  readonly width: number;
  readonly height: number;
}

export interface Rect extends Size {
  readonly x: number;
  readonly y: number;
}

export interface Source extends Size {
  readonly moving: boolean;
  /**
   * Starts from the first frame and never ends: a still repeats, and a clip holds its last frame. A repeat is
   * the same object again, so treat pictures as read-only.
   */
  frames(): AsyncGenerator<Picture, never>;
}

export const wholeOf = ({ width, height }: Size): Rect => ({ x: 0, y: 0, width, height });

export const colourAt = (data: Uint8Array, at: number): Colour =>
  (data[at] << 16) | (data[at + 1] << 8) | data[at + 2];

/** `rect` must lie inside the picture. */
export function cropPicture(picture: Picture, rect: Rect): Picture {
  const { width, height } = rect;
  if (width === picture.width && height === picture.height) return picture;
  const data = new Uint8Array(width * height * 4);
  for (let y = 0; y < height; y++) {
    const start = ((rect.y + y) * picture.width + rect.x) * 4;
    data.set(picture.data.subarray(start, start + width * 4), y * width * 4);
  }
  return { width, height, data };
}

/** The picture over black, for a format that has no alpha. */
export function flatten({ width, height, data }: Picture): Picture {
  const flat = new Uint8Array(data);
  for (let at = 0; at < flat.length; at += 4) {
    const alpha = flat[at + 3];
    if (alpha === 255) continue;
    for (let channel = at; channel < at + 3; channel++)
      flat[channel] = Math.round((flat[channel] * alpha) / 255);
    flat[at + 3] = 255;
  }
  return { width, height, data: flat };
}
