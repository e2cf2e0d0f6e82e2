import { z } from "zod";
import type { Module } from "../../hdl/core/module.js";
import { MAX_WIDTH } from "../../hdl/core/nodes.js";
import { isPowerOfTwo } from "../../hdl/lib/powers.js";
import type { Mode } from "../../hdl/video/mode.js";
import type { Design } from "../design.js";

/** Something that `scanout gen` knows by name. */
export interface Entry<Options extends object = object> {
  readonly summary: string;
  readonly defaults: Options;
  /** What each option may be. */
  readonly checks: { readonly [K in keyof Options]: z.ZodType<Options[K]> };
  build(options: Options): Design;
  readonly onBoard?: BoardFit<Options>;
}

/** What a system needs to know of a board. */
export interface Room {
  readonly luts: number;
  /** In 16-bit words. */
  readonly memoryWords: number;
  readonly mode: Mode;
}

/** How a system goes on a board. */
export interface BoardFit<Options> {
  /** The build that suits a board. */
  options(room: Room): Partial<Options>;
  /**
   * The system on one memory: `screen`, `host`, and a memory port 16 or 32 bits wide. The domain "pixel" gets the pixel
   * clock, and every other the memory clock. Other inputs are held at 0.
   */
  core(options: Options): Module;
}

export const entry = <Options extends object>(
  summary: string,
  defaults: Options,
  checks: Entry<NoInfer<Options>>["checks"],
  build: (options: NoInfer<Options>) => Design,
  onBoard?: BoardFit<NoInfer<Options>>,
): Entry => ({ summary, defaults, checks, build, onBoard });

export const between = (least: number, most: number) => {
  const error = `give a whole number from ${least} to ${most}`;
  return z.int({ error }).min(least, { error }).max(most, { error });
};
export const powerOfTwo = (least: number, most: number) =>
  between(least, most).refine(isPowerOfTwo, { error: "give a power of two" });
export const flag = z.boolean({ error: "give true or false" });
export const width = between(1, MAX_WIDTH);
export const addressWidth = between(5, 30);
export const words = between(32, 2 ** 24);

const length = between(1, 4096);
const axis = z.object({ active: length, front: length, sync: length, back: length, positive: z.boolean() });
export const mode: z.ZodType<Mode> = z.object({ clockMHz: z.number().positive(), h: axis, v: axis });
