import { z } from "zod";
import {
  type Access,
  DISPLAY_SHARE,
  dotDivider,
  MEMORY_MODES,
  TOP_DOT_MHZ,
} from "../../../hdl/systems/drawing/modes.js";
import { fullPalette, setupWords } from "../../drawing/setup.js";
import { splitCommands } from "../../drawing/split.js";
import { MAX_WORDS, readCommands } from "../../drawing/text.js";
import { findFile } from "../../media/paths.js";
import type { Colour, Rect, Size } from "../../media/picture.js";
import { sceneSystem, type CommonScene } from "../common.js";
import type { SceneContext } from "../context.js";
import { area, colour, expecting, filePath, list, rect, whole } from "../values.js";

const MAX_PITCH = 4095;
const CHIP_WORDS = { "256Kx4": 2 ** 16, "1Mx4": 2 ** 18 };
const FAST_WORDS = 2 ** 20;

/** A part of the screen, and what it shows of the frame buffer. */
export interface DrawingView {
  readonly rect: Rect;
  /** The drawing coordinates of the pixel at its bottom left. */
  readonly scroll: readonly [x: number, y: number];
  readonly zoom: readonly [x: number, y: number];
  /** It keeps its place, and shows the background. */
  readonly blank: boolean;
}

export interface DrawingDram {
  readonly memoryMode: number;
  readonly access: Access;
  readonly chips: number;
  readonly chip: keyof typeof CHIP_WORDS;
}

export interface DrawingScene extends CommonScene<"drawing"> {
  /** With none, the frame buffer is on a fast memory port. */
  readonly dram: DrawingDram | undefined;
  readonly priority: "display" | "drawing";
  readonly bits: number;
  readonly memoryWords: number;
  readonly frameBuffer: Size;
  /** Words a row, on all four screens. */
  readonly pitch: number;
  /** An entry for every pixel value; empty at 16 bits. */
  readonly palette: readonly Colour[];
  /** The words that the host sends first. */
  readonly setup: readonly number[];
  /** The scene's own list: whole commands, as unsigned words. */
  readonly words: readonly number[];
  readonly upper: DrawingView | undefined;
  readonly base: DrawingView;
  readonly lower: DrawingView | undefined;
  readonly window: DrawingView | undefined;
  readonly cursor:
    { readonly rect: Rect; readonly shape: "block" | "crosshair"; readonly color: Colour } | undefined;
}

const pair = (least: number, most: number, form: string) =>
  z.tuple([whole(least, most), whole(least, most)], expecting(form));

const viewKeys = {
  scroll: pair(-32_768, 32_767, "[x, y]")
    .default([0, 0])
    .describe("The drawing coordinates shown at its bottom left."),
  blank: z.boolean().default(false).describe("Show the background instead."),
};

const band = z.strictObject({ height: whole(1, 4095).describe("Lines of the screen."), ...viewKeys });

const cursor = z.strictObject({
  rect: area.describe("[x, y, width, height]."),
  shape: z
    .enum(["block", "crosshair"])
    .default("block")
    .describe("The rectangle, or all its rows and columns."),
  color: colour.prefault("#ffffff").describe("Its colour."),
});

const keys = {
  memoryMode: whole(0, 15).optional().describe("The DRAM's operating mode; A to F are 10 to 15. Default: 5."),
  memory: z
    .enum(["256Kx4", "1Mx4", "fast"])
    .default("1Mx4")
    .describe("The kind of DRAM chip, or a fast memory port."),
  bits: z.literal([1, 2, 4, 8, 16]).optional().describe("Bits a pixel in fast memory. Default: 8."),
  priority: z
    .enum(["display", "drawing"])
    .default("display")
    .describe("Which has the memory when both want it."),
  palette: list(colour, 256).default([]).describe("The colours of pixel values from 0."),
  commands: filePath.optional().describe("A text file with a command a line."),
  words: list(whole(-32_768, 65_535, "a word"), MAX_WORDS)
    .optional()
    .describe("Raw command words."),
  frameBuffer: pair(1, 32_768, "[width, height]")
    .optional()
    .describe("[width, height]. Default: the screen's."),
  ...viewKeys,
  zoom: pair(1, 16, "[x, y]")
    .default([1, 1])
    .describe("How many times the base screen repeats a pixel, as [x, y]."),
  upper: band.optional().describe("A band above the base screen."),
  lower: band.optional().describe("A band below the base screen."),
  window: z
    .strictObject({ rect: rect.describe("[x, y, width, height]."), ...viewKeys })
    .optional()
    .describe("A rectangle over the bands."),
  cursor: cursor.optional().describe("A cursor over everything."),
};
type Keys = z.output<z.ZodObject<typeof keys>>;
type Part<Names extends keyof DrawingScene> = Pick<DrawingScene, Names>;

