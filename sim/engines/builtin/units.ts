// Groups updates into units that sleep: a unit runs at an edge only if something that it reads has changed since it
// last ran. Units run one after another and store in place, so what a later one reads is staged and copied after.
import type { Scope } from "../plan.js";
import type { Clocked, Update } from "./circuit.js";
import { coneOf, type Region, type Word, type Words } from "./words.js";

export interface Unit {
  readonly name: string;
  readonly updates: readonly Update[];
  /** The writes to memories that wait until every unit of this instant has run. */
  readonly commits: readonly Update[];
}

/** The staged registers of some units of a bank, a bit each. They lie end to end, in whole vectors. */
export interface Copy {
  readonly units: number;
  readonly from: number;
  readonly to: number;
  readonly bytes: number;
}

/** Up to 32 units of one clock. One word of memory says which are awake. */
export interface Bank {
  readonly clock: number;
  readonly units: readonly Unit[];
  readonly copies: readonly Copy[];
}

/** Some units. Equal sets are one object, and `id` numbers them. */
export interface Wakes {
  readonly id: number;
  readonly banks: readonly (readonly [bank: number, units: number])[];
}

export interface Schedule {
  /** In the order in which they run. */
  readonly banks: readonly Bank[];
  /** The address of the first bank's word. */
  readonly awake: number;
  readonly readers: ReadonlyMap<Region, Wakes>;
  /** Where the next value of a staged register is stored. Between edges the two are equal. */
  readonly staged: ReadonlyMap<Region, Region>;
}

interface Group {
  readonly clock: number;
  readonly scope: Scope;
  readonly updates: Clocked[];
}

export const VECTOR_BYTES = 16;
const BANK_UNITS = 32;
/** A unit with fewer updates costs more to call than its sleep saves. */
const SMALLEST = 3;
/** Each unit has its own copy of the logic that it shares with others. Past this growth, units are made larger. */
const MOST_GROWTH = 2;
/** Fewer staged registers are quicker to copy than to ask about. */
const SMALLEST_COPY = 24;

const wordsOf = ({ value, enable, offset, reset }: Update): Word[] =>
  [value, enable, offset, reset?.test, reset?.value].filter((word) => word !== undefined);

const coneOfAll = (updates: readonly Update[]): Word[] => coneOf(updates.flatMap(wordsOf));

function listIn<K, V>(lists: Map<K, V[]>, key: K): V[] {
  if (!lists.has(key)) lists.set(key, []);
  return lists.get(key)!;
}

/** A group for each clock of each instance. One of fewer than `least` updates joins its parent. */
function byInstance(updates: readonly Clocked[], scopes: readonly Scope[], least: number): Group[] {
  const homes = new Map<Scope, Clocked[]>();
  for (const update of updates) listIn(homes, update.scope).push(update);
  return scopes.toReversed().flatMap((scope) => {
    const clocks = new Map<number, Clocked[]>();
    for (const update of listIn(homes, scope)) listIn(clocks, update.clock).push(update);
    return [...clocks].flatMap(([clock, updates]) => {
      if (updates.length >= least || !scope.parent) return { clock, scope, updates };
      for (const update of updates) listIn(homes, scope.parent.scope).push(update);
      return [];
    });
  });
}

/** The groups, and the groups that read each region. */
function partition(updates: readonly Clocked[], scopes: readonly Scope[]): [Group[], Map<Region, Group[]>] {
  const most = MOST_GROWTH * coneOfAll(updates).length;
  for (let least = SMALLEST; ; least *= 4) {
    const groups = byInstance(updates, scopes, least);
    const readers = new Map<Region, Group[]>();
    let size = 0;
    const fits = groups.every((group) => {
      for (const { op, args, region } of coneOfAll(group.updates)) {
        size += Math.min(args.length, 1);
        if (op === "load" && listIn(readers, region!).at(-1) !== group) readers.get(region!)!.push(group);
      }
      return size <= most || least > updates.length;
    });
    if (fits) return [groups, readers];
  }
}

