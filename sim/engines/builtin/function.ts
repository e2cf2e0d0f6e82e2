// Compiles a block to one function. Each word is computed as late, and as deep in the branches, as its uses allow.
import type { Block, Branch, Store } from "./blocks.js";
import type { Schedule, Wakes } from "./units.js";
import { Code, type Func, I32, MULTIPLY, OP } from "./wasm.js";
import { coneOf, type Region, type Word, type Words } from "./words.js";

/** A statement in its place. */
interface Point {
  readonly statement: Branch | Store;
  /** Its place in the text of the function. */
  readonly order: number;
  readonly depth: number;
  /** The branch that it is in, and the arm of that. */
  readonly parent?: Point;
  readonly arm: number;
  readonly arms: Point[][];
  /** The words to compute and keep just before it, users first. */
  readonly kept: Word[];
}

const [CHANGED, TEMPORARY, FIRST_LOCAL] = [0, 1, 2];
/** V8 allows 50,000 locals. Words past this many are kept in memory. */
const MOST_LOCALS = 20_000;
/** An expression is cut at this depth, which bounds our recursion. */
const DEEPEST = 200;

/** V8 computes a value as late as it can, and so would hold every old and new value until the end. A store makes it catch up. */
const UNPINNED = 3;
/** An arm of a choice with this many operations of its own is worth a branch. */
const HEAVY = 6;

/** The nearest statements that hold `a` and `b` and stand in one block or in the two arms of one branch. */
function siblings(a: Point, b: Point): [Point, Point] {
  while (a.depth > b.depth) a = a.parent!;
  while (b.depth > a.depth) b = b.parent!;
  while (a.parent !== b.parent) [a, b] = [a.parent!, b.parent!];
  return [a, b];
}

/** The last point through which every way to `a` and to `b` passes. */
function dominator(first: Point, second: Point): Point {
  const [a, b] = siblings(first, second);
  return a.arm !== b.arm ? a.parent! : a.order < b.order ? a : b;
}

function mayPrecede(store: Point, use: Point): boolean {
  if (store.order >= use.order) return false;
  const [a, b] = siblings(store, use);
  return a.arm === b.arm;
}

const operandsOf = (statement: Branch | Store): Word[] =>
  "test" in statement ? [statement.test] : [statement.value, ...(statement.offset ? [statement.offset] : [])];

class FunctionWriter {
  private readonly code = new Code();
  private readonly points: Point[] = [];
  private readonly stores = new Map<Region, Point[]>();
  private readonly homes = new Map<Word, number | Region>();
  /** For each bank, the local that gathers the units to wake. */
  private readonly woken = new Map<number, number>();
  /** The operations that computing a word in the midst of an expression takes. */
  private readonly weights = new Map<Word, number>();
  private unpinned = 0;
  private locals = FIRST_LOCAL;

  constructor(
    private readonly words: Words,
    private readonly schedule: Schedule,
  ) {}

  write(name: string, block: Block): Func {
    const body = this.layOut(block);
    this.place();
    this.block(body);
    for (const [bank, local] of this.woken) {
      const word = this.schedule.awake + 4 * bank;
      this.code.constant(0).read(word).op(OP.get, local).op(OP.or).store(word);
    }
    return { name, parameters: 0, locals: this.locals, code: this.code };
  }

  private layOut(block: Block, parent?: Point, arm = 0): Point[] {
    const { readers, staged } = this.schedule;
    return block
      .statements((region) => readers.get(region)?.id ?? -1)
      .map((statement) => {
        const depth = parent ? parent.depth + 1 : 0;
        const point: Point = { statement, order: this.points.length, depth, parent, arm, arms: [], kept: [] };
        this.points.push(point);
        if ("test" in statement) {
          point.arms.push(this.layOut(statement.yes, point, 0), this.layOut(statement.no, point, 1));
        } else if (!staged.has(statement.region)) {
          if (!this.stores.has(statement.region)) this.stores.set(statement.region, []);
          this.stores.get(statement.region)!.push(point);
        }
        return point;
      });
  }

  /** The first store that may have changed what `load` reads by the time of `use`. */
  private spoiler(load: Word, use: Point): Point | undefined {
    return load.op === "load"
      ? this.stores.get(load.region!)?.find((store) => mayPrecede(store, use))
      : undefined;
  }

  /** Constants, and state that still holds its old value, are fetched anew at each use. */
  private isFree(word: Word, use: Point): boolean {
    return word.args.length === 0 && !this.spoiler(word, use);
  }

  private place(): void {
    const uses = new Map<Word, { point: Point; shared: boolean; depth: number }>();
    const use = (word: Word, point: Point, depth: number): void => {
      if (this.isFree(word, point)) return;
      const others = [uses.get(word)?.point, this.spoiler(word, point)].filter(
        (other) => other !== undefined,
      );
      uses.set(word, { point: others.reduce(dominator, point), shared: others.length > 0, depth });
    };
    for (const point of this.points) for (const word of operandsOf(point.statement)) use(word, point, 0);
    const inline: Word[] = [];
    for (const word of coneOf(uses.keys()).reverse()) {
      if (!uses.has(word)) continue;
      const { point, shared, depth } = uses.get(word)!;
      const isKept = shared || depth > DEEPEST || word.op === "product";
      (isKept ? point.kept : inline).push(word);
      for (const arg of word.args) use(arg, point, isKept ? 0 : depth + 1);
    }
    for (const word of inline.reverse())
      this.weights.set(
        word,
        word.args.reduce((sum, arg) => sum + (this.weights.get(arg) ?? 0), 1),
      );
  }

