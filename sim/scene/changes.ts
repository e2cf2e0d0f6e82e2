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

type Glides<Entry> = { readonly [Key in keyof Entry]?: Glide<Entry[Key]> };

/** For each key of an entry that has changed: its latest change, and the value that this took over from. */
type Latest<Entry> = ReadonlyMap<keyof Entry, Change<Entry> & { readonly from: Entry[keyof Entry] }>;

/** The list once a change, and all before it, have begun. */
interface Moment<Entry> {
  readonly frame: number;
  readonly latest: readonly Latest<Entry>[];
  readonly order: readonly number[];
}

/** An entry once `frames` frames have been shown. */
function entryAfter<Entry>(
  first: Entry,
  latest: Latest<Entry>,
  glides: Glides<Entry>,
  frames: number,
): Entry {
  const entry = { ...first };
  for (const [key, { from, set, frame, over }] of latest) {
    const [to, glide, done] = [set[key] as Entry[typeof key], glides[key], frames - frame];
    entry[key] = glide && over > 1 && done < over ? glide(from, to, done, over) : to;
  }
  return entry;
}

function momentsOf<Entry extends object>(
  start: Stack<Entry>,
  changes: readonly Change<Entry>[],
  glides: Glides<Entry>,
): Moment<Entry>[] {
  const moments: Moment<Entry>[] = [
    { frame: -Infinity, latest: start.entries.map(() => new Map()), order: start.order },
  ];
  for (const change of changes.toSorted((a, b) => a.frame - b.frame)) {
    const { frame, entry, raise, set } = change;
    const { latest, order } = moments.at(-1)!;
    // A change takes over from wherever the one before has got to.
    const now = entryAfter(start.entries[entry], latest[entry], glides, frame);
    const own = new Map(latest[entry]);
    for (const key of Object.keys(now) as (keyof Entry)[])
      if (set[key] !== undefined) own.set(key, { ...change, from: now[key] });
    moments.push({
      frame,
      latest: latest.with(entry, own),
      order: raise ? [...order.filter((other) => other !== entry), entry] : order,
    });
  }
  return moments;
}

/** By list of changes. Every frame asks, and would otherwise go through all the changes before it. */
const timelines = new WeakMap<object, { readonly entries: object; readonly moments: unknown }>();

/** Applies the changes up to `frame`. A key with no glide takes its new value at once. */
export function stackAt<Entry extends object>(
  start: Stack<Entry>,
  changes: readonly Change<Entry>[],
  glides: Glides<Entry>,
  frame: number,
): Stack<Entry> {
  const { entries } = start;
  if (timelines.get(changes)?.entries !== entries)
    timelines.set(changes, { entries, moments: momentsOf(start, changes, glides) });
  const moments = timelines.get(changes)!.moments as Moment<Entry>[];
  const { latest, order } = moments.findLast((moment) => moment.frame <= frame)!;
  return { entries: entries.map((first, at) => entryAfter(first, latest[at], glides, frame + 1)), order };
}

/** A list in which later entries lie on top. */
export const inListOrder = <Entry>(entries: readonly Entry[]): Stack<Entry> => ({
  entries,
  order: entries.map((_, position) => position),
});
