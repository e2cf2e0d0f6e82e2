// Draws random circuits. Widths and values lean to where simulators change their ways: word edges and extremes.
import type { Random } from "../../sim/testbench/random.js";
import {
  type Circuit,
  CLOCKS,
  COMPARISONS,
  type Domain,
  type Expression,
  type Memory,
  type Register,
  SOURCES,
  type Statement,
  type Type,
  WIDEST,
} from "./circuit.js";

const EDGES = [1, 2, 8, 16, 31, 32, 33, 63, 64, 65, 96, 127, 128, 129, 130];
const unsigned = (width: number): Type => ({ width, signed: false });
const BIT = unsigned(1);
const addressOf = ({ depth }: Memory): Type => unsigned(Math.max(1, Math.ceil(Math.log2(depth))));

const oneOf = <T>(random: Random, options: readonly T[]): T => options[random.below(options.length)];
const several = <T>(count: number, make: (index: number) => T): T[] =>
  Array.from({ length: count }, (_, index) => make(index));

export function randomNumber(random: Random, { width, signed }: Type): bigint {
  const power = 1n << BigInt(random.chance(0.5) ? oneOf(random, EDGES) - 1 : random.below(width));
  const extremes = [0n, 1n, -1n, power, power - 1n, -power, BigInt(random.below(140))];
  const bits = random.chance(0.5) ? random.bits(width) : oneOf(random, extremes);
  return signed ? BigInt.asIntN(width, bits) : BigInt.asUintN(width, bits);
}

function randomType(random: Random): Type {
  const width = oneOf(random, [1, 1 + random.below(12), oneOf(random, EDGES), 1 + random.below(WIDEST)]);
  return { width, signed: random.chance(width === 1 ? 0.1 : 0.45) };
}

/** Makes expressions and statements from the signals and memories that it has been given. */
class Scope {
  readonly signals: (Type & { name: string })[] = [];
  readonly memories: Memory[] = [];
  /** Used again now and then, since the emitter treats shared expressions in its own way. */
  private readonly made: Expression[] = [];

  constructor(private readonly random: Random) {}

  expression({ width, signed }: Type, depth: number): Expression {
    const { random } = this;
    const type = { width, signed };
    if (depth === 0) return this.leaf(type);
    const earlier = this.made.findLast((other) => other.width === width && other.signed === signed);
    if (earlier && random.chance(0.08)) return earlier;
    this.made.push(oneOf(random, this.makers(type, depth))());
    return this.made.at(-1)!;
  }

  /** A block may set a signal outright only before anything else in it does. */
  block(targets: readonly (Register | Memory)[], depth: number): Statement[] {
    const actions = targets.filter(() => this.random.chance(0.5)).map((target) => this.action(target));
    return [...actions, ...several(depth && this.random.below(2), () => this.choice(targets, depth))];
  }

  action(target: Register | Memory): Statement {
    const { name } = target;
    if (!("depth" in target))
      return { kind: "set", name, value: this.expression(target, this.random.below(3)) };
    const [address, value] = [addressOf(target), unsigned(target.width)].map((to) => this.expression(to, 1));
    return { kind: "write", name, address, value };
  }

  choice(targets: readonly (Register | Memory)[], depth: number): Statement {
    const { random } = this;
    const body = (): Statement[] => this.block(targets, depth - 1);
    const otherwise = random.chance(0.5) ? body() : [];
    const count = 1 + random.below(3);
    if (random.chance(0.65)) {
      const arms = several(count, () => ({ tests: [this.expression(BIT, random.below(3))], body: body() }));
      return { kind: "choice", arms, otherwise };
    }
    const type = random.chance(0.8)
      ? { ...randomType(random), width: 1 + random.below(3) }
      : randomType(random);
    const values = [...new Set(several(2 * count, () => randomNumber(random, type)))];
    const arms = several(Math.min(count, values.length), (arm) => ({
      tests: values
        .filter((_, index) => index % count === arm)
        .map((value): Expression => ({ ...type, op: "literal", args: [], value })),
      body: body(),
    }));
    return { kind: "choice", subject: this.expression(type, random.below(2)), arms, otherwise };
  }

  private leaf(type: Type): Expression {
    const { random, signals, memories } = this;
    if (random.chance(0.1)) return { ...type, op: "constant", args: [], value: randomNumber(random, type) };
    if (memories.length > 0 && random.chance(0.15)) return fitted(this.read(oneOf(random, memories)), type);
    if (signals.length === 0 || random.chance(0.4))
      return { ...type, op: "input", args: [], name: oneOf(random, SOURCES) };
    const { name, width, signed } = oneOf(random, signals);
    return fitted({ op: "signal", args: [], name, width, signed }, type);
  }

  read(memory: Memory): Expression {
    const args = [this.expression(addressOf(memory), this.random.below(2))];
    return { ...unsigned(memory.width), op: "read", args, name: memory.name };
  }

