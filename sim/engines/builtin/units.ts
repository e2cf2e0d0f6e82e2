// Groups updates into units that sleep: a unit runs at an edge only if something that it reads has changed since it
// last ran. Units run one after another and store in place, so what a later one reads is staged and committed after.
import type { Scope } from "../plan.js";
import type { Clocked, Update } from "./circuit.js";
import { coneOf, type Region, type Word, type Words } from "./words.js";

export interface Unit {
  readonly name: string;
  readonly clock: number;
  readonly updates: readonly Update[];
  /** What to store once every unit of this instant has run. */
  readonly commits: readonly Update[];
}

export interface Schedule {
  readonly units: readonly Unit[];
  /** The units that read each region, a bit each. */
  readonly readers: ReadonlyMap<Region, number>;
}

interface Group {
  readonly clock: number;
  scope: Scope;
  updates: Clocked[];
}

/** Each has a bit of one word. */
const MAX_UNITS = 32;
/** A unit with fewer updates costs more to call than its sleep saves. */
const SMALLEST = 6;
/** Each unit has its own copy of the logic that it shares with others. Past this growth, a clock is one unit. */
const MOST_GROWTH = 2.5;

const wordsOf = ({ value, enable, offset, reset }: Update): Word[] =>
  [value, enable, offset, reset?.test, reset?.value].filter((word) => word !== undefined);

const coneOfAll = (updates: readonly Update[]): Word[] => coneOf(updates.flatMap(wordsOf));

function byInstance(updates: readonly Clocked[], scopeOf: (update: Clocked) => Scope): Group[] {
  const groups = new Map<string, Group>();
  for (const update of updates) {
    const scope = scopeOf(update);
    const key = `${update.clock} ${scope.path}`;
    if (!groups.has(key)) groups.set(key, { clock: update.clock, scope, updates: [] });
    groups.get(key)!.updates.push(update);
  }
  return [...groups.values()];
}

/** Folds small instances into their parents, raising the bar until few enough are left. */
function mergeSmall(groups: Group[]): Group[] {
  for (let least = SMALLEST; ;) {
    const homes = new Map<Clocked, Scope>();
    let moved = false;
    for (const { scope, updates } of groups) {
      const home = updates.length < least && scope.parent ? scope.parent.scope : scope;
      moved ||= home !== scope;
      for (const update of updates) homes.set(update, home);
    }
    if (moved) groups = byInstance([...homes.keys()], (update) => homes.get(update)!);
    else if (groups.length > MAX_UNITS) least = Math.ceil(least * 1.2);
    else return groups;
  }
}

const regionsIn = (cone: readonly Word[]): Set<Region> =>
  new Set(cone.flatMap(({ op, region }) => (op === "load" ? region! : [])));

/** Puts readers before writers as far as it can, so that little needs staging. A clock's units stay together. */
function ordered(
  groups: readonly Group[],
  reads: Map<Group, Set<Region>>,
  periods: readonly number[],
): Group[] {
  const left = new Set(groups.toSorted((a, b) => periods[a.clock] - periods[b.clock] || a.clock - b.clock));
  const shared = (writer: Group, reader: Group): number =>
    writer === reader ? 0 : writer.updates.filter(({ region }) => reads.get(reader)!.has(region)).length;
  const gains = new Map(groups.map((a) => [a, new Map(groups.map((b) => [b, shared(b, a) - shared(a, b)]))]));
  return groups.map(() => {
    const rivals = [...left].filter(({ clock }, _, [first]) => clock === first.clock);
    const gain = (group: Group): number =>
      rivals.reduce((sum, other) => sum + gains.get(group)!.get(other)!, 0);
    const best = rivals.reduce((a, b) => (gain(b) > gain(a) ? b : a));
    left.delete(best);
    return best;
  });
}

export function schedule(
  words: Words,
  all: readonly Clocked[],
  periods: readonly number[],
  top: Scope,
): Schedule & { staged: Map<Region, Region> } {
  let groups = mergeSmall(byInstance(all, ({ scope }) => scope));
  let cones = groups.map(({ updates }) => coneOfAll(updates));
  if (cones.reduce((sum, cone) => sum + cone.length, 0) > MOST_GROWTH * coneOfAll(all).length) {
    groups = byInstance(all, () => top);
    cones = groups.map(({ updates }) => coneOfAll(updates));
  }
  const reads = new Map(groups.map((group, index) => [group, regionsIn(cones[index])]));
  groups = ordered(groups, reads, periods);
  const readers = new Map<Region, number>();
  groups.forEach((group, bit) => {
    for (const region of reads.get(group)!) readers.set(region, (readers.get(region) ?? 0) | (1 << bit));
  });

  const staged = new Map<Region, Region>();
  const units = groups.map(({ clock, scope, updates }, bit) => {
    const commits: Update[] = [];
    const stage = (update: Update): Update[] => {
      const { region, value, enable, offset } = update;
      if ((readers.get(region) ?? 0) >>> bit <= 1) return [update];
      const copy = words.allocate(region.bits);
      if (!offset) {
        staged.set(region, copy);
        commits.push({ region, value: words.load(copy), enable: words.one });
        return [
          { ...update, region: copy, value: holding(words, value, words.load(region), words.load(copy)) },
        ];
      }
      const [place, wanted] = [words.allocate(32), words.allocate(1)];
      commits.push({
        region,
        value: words.load(copy),
        offset: words.load(place),
        enable: words.load(wanted),
      });
      return [
        { region: wanted, value: enable, enable: words.one },
        { region: place, value: offset, enable },
        { region: copy, value, enable },
      ];
    };
    return { name: `${scope.path}${clock}`, clock, updates: updates.flatMap(stage), commits };
  });
  return { units, readers, staged };
}

/** A register's next value, in which holding still is said of its staged copy. The two are equal between edges. */
function holding(words: Words, next: Word, own: Word, copy: Word, depth = 0): Word {
  if (next === own) return copy;
  if (next.op !== "select" || depth > 6) return next;
  const [yes, no] = next.args.slice(1).map((arm) => holding(words, arm, own, copy, depth + 1));
  return words.select(next.args[0], yes, no);
}
