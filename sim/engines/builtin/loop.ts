// The function that moves time: it finds the next rising edges and calls the units that are awake.
import { type Schedule, type Unit, VECTOR_BYTES } from "./units.js";
import { Code, FIRST_FUNCTION, type Func, OP } from "./wasm.js";

/** Byte addresses. Times are 64 bits; `clocks` has each clock's next edge and then its period. */
export interface LoopState {
  readonly now: number;
  readonly clocks: number;
  readonly rose: number;
  readonly failure: number;
}

/** The places of a unit's functions in the module's list. */
export type UnitCalls = ReadonlyMap<Unit, { readonly update: number; readonly commit?: number }>;

/** RAN is the first of a local for each bank. */
const [CLOCKS, EDGES, INSTANTS, VISITED, ROSE, RAN] = [0, 1, 2, 3, 4, 5];
/** As a signed constant is written. */
const MINUS_ONE = 0x7f;

/**
 * `advance(clocks, edges, instants, visited)`, as `Machine` describes it. The edges of a clock whose units all sleep
 * are passed over, unless it is among `visited`, which must include `clocks`.
 */
export function compileLoop(
  state: LoopState,
  clockCount: number,
  { banks, awake }: Schedule,
  calls: UnitCalls,
): Func {
  const code = new Code();
  const [NOW, SOONEST, NEXT] = [0, 1, 2].map((index) => RAN + banks.length + index);
  const clocks = Array.from({ length: clockCount }, (_, clock) => ({
    bit: 1 << clock,
    next: state.clocks + 16 * clock,
    period: state.clocks + 16 * clock + 8,
    own: banks.flatMap((bank, index) =>
      bank.clock === clock ? { ...bank, ran: RAN + index, word: awake + 4 * index } : [],
    ),
  }));
  const when = (body: () => void): void => {
    code.open(OP.if);
    body();
    code.op(OP.end);
  };
  const whenAny = (local: number, bits: number, body: () => void): void => {
    code.op(OP.get, local).constant(bits).op(OP.and);
    when(body);
  };
  const call = (ran: number, bit: number, place: number): void =>
    whenAny(ran, 1 << bit, () => code.op(OP.call, FIRST_FUNCTION + place));

  code.read(state.now, 8).op(OP.set, NOW).open(OP.loop);
  code.op(OP.const64, MINUS_ONE).op(OP.set, SOONEST);
  for (const { bit, next, period, own } of clocks) {
    code.op(OP.get, VISITED).constant(bit).op(OP.and);
    for (const { word } of own) code.read(word).op(OP.or);
    when(() => {
      code.read(next, 8).op(OP.tee, NEXT).op(OP.get, NOW).op(OP.le64);
      when(() => {
        // It has slept past some edges. Its next is a period after the last of those.
        code.constant(0).op(OP.get, NOW).read(period, 8).op(OP.add64);
        code.op(OP.get, NOW).op(OP.get, NEXT).op(OP.sub64).read(period, 8).op(OP.rem64);
        code.op(OP.sub64).op(OP.tee, NEXT).store(next, 8);
      });
      code.op(OP.get, NEXT).op(OP.get, SOONEST).op(OP.get, NEXT).op(OP.get, SOONEST).op(OP.lt64);
      code.op(OP.select).op(OP.set, SOONEST);
    });
  }
  code.op(OP.get, SOONEST).op(OP.set, NOW).constant(0).op(OP.set, ROSE);

  // Every rising clock notes who is awake before any runs: what wakes a unit now is for its next edge.
  for (const { bit, next, period, own } of clocks) {
    code.read(next, 8).op(OP.get, NOW).op(OP.eq64);
    when(() => {
      code.constant(0).op(OP.get, NOW).read(period, 8).op(OP.add64).store(next, 8);
      code.op(OP.get, ROSE).constant(bit).op(OP.or).op(OP.set, ROSE);
      for (const { word, ran } of own) code.read(word).op(OP.set, ran).constant(0).constant(0).store(word);
    });
  }
  const running = [...new Set(banks.map(({ clock }) => clocks[clock]))];
  for (const { bit, own } of running) {
    whenAny(ROSE, bit, () => {
      for (const { units, ran } of own)
        whenAny(ran, -1, () => units.forEach((unit, index) => call(ran, index, calls.get(unit)!.update)));
    });
  }
  for (const { bit, own } of running) {
    whenAny(ROSE, bit, () => {
      for (const { units, copies, ran } of own) {
        for (const { units: owners, from, to, bytes } of copies) {
          whenAny(ran, owners, () => {
            for (let at = 0; at < bytes; at += VECTOR_BYTES) code.copyVector(from + at, to + at);
          });
        }
        units.forEach((unit, index) => unit.commits.length > 0 && call(ran, index, calls.get(unit)!.commit!));
      }
    });
  }

  code.op(OP.get, EDGES).op(OP.get, ROSE).op(OP.get, CLOCKS).op(OP.and).constant(0).op(OP.ne).op(OP.sub);
  code.op(OP.tee, EDGES).open(OP.if);
  code.op(OP.get, INSTANTS).constant(1).op(OP.sub).op(OP.tee, INSTANTS).open(OP.if);
  code.read(state.failure).op(OP.eqz).op(OP.brIf, 2).op(OP.end).op(OP.end).op(OP.end);

  code.constant(0).op(OP.get, NOW).store(state.now, 8);
  code.constant(0).op(OP.get, ROSE).store(state.rose);
  return {
    name: "advance",
    parameters: 4,
    locals: 1 + banks.length,
    longLocals: 3,
    code: code.op(OP.get, EDGES),
  };
}
