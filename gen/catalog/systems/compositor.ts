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
import { between, entry, type Entry, flag, powerOfTwo, type Room, words } from "../entry.js";
import { oneMode, SYSTEM_CHECKS } from "./common.js";

const perLayer = <T>(each: z.ZodType<T>): z.ZodType<PerLayer<T>> =>
  z.custom<PerLayer<T>>().superRefine((values, context) => {
    const problem = z.array(each).max(MAX_PLANES).safeParse(listed(values)).error?.issues[0];
    if (problem) context.addIssue(`${problem.message}, for all layers or for each with commas between`);
  });

/** With fewer LUTs than this, the blender does not fit. */
const ROOMY = 7000;

/** One mode, and two layers in one memory. */
const onBoard = ({ luts, memoryWords, mode }: Room): Partial<CompositorOptions> => ({
  ...oneMode(mode),
  layers: 2,
  format: ["indexed", "rgb565"],
  filter: "nearest",
  line: [1024, 512],
  words: Math.min(memoryWords, 2 ** 20),
  alpha: luts >= ROOMY,
  sharedMemory: true,
  select: "rectangles",
  capture: "none",
  queuePixels: 1024,
  fractionBits: 20,
  bursts: false,
});

export const COMPOSITOR: Entry = entry(
  "up to eight scaled pictures on one screen, with alpha and capture",
  COMPOSITOR_DEFAULTS,
  {
    ...SYSTEM_CHECKS,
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
  },
  (options) => ({ top: compositor(options), map: compositorMap(options) }),
  { options: onBoard, core: compositorCore },
);