/** Puts one clock's readers before its writers as far as it can, so that little needs staging. */
function ordered(groups: readonly Group[], readers: ReadonlyMap<Region, Group[]>): Group[] {
  const gains = new Map(groups.map((group) => [group, 0]));
  const ties = new Map<Group, [other: Group, gain: number][]>();
  const tie = (group: Group, other: Group, gain: number): void => {
    gains.set(group, gains.get(group)! + gain);
    listIn(ties, other).push([group, gain]);
  };
  for (const writer of groups) {
    for (const { region, offset } of writer.updates) {
      for (const reader of readers.get(region) ?? []) {
        if (!gains.has(reader)) continue;
        tie(reader, writer, offset ? 8 : 1);
        tie(writer, reader, offset ? -8 : -1);
      }
    }
  }
  return groups.map(() => {
    let [best, most] = [groups[0], -Infinity];
    gains.forEach((gain, group) => void (gain > most && ([best, most] = [group, gain])));
    gains.delete(best);
    for (const [other, gain] of listIn(ties, best))
      if (gains.has(other)) gains.set(other, gains.get(other)! - gain);
    return best;
  });
}

/** `places` counts 32 to a bank. */
function wakesOf(readers: Map<Region, Group[]>, places: Map<Group, number>): Map<Region, Wakes> {
  const known = new Map<string, Wakes>();
  const wakes = new Map<Region, Wakes>();
  readers.forEach((groups, region) => {
    const own = groups.map((group) => places.get(group)!);
    const key = own.join();
    if (!known.has(key)) {
      const banks = new Map<number, number>();
      for (const place of own) banks.set(place >> 5, (banks.get(place >> 5) ?? 0) | (1 << place));
      known.set(key, { id: known.size, banks: [...banks] });
    }
    wakes.set(region, known.get(key)!);
  });
  return wakes;
}

/** A write to a memory as notes of what to write, and the later write that follows those. */
function postponed(words: Words, { region, value, enable, offset }: Update): [Update[], Update] {
  const [copy, place, wanted] = [region.bits, 32, 1].map((bits) => words.allocate(bits));
  const notes = [
    { region: wanted, value: enable, enable: words.one },
    { region: place, value: offset!, enable },
    { region: copy, value, enable },
  ];
  return [notes, { region, value: words.load(copy), offset: words.load(place), enable: words.load(wanted) }];
}

/** Moves the registers that each unit stages next to each other, and gives each its place in `staged`. */
function copiesOf(words: Words, registers: readonly Region[][], staged: Map<Region, Region>): Copy[] {
  const copies: Copy[] = [];
  let [units, run] = [0, [] as Region[]];
  registers.forEach((own, bit) => {
    if (own.length > 0) [units, run] = [units | (1 << bit), run.concat(own)];
    if (run.length < (bit === registers.length - 1 ? 1 : SMALLEST_COPY)) return;
    words.align(VECTOR_BYTES);
    const to = words.size;
    for (const region of run) words.move(region);
    words.align(VECTOR_BYTES);
    const from = words.size;
    for (const region of run) staged.set(region, words.allocate(region.bits));
    words.align(VECTOR_BYTES);
    copies.push({ units, from, to, bytes: from - to });
    [units, run] = [0, []];
  });
  return copies;
}

export function schedule(words: Words, all: readonly Clocked[], scopes: readonly Scope[]): Schedule {
  const [groups, readers] = partition(all, scopes);
  const clocks = new Map<number, Group[]>();
  for (const group of groups) listIn(clocks, group.clock).push(group);
  const shelves = [...clocks.values()].flatMap((own) => {
    const order = ordered(own, readers);
    const length = Math.ceil(order.length / BANK_UNITS);
    return Array.from({ length }, (_, bank) => order.slice(BANK_UNITS * bank, BANK_UNITS * (bank + 1)));
  });
  const places = new Map(
    shelves.flatMap((shelf, bank) => shelf.map((group, bit) => [group, BANK_UNITS * bank + bit] as const)),
  );

  const staged = new Map<Region, Region>();
  const banks = shelves.map((shelf) => {
    const registers = shelf.map((): Region[] => []);
    const units = shelf.map((group, bit) => {
      const commits: Update[] = [];
      const updates = group.updates.flatMap((update): Update | Update[] => {
        if (!readers.get(update.region)?.some((reader) => places.get(reader)! > places.get(group)!))
          return update;
        if (!update.offset) {
          registers[bit].push(update.region);
          return update;
        }
        const [notes, write] = postponed(words, update);
        commits.push(write);
        return notes;
      });
      return { name: `${group.scope.path}${group.clock}`, updates, commits };
    });
    return { clock: shelf[0].clock, units, copies: copiesOf(words, registers, staged) };
  });
  const awake = words.allocate(32, banks.length).address;
  return { banks, awake, readers: wakesOf(readers, places), staged };
}
