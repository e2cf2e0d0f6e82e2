import { z } from "zod";
import { compositor, compositorCore, compositorMap } from "../../../hdl/systems/compositor/index.js";
import {
  COMPOSITOR_DEFAULTS,
  type CompositorOptions,
  listed,
  MOST_WORDS,
  type PerLayer,
} from "../../../hdl/systems/compositor/options.js";
import { MAX_PLANES } from "../../../hdl/video/compose/layout.js";
import { between, entry, type Entry, flag, mode, powerOfTwo, words } from "../entry.js";

const perLayer = <T>(each: z.ZodType<T>): z.ZodType<PerLayer<T>> =>
  z.custom<PerLayer<T>>().superRefine((values, context) => {
    const problem = z.array(each).max(MAX_PLANES).safeParse(listed(values)).error?.issues[0];
    if (problem) context.addIssue(`${problem.message}, for all layers or for each with commas between`);
  });

export const COMPOSITOR: Readonly<Record<string, Entry>> = {
  compositor: entry(
    "up to eight scaled pictures on one screen, with alpha and capture",
    COMPOSITOR_DEFAULTS,
    {
      mode,
      fixedMode: flag,
      maxSize: powerOfTwo(16, 4096),
      layers: between(1, MAX_PLANES),
      format: perLayer(z.enum(["indexed", "rgb565", "rgb888", "argb8888"])),
      filter: perLayer(z.enum(["none", "nearest", "linear"])),
      line: perLayer(between(2, 4096)),
      words: perLayer(between(32, MOST_WORDS)),
      alpha: perLayer(flag),
      sharedMemory: flag,
      restack: flag,
      select: z.enum(["rectangles", "map", "runs"]),
      selectWords: words,
      textCells: z.union([z.literal(0), powerOfTwo(2, 2 ** 16)], {
        error: "give 0, or a power of two to 65536",
      }),
      capture: z.union([between(0, MAX_PLANES - 1), z.literal("none")], {
        error: 'give a layer from 0, or "none"',
      }),
      inputQueue: powerOfTwo(16, 8192),
      queuePixels: powerOfTwo(16, 8192),
      fractionBits: between(7, 24),
      bursts: flag,
      readback: flag,
    },
    (options) => ({ top: compositor(options), map: compositorMap(options) }),
    {
      options: (room): Partial<CompositorOptions> => ({
        mode: room.mode,
        fixedMode: true,
        maxSize: 2 ** Math.ceil(Math.log2(Math.max(room.mode.h.active, room.mode.v.active))),
        layers: 2,
        format: ["indexed", "rgb565"],
        filter: "nearest",
        line: [1024, 512],
        words: Math.min(room.memoryWords, 2 ** 20),
        alpha: room.luts > 7000,
        sharedMemory: true,
        select: "rectangles",
        capture: "none",
        queuePixels: 1024,
        fractionBits: 20,
        bursts: false,
        readback: false,
      }),
      core: compositorCore,
    },
  ),
};
