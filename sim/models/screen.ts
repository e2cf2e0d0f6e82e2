import type { Colour, Frame, Picture, Rect, Size } from "../media/picture.js";
import { scale, type Filter } from "./scale.js";

export const contains = (rect: Rect, x: number, y: number): boolean =>
  x >= rect.x && x < rect.x + rect.width && y >= rect.y && y < rect.y + rect.height;

/** The part of `rect` that is on the screen. It may be empty. */
export function onScreen(rect: Rect, screen: Size): Rect {
  const [x, y] = [Math.max(rect.x, 0), Math.max(rect.y, 0)];
  const width = Math.max(Math.min(rect.x + rect.width, screen.width) - x, 0);
  const height = Math.max(Math.min(rect.y + rect.height, screen.height) - y, 0);
  return { x, y, width, height };
}

/** What shows of a picture scaled into `rect`: its pixels, and where on the screen they lie. */
export function place(picture: Picture, rect: Rect, filter: Filter, screen: Size): Picture & Rect {
  const visible = onScreen(rect, screen);
  const part = { ...visible, x: visible.x - rect.x, y: visible.y - rect.y };
  return { ...visible, ...scale(picture, rect, filter, part) };
}

export function setPixel({ data }: Frame, pixel: number, colour: Colour): void {
  data[3 * pixel] = colour >> 16;
  data[3 * pixel + 1] = colour >> 8;
  data[3 * pixel + 2] = colour;
}

export function filledFrame({ width, height }: Size, colour: Colour): Frame {
  const frame = { width, height, data: new Uint8Array(width * height * 3) };
  for (let pixel = 0; pixel < width * height; pixel++) setPixel(frame, pixel, colour);
  return frame;
}

/** Sets what lies in `rect` of a map that has a byte for each pixel of the screen. */
export function fillRect(map: Uint8Array, screen: Size, rect: Rect, value: number): void {
  const { x, y, width, height } = onScreen(rect, screen);
  for (let row = y; row < y + height; row++)
    map.fill(value, row * screen.width + x, row * screen.width + x + width);
}
