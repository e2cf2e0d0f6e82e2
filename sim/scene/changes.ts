import { z } from "zod";
import type { Rect } from "../media/picture.js";
import { MAX_FRAMES } from "./common.js";
import type { SceneContext } from "./context.js";
import { list, whole } from "./values.js";

const MAX_CHANGES = 4096;

/** The keys of every change. A system adds the one that names the entry, and those that can change. */
export const changeKeys = {
  frame: whole(0, MAX_FRAMES).describe("The first frame that differs."),
  over: whole(1, MAX_FRAMES).default(1).describe("Glide there in this many frames."),
  raise: z.boolean().default(false).describe("Put it on top of the others."),
};

export const changeList = <Entry extends z.ZodType>(change: Entry): z.ZodType<z.output<Entry>[]> =>
  list(change, MAX_CHANGES).default([]).describe("What moves, resizes, rises or swaps, and at which frame.");

/** New values for one entry of a scene's list. Those that are undefined stay as they are. */
export interface Change<Entry> {
  readonly frame: number;
  readonly over: number;
  readonly entry: number;
  readonly raise: boolean;
  readonly set: Partial<Entry>;
}

/** Refuses a change whose `key` names an entry past the end of the list. */
export function checkEntries<Key extends string>(
  changes: readonly Record<Key, number>[],
  key: Key,
  count: number,
  context: SceneContext,
): void {
  const at = changes.findIndex((change) => change[key] >= count);
  if (at < 0) return;
  const mend = count > 0 ? `count them from 0 to ${count - 1}` : `add one to "${key}s"`;
  throw context.refusal(["changes", at, key], `there is no ${key} ${changes[at][key]}; ${mend}`);
}

/** `done` of `of` steps along the way from one value to another. */
export type Glide<Value> = (from: Value, to: Value, done: number, of: number) => Value;

export const glideNumber: Glide<number> = (from, to, done, of) =>
  from + Math.round(((to - from) * done) / of);

/** Each edge glides alone, so a moving rectangle keeps its size and never leaves the box around both ends. */
export const glideRect: Glide<Rect> = (from, to, done, of) => {
  const [x, y] = [glideNumber(from.x, to.x, done, of), glideNumber(from.y, to.y, done, of)];
  const right = glideNumber(from.x + from.width, to.x + to.width, done, of);
  const bottom = glideNumber(from.y + from.height, to.y + to.height, done, of);
  return { x, y, width: right - x, height: bottom - y };
};

/** A list as it stands at one frame. */
export interface Stack<Entry> {
  /** In the scene's own order, whatever has been raised. */
  readonly entries: readonly Entry[];
  /** Positions in `entries`, from the bottom to the top. */
  readonly order: readonly number[];
}

/** Applies the changes up to `frame`. A key with no glide takes its new value at once. */
export function stackAt<Entry extends object>(
  start: Stack<Entry>,
  changes: readonly Change<Entry>[],
  glides: { readonly [Key in keyof Entry]?: Glide<Entry[Key]> },
  frame: number,
): Stack<Entry> {
  const begun = changes.filter((change) => change.frame <= frame).sort((a, b) => a.frame - b.frame);
  const entries = start.entries.map((first, position) => {
    const own = begun.filter((change) => change.entry === position);
    const entry = { ...first };
    for (const key of Object.keys(first) as (keyof Entry)[]) {
      const steps = own.filter(({ set }) => set[key] !== undefined);
      steps.forEach(({ frame: begins, over, set }, i) => {
        // The next change to this key takes over from wherever this one has got to.
        const done = (steps[i + 1]?.frame ?? frame + 1) - begins;
        const [to, glide] = [set[key] as Entry[typeof key], glides[key]];
        entry[key] = glide && over > 1 && done < over ? glide(entry[key], to, done, over) : to;
      });
    }
    return entry;
  });
  let { order } = start;
  for (const { entry, raise } of begun)
    if (raise) order = [...order.filter((other) => other !== entry), entry];
  return { entries, order };
}

/** A list in which later entries lie on top. */
export const inListOrder = <Entry>(entries: readonly Entry[]): Stack<Entry> => ({
  entries,
  order: entries.map((_, position) => position),
});
