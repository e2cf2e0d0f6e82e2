// The function that moves time: it finds the next rising edges and calls the units that are awake.
import { Code, FIRST_FUNCTION, type Func, OP } from "./wasm.js";

/** Byte addresses. Times are 64 bits; `clocks` has each clock's next edge and then its period. */
export interface LoopState {
  readonly now: number;
  readonly clocks: number;
  readonly awake: number;
  readonly rose: number;
  readonly failure: number;
}

/** A unit's clock, and the places of its functions in the module's list. */
export interface UnitCalls {
  readonly clock: number;
  readonly update: number;
  readonly commit?: number;
}

const [CLOCKS, EDGES, INSTANTS, AWAKE, ROSE, RAN, NOW, NEXT] = [0, 1, 2, 3, 4, 5, 6, 7];

/** `advance(clocks, edges, instants)`, as `Machine` describes it. */
export function compileLoop(state: LoopState, clockCount: number, units: readonly UnitCalls[]): Func {
  const code = new Code();
  const clocks = Array.from({ length: clockCount }, (_, clock) => clock);
  const nextOf = (clock: number): number => state.clocks + 16 * clock;
  const unitsOf = (wanted: (unit: UnitCalls) => boolean): number =>
    units.reduce((bits, unit, bit) => (wanted(unit) ? bits | (1 << bit) : bits), 0);
  const whenAny = (local: number, bits: number, body: () => void): void => {
    code.op(OP.get, local).constant(bits).op(OP.and).open(OP.if);
    body();
    code.op(OP.end);
  };
  const call = (place: number): void =>
    void code
      .op(OP.call, FIRST_FUNCTION + place)
      .op(OP.get, AWAKE)
      .op(OP.or)
      .op(OP.set, AWAKE);

  code.constant(0).load(state.awake).op(OP.set, AWAKE).open(OP.loop);
  for (const clock of clocks) {
    code.constant(0).load(nextOf(clock), 8);
    if (clock)
      code.op(OP.tee, NEXT).op(OP.get, NOW).op(OP.get, NEXT).op(OP.get, NOW).op(OP.lt64).op(OP.select);
    code.op(OP.set, NOW);
  }
  code.constant(0).op(OP.tee, ROSE).op(OP.set, RAN);
  // Clocks go in the order of their units.
  for (const clock of new Set([...units.map((unit) => unit.clock), ...clocks])) {
    const own = unitsOf((unit) => unit.clock === clock);
    code.constant(0).load(nextOf(clock), 8).op(OP.get, NOW).op(OP.eq64).open(OP.if);
    code.constant(0).op(OP.get, NOW).constant(8).load(nextOf(clock), 8).op(OP.add64).store(nextOf(clock), 8);
    code
      .op(OP.get, ROSE)
      .constant(1 << clock)
      .op(OP.or)
      .op(OP.set, ROSE);
    whenAny(AWAKE, own, () => {
      code.op(OP.get, AWAKE).constant(own).op(OP.and).op(OP.get, RAN).op(OP.or).op(OP.set, RAN);
      code.op(OP.get, AWAKE).constant(~own).op(OP.and).op(OP.set, AWAKE);
      units.forEach((unit, bit) => unit.clock === clock && whenAny(RAN, 1 << bit, () => call(unit.update)));
    });
    code.op(OP.end);
  }
  for (const clock of clocks) {
    const committing = unitsOf((unit) => unit.clock === clock && unit.commit !== undefined);
    if (!committing) continue;
    whenAny(RAN, committing, () =>
      units.forEach(
        ({ commit }, bit) => (committing >>> bit) & 1 && whenAny(RAN, 1 << bit, () => call(commit!)),
      ),
    );
  }
  code.op(OP.get, EDGES).op(OP.get, ROSE).op(OP.get, CLOCKS).op(OP.and).constant(0).op(OP.ne).op(OP.sub);
  code.op(OP.tee, EDGES).open(OP.if);
  code.op(OP.get, INSTANTS).constant(1).op(OP.sub).op(OP.tee, INSTANTS).open(OP.if);
  code.constant(0).load(state.failure).op(OP.eqz).op(OP.brIf, 2).op(OP.end).op(OP.end).op(OP.end);

  code.constant(0).op(OP.get, NOW).store(state.now, 8);
  code.constant(0).op(OP.get, AWAKE).store(state.awake);
  code.constant(0).op(OP.get, ROSE).store(state.rose);
  return { name: "advance", parameters: 3, locals: 3, longLocals: 2, code: code.op(OP.get, EDGES) };
}