  /** The ways to make a value of this type. */
  private makers(type: Type, depth: number): (() => Expression)[] {
    const { random } = this;
    const { width, signed } = type;
    const make = (op: Expression["op"], ...args: Expression[]): Expression => ({ ...type, op, args });
    const sub = (of = type): Expression => this.expression(of, random.chance(0.6) ? depth - 1 : 0);
    const operand = (of = type): Expression =>
      random.chance(0.2) ? { ...of, op: "literal", args: [], value: randomNumber(random, of) } : sub(of);
    const upTo = (most: number): number => 1 + random.below(most);
    const wider = width + random.below(WIDEST - width + 1);
    const part = upTo(width - 1);
    const growing = (op: "plus" | "minus", signed: boolean): Expression => {
      const widths = random.chance(0.5) ? [width - 1, part] : [part, width - 1];
      return make(op, ...widths.map((width) => sub({ width, signed })));
    };
    const amount = (): Expression =>
      random.chance(0.3)
        ? { ...unsigned(8), op: "literal", args: [], value: BigInt(random.below(width + 3)) }
        : sub(unsigned(random.chance(0.7) ? upTo(8) : randomType(random).width));
    const wrapping = (): Expression =>
      make(
        oneOf(random, ["add", "sub", "mul"]),
        sub(),
        operand({ signed, width: oneOf(random, [width, part]) }),
      );
    const bitwise = (): Expression => make(oneOf(random, ["and", "or", "xor"]), sub(), operand());
    const shift = (): Expression => make(oneOf(random, ["shl", "shr"]), sub(), amount());
    const compare = (): Expression => {
      const left = randomType(random);
      const right = random.chance(0.6) ? operand(left) : sub({ ...left, width: randomType(random).width });
      return make(oneOf(random, COMPARISONS), sub(left), right);
    };
    const always = [
      ...[wrapping, wrapping, bitwise, bitwise, shift, shift],
      () => make(oneOf(random, ["not", "neg"]), sub()),
      () => make("mux", sub(BIT), ...(random.chance(0.5) ? [sub(), operand()] : [operand(), sub()])),
      () => make("pick", sub(unsigned(2)), sub(), operand(), operand(), operand()),
      () => make(signed ? "asSigned" : "asUnsigned", sub({ width, signed: !signed })),
      () => make("extend", sub({ width: upTo(width), signed })),
      () => make("truncate", sub({ width: wider, signed })),
    ];
    const anySign = (width: number): Expression => sub({ width, signed: random.chance(0.5) });
    const divisors = several(width, (index) => index + 1).filter((size) => width % size === 0);
    const ifUnsigned = [
      () => ({ ...make("slice", anySign(wider)), value: BigInt(random.below(wider - width + 1)) }),
      () => make("repeat", anySign(oneOf(random, divisors))),
    ];
    const ifWide = [
      () => growing("plus", signed),
      () => make("times", sub({ width: part, signed }), sub({ width: width - part, signed })),
      ...(signed
        ? [() => growing("minus", random.chance(0.5)), () => make("toSigned", sub(unsigned(width - 1)))]
        : [() => make("cat", anySign(part), anySign(width - part))]),
    ];
    const ifCondition = [
      ...several(12, () => compare),
      ...several(3, () => () => make(oneOf(random, ["any", "all", "parity"]), sub(randomType(random)))),
      () => make(oneOf(random, ["allOf", "anyOf"]), ...several(upTo(3), () => sub())),
    ];
    return [...always, ...(signed ? [] : ifUnsigned), ...(width > 1 ? ifWide : signed ? [] : ifCondition)];
  }
}

function fitted(value: Expression, { width, signed }: Type): Expression {
  if (value.width !== width)
    value = { op: value.width < width ? "extend" : "truncate", args: [value], width, signed: value.signed };
  if (value.signed === signed) return value;
  return { op: signed ? "asSigned" : "asUnsigned", args: [value], width, signed };
}

export function randomExpressions(random: Random, count: number): Circuit {
  const scope = new Scope(random);
  return {
    domains: [],
    outputs: several(count, () => scope.expression(randomType(random), 1 + random.below(4))),
  };
}

export function randomMachine(random: Random): Circuit {
  const startsUnknown = random.chance(0.5);
  const register = (name: string, type = randomType(random)): Register => ({
    ...type,
    name,
    reset: startsUnknown || random.chance(0.5) ? randomNumber(random, type) : undefined,
    init: startsUnknown ? undefined : randomNumber(random, type),
  });
  const parts = CLOCKS.slice(random.below(2)).map((name) => {
    const scope = new Scope(random);
    const registers = several(1 + random.below(3), (index) => register(`${name}_r${index}`));
    const memories = several(random.below(3), (index): Memory => {
      const [{ width }, depth] = [randomType(random), oneOf(random, [1, 2, 3, 4, 4, 6, 8])];
      const init = several(random.below(depth + 1), () => randomNumber(random, unsigned(width)));
      return { name: `${name}_m${index}`, width, depth, init };
    });
    const crossing = { ...register(`${name}_crossing`), crosses: true };
    scope.signals.push(...registers, crossing);
    scope.memories.push(...memories);
    return { name, scope, registers, memories, crossing };
  });
  const domains = parts.map(({ name, scope, registers, memories, crossing }, index): Domain => {
    const wires = several(random.below(3), (index) => {
      const wire = { ...randomType(random), name: `${name}_w${index}` };
      const made = { name: wire.name, fallback: scope.expression(wire, 1), body: [scope.choice([wire], 2)] };
      scope.signals.push(wire);
      return made;
    });
    const ports = memories.map((memory) => register(`${memory.name}_word`, unsigned(memory.width)));
    const body: Statement[] = [
      parts.at(index - 1)!.scope.action(crossing),
      ...ports.map(({ name }, at): Statement => ({ kind: "set", name, value: scope.read(memories[at]) })),
      ...registers.map((target) => scope.action(target)),
      ...several(2, () => scope.choice([...registers, ...memories], 2)),
    ];
    scope.signals.push(...ports);
    return { name, startsUnknown, registers: [...registers, crossing, ...ports], memories, wires, body };
  });
  const outputs = parts.flatMap(({ scope }) =>
    scope.signals.map(({ name, width, signed }): Expression => ({
      op: "signal",
      args: [],
      name,
      width,
      signed,
    })),
  );
  return { domains, outputs };
}
