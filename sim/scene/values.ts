import { z } from "zod";
import { MAX_SIZE } from "../../hdl/video/modes/index.js";
import type { Colour, Rect } from "../media/picture.js";
import { mustBe } from "./validate.js";

/** How far from the screen's corner a rectangle may start. */
const MAX_OFFSET = 32_767;

/** Schema options under which every fault reads "must be `wanted`". */
export const expecting = (wanted: string): { error: (issue: { input?: unknown }) => string } => ({
  error: ({ input }) => mustBe(wanted, input),
});

export const whole = (least: number, most: number, what = "a whole number"): z.ZodInt =>
  z
    .int(expecting(`${what} from ${least} to ${most}`))
    .min(least)
    .max(most);

/** Each bad entry costs a report, so a list is cut after its first, or just past `most` entries. */
export const cutList =
  (entry: z.ZodType, most: number) =>
  (value: unknown): unknown => {
    if (!Array.isArray(value)) return value;
    const last = value.findIndex((item, i) => i === most || !entry.safeParse(item).success);
    return last < 0 ? value : value.slice(0, last + 1);
  };

/** A list of at most `most` entries. */
export const list = <Entry extends z.ZodType>(entry: Entry, most: number): z.ZodType<z.output<Entry>[]> =>
  z.preprocess(cutList(entry, most), z.array(entry).max(most, `is past the limit of ${most} entries`));

type RectSchema = z.ZodType<Rect, [number, number, number, number]>;

function rectOf(leastOffset: number, mostOffset: number, leastSize: number, mostSize: number): RectSchema {
  const offset = whole(leastOffset, mostOffset, "a whole position");
  const size = whole(leastSize, mostSize, "a whole size");
  return z
    .tuple([offset, offset, size, size], expecting("[x, y, width, height]"))
    .transform(([x, y, width, height]) => ({ x, y, width, height }));
}

/** Where a picture lies. It may hang off the screen. */
export const rect = rectOf(-MAX_OFFSET, MAX_OFFSET, 1, MAX_SIZE);

/** A part of the screen, such as a window. It may hang off the screen or be empty. */
export const area = rectOf(-MAX_OFFSET, MAX_OFFSET, 0, MAX_OFFSET);

/** A part of a source file. */
export const crop = rectOf(0, 100_000_000, 1, MAX_SIZE);

export const pair = (
  least: number,
  most: number,
  shape: string,
): z.ZodType<[number, number], [number, number]> =>
  z.tuple([whole(least, most), whole(least, most)], expecting(shape));

export const frameRate = z.number(expecting("frames a second, above 0")).positive();

export const colour = z
  .string(expecting('a colour such as "#ff8000"'))
  .regex(/^#([0-9a-fA-F]{3}){1,2}$/)
  .transform((text): Colour =>
    parseInt(text.length === 4 ? text.slice(1).replace(/./g, "$&$&") : text.slice(1), 16),
  );

export const filePath = z.string(expecting("the path of a file")).min(1).max(4096);
