// What a circuit means, in whole numbers. It shares no code with the language or the engines.
import type { Circuit, Expression, Statement, Type } from "./circuit.js";

const wrapped = (number: bigint, { width, signed }: Type): bigint =>
  signed ? BigInt.asIntN(width, number) : BigInt.asUintN(width, number);
const bitsOf = (number: bigint, { width }: Type): bigint => BigInt.asUintN(width, number);

export class Evaluator {
  private readonly signals = new Map<string, bigint>();
  private readonly memories = new Map<string, bigint[]>();

  /** `pins` holds the sources and the resets. The caller changes them. */
  constructor(
    private readonly circuit: Circuit,
    private readonly pins: ReadonlyMap<string, bigint>,
  ) {
    for (const { registers, memories } of circuit.domains) {
      for (const { name, init = 0n } of registers) this.signals.set(name, init);
      for (const { name, depth, init } of memories) {
        this.memories.set(
          name,
          Array.from({ length: depth }, (_, address) => init[address] ?? 0n),
        );
      }
    }
  }

  /** The bits of each output. */
  outputs(): bigint[] {
    this.settle();
    return this.circuit.outputs.map((output) => bitsOf(this.number(output), output));
  }

  /** The clocks of these domains rise together. */
  edge(rising: readonly string[]): void {
    this.settle();
    const changes: (() => unknown)[] = [];
    for (const { name, body, registers, startsUnknown } of this.circuit.domains) {
      if (!rising.includes(name)) continue;
      const isReset = this.pins.get(`${name}_rst`) === 1n;
      if (!(isReset && startsUnknown)) changes.push(...this.run(body));
      for (const { name, reset } of registers) {
        if (isReset && reset !== undefined) changes.push(() => this.signals.set(name, reset));
      }
    }
    for (const change of changes) change();
  }

  private settle(): void {
    for (const { name, fallback, body } of this.circuit.domains.flatMap(({ wires }) => wires)) {
      this.signals.set(name, this.number(fallback));
      for (const change of this.run(body)) change();
    }
  }

  private run(body: readonly Statement[]): (() => unknown)[] {
    return body.flatMap((statement) => {
      if (statement.kind === "choice") {
        const wanted = statement.subject ? this.number(statement.subject) : 1n;
        const arm = statement.arms.find(({ tests }) => tests.some((test) => this.number(test) === wanted));
        return this.run(arm?.body ?? statement.otherwise);
      }
      const value = this.number(statement.value);
      if (statement.kind === "set") return () => this.signals.set(statement.name, value);
      const [words, address] = [this.memories.get(statement.name)!, Number(this.number(statement.address))];
      return address < words.length ? () => (words[address] = value) : [];
    });
  }

  private number(expression: Expression): bigint {
    const exact = this.exact(expression);
    const result = wrapped(BigInt(exact), expression);
    if (["plus", "times", "minus", "extend", "toSigned"].includes(expression.op) && result !== exact)
      throw new Error(`${expression.op} must lose nothing, but ${exact} became ${result}`);
    return result;
  }

  /** The result before it is wrapped to its type. */
  private exact({ op, args, name, value, width }: Expression): bigint | boolean {
    const numbers = args.map((arg) => this.number(arg));
    const [a, b, c] = numbers;
    const joined = (parts: readonly number[]): bigint =>
      parts.reduce((all, at) => all * 2n ** BigInt(args[at].width) + bitsOf(numbers[at], args[at]), 0n);
    const ones = (): number => bitsOf(a, args[0]).toString(2).replaceAll("0", "").length;
    const scale = (): bigint => 2n ** (b < width ? b : BigInt(width));
    // prettier-ignore
    switch (op) {
      case "input": return this.pins.get(name!)!;
      case "signal": return this.signals.get(name!)!;
      case "constant": case "literal": return value!;
      case "read": return this.memories.get(name!)![Number(a)] ?? 0n;
      case "not": return -1n - a;
      case "neg": return -a;
      case "any": return a !== 0n;
      case "all": return ones() === args[0].width;
      case "parity": return ones() % 2 === 1;
      case "asSigned": case "asUnsigned": case "toSigned": case "truncate": case "extend": return a;
      case "and": return a & b;
      case "or": return a | b;
      case "xor": return a ^ b;
      case "add": case "plus": return a + b;
      case "sub": case "minus": return a - b;
      case "mul": case "times": return a * b;
      case "shl": return a * scale();
      case "shr": return (a < 0n ? a - scale() + 1n : a) / scale();
      case "eq": return a === b;
      case "ne": return a !== b;
      case "lt": return a < b;
      case "le": return a <= b;
      case "gt": return a > b;
      case "ge": return a >= b;
      case "mux": return a ? b : c;
      case "pick": return numbers[1 + Number(a)];
      case "cat": return joined([...args.keys()]);
      case "repeat": return joined(new Array<number>(width / args[0].width).fill(0));
      case "slice": return a >> value!;
      case "allOf": return numbers.every(Boolean);
      case "anyOf": return numbers.some(Boolean);
    }
  }
}