function resolveMemory(
  own: Keys,
  { mode }: CommonScene,
  context: SceneContext,
): Part<"dram" | "bits" | "memoryWords"> {
  if (own.memory === "fast") {
    if (own.memoryMode !== undefined)
      throw context.refusal(["memoryMode"], 'fast memory has no modes; remove this and set "bits"');
    return { dram: undefined, bits: own.bits ?? 8, memoryWords: FAST_WORDS };
  }
  const memoryMode = own.memoryMode ?? 5;
  const [access, chips, bits] = MEMORY_MODES[memoryMode];
  if ((own.bits ?? bits) !== bits)
    throw context.refusal(
      ["bits"],
      `memory mode ${memoryMode} has ${bits} bits a pixel; remove this, or set "memory": "fast"`,
    );
  const top = TOP_DOT_MHZ / dotDivider(MEMORY_MODES[memoryMode]);
  if (mode.clockMHz > top)
    throw context.refusal(
      ["memoryMode"],
      `mode ${memoryMode} carries ${TOP_DOT_MHZ} MHz * min(1, ${chips} chips * ${DISPLAY_SHARE[access]} for ${access.replace("_", "-")} access / ${bits} bits) = ${top} MHz, ` +
        `but the screen needs ${mode.clockMHz} MHz; choose a slower "mode", another memory mode, or "memory": "fast"`,
    );
  return {
    dram: { memoryMode, access, chips, chip: own.memory },
    bits,
    memoryWords: chips * CHIP_WORDS[own.memory],
  };
}

function resolveBuffer(
  own: Keys,
  { mode }: CommonScene,
  { bits, memoryWords }: Part<"bits" | "memoryWords">,
  context: SceneContext,
): Part<"frameBuffer" | "pitch"> {
  const [width, height] = own.frameBuffer ?? [mode.h.active, mode.v.active];
  const key = [own.frameBuffer ? "frameBuffer" : "mode"];
  const pitch = Math.ceil((width * bits) / 16);
  if (pitch > MAX_PITCH)
    throw context.refusal(
      key,
      `${width} pixels * ${bits} bits = ${pitch} words a row, past the limit of ${MAX_PITCH}; make it narrower`,
    );
  if (pitch * height > memoryWords)
    throw context.refusal(
      key,
      `${width}x${height} at ${bits} bits takes ${pitch} words * ${height} rows = ${pitch * height} words, but the memory has ${memoryWords}; make it smaller, or choose more memory`,
    );
  return { frameBuffer: { width, height }, pitch };
}

function resolveViews(
  own: Keys,
  { mode }: CommonScene,
  context: SceneContext,
): Part<"upper" | "base" | "lower" | "window"> {
  const [above, below] = [own.upper?.height ?? 0, own.lower?.height ?? 0];
  const between = mode.v.active - above - below;
  if (between < 1)
    throw context.refusal(
      [own.lower ? "lower" : "upper", "height"],
      `${above} + ${below} lines leave none of the ${mode.v.active} for the base screen; make a band shorter`,
    );
  const rows = (y: number, height: number): Rect => ({ x: 0, y, width: mode.h.active, height });
  const view = ({ scroll, blank }: Pick<Keys, "scroll" | "blank">, rect: Rect): DrawingView => ({
    rect,
    scroll,
    blank,
    zoom: [1, 1],
  });
  return {
    upper: own.upper && view(own.upper, rows(0, above)),
    base: { ...view(own, rows(above, between)), zoom: own.zoom },
    lower: own.lower && view(own.lower, rows(above + between, below)),
    window: own.window && view(own.window, own.window.rect),
  };
}

async function resolveWords(
  { commands, words = [] }: Keys,
  context: SceneContext,
  notes: string[],
): Promise<number[]> {
  if (commands !== undefined) {
    const listed = await context.at(["commands"], () => readCommands(findFile(commands, context.folder)));
    if (listed.length === 0) notes.push(context.message(["commands"], `${commands} has no commands`));
    return listed;
  }
  const unsigned = words.map((word) => word & 0xffff);
  let stray: number | undefined;
  await context.at(["words"], () => {
    for (const { mnemonic, at } of splitCommands(unsigned)) if (!mnemonic) stray ??= at;
  });
  if (stray !== undefined)
    notes.push(context.message(["words", stray], "is not a command; it sets the error flag and is skipped"));
  return unsigned;
}

export const drawing = sceneSystem("drawing", keys, async (own, common, context): Promise<DrawingScene> => {
  if (own.commands !== undefined && own.words)
    throw context.refusal(["words"], 'give either "commands" or "words", not both');
  const memory = resolveMemory(own, common, context);
  const buffer = resolveBuffer(own, common, memory, context);
  const palette = fullPalette(own.palette, memory.bits);
  const notes = [...common.notes];
  if (own.palette.length > palette.length)
    notes.push(
      context.message(
        ["palette"],
        `${memory.bits} bits a pixel use ${palette.length} of its ${own.palette.length} colours`,
      ),
    );
  return {
    ...common,
    ...memory,
    ...buffer,
    ...resolveViews(own, common, context),
    priority: own.priority,
    palette,
    setup: setupWords(buffer.frameBuffer, buffer.pitch),
    words: await resolveWords(own, context, notes),
    cursor: own.cursor,
    notes,
  };
});