  /** Wakes some units: always, or if CHANGED is not 0. */
  private wake({ banks }: Wakes, always: boolean): void {
    const { code, woken } = this;
    for (const [bank, units] of banks) {
      if (!woken.has(bank)) woken.set(bank, this.locals++);
      code.constant(units);
      if (!always) code.constant(0).op(OP.get, CHANGED).op(OP.select);
      code.op(OP.get, woken.get(bank)).op(OP.or).op(OP.set, woken.get(bank));
      if (!always) this.pin(woken.get(bank)!);
    }
  }

  private pin(local: number): void {
    if (++this.unpinned < UNPINNED) return;
    this.unpinned = 0;
    this.code.constant(0).op(OP.get, local).store(this.words.unread.address);
  }

  private block(points: readonly Point[]): void {
    const { code } = this;
    const { readers, staged } = this.schedule;
    // CHANGED gathers the differences made by a run of stores that wake the same units.
    let gathering: Wakes | undefined;
    const flush = (): void => {
      if (gathering) this.wake(gathering, false);
      gathering = undefined;
    };
    for (const point of points) {
      const { statement } = point;
      for (const word of point.kept.toReversed()) this.keep(word, point);
      if ("test" in statement) {
        flush();
        this.branch(statement, point);
        continue;
      }
      const { region, value, offset } = statement;
      const { address, bytes } = staged.get(region) ?? region;
      const wakes = readers.get(region);
      if (offset) this.value(offset, point);
      else code.constant(0);
      this.value(value, point);
      if (wakes && offset) {
        this.wake(wakes, true);
      } else if (wakes) {
        if (wakes !== gathering) flush();
        code.op(OP.tee, TEMPORARY).op(OP.get, TEMPORARY).read(address).op(OP.xor);
        if (gathering) code.op(OP.get, CHANGED).op(OP.or);
        code.op(OP.set, CHANGED);
        if (gathering) this.pin(CHANGED);
        gathering = wakes;
      }
      code.store(address, bytes);
    }
    flush();
  }

  private branch({ test }: Branch, point: Point): void {
    const { code } = this;
    const [yes, no] = point.arms;
    this.value(test, point);
    if (yes.length === 0) code.op(OP.eqz);
    code.open(OP.if);
    this.block(yes);
    if (yes.length > 0 && no.length > 0) code.op(OP.else);
    this.block(no);
    code.op(OP.end);
  }

  private keep(word: Word, point: Point): void {
    const home = this.locals < MOST_LOCALS ? this.locals++ : this.words.allocate(32);
    if (typeof home !== "number") this.code.constant(0);
    this.compute(word, point);
    if (typeof home === "number") this.code.op(OP.set, home);
    else this.code.store(home.address);
    this.homes.set(word, home);
  }

  private value(word: Word, point: Point): void {
    const home = this.homes.get(word);
    if (home === undefined || this.isFree(word, point)) this.compute(word, point);
    else if (typeof home === "number") this.code.op(OP.get, home);
    else this.code.read(home.address);
  }

  private compute({ op, args, value, region }: Word, point: Point): void {
    const { code } = this;
    const push = (word: Word): Code => (this.value(word, point), code);
    if (op === "const") {
      code.constant(value!);
    } else if (op === "load" || op === "limb") {
      (op === "load" && args.length > 0 ? push(args[0]) : code.constant(0)).load(
        region!.address,
        region!.bytes,
      );
    } else if (op === "select" && [args[1], args[2]].some((arm) => this.weights.get(arm)! >= HEAVY)) {
      push(args[0]).op(OP.if, I32);
      push(args[1]).op(OP.else);
      push(args[2]).op(OP.end);
    } else if (op === "select") {
      [args[1], args[2], args[0]].forEach(push);
      code.op(OP.select);
    } else if (op === "mulHigh") {
      for (const arg of args) push(arg).op(OP.widen);
      code.op(OP.mul64).op(OP.const64, 32).op(OP.shr64).op(OP.narrow);
    } else if (op === "product") {
      args.forEach((arg, index) => {
        code.constant(4 * index);
        push(arg).store(region!.address);
      });
      code
        .constant(region!.address)
        .constant(args.length / 2)
        .op(OP.call, MULTIPLY);
    } else {
      args.forEach(push);
      code.op(OP[op]);
    }
  }
}

/** The function also wakes the readers of each region that it changes. */
export const compileBlock = (words: Words, name: string, block: Block, schedule: Schedule): Func =>
  new FunctionWriter(words, schedule).write(name, block);
