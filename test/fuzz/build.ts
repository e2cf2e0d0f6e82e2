// Writes random circuits in the language, as a user would.
import * as hdl from "../../hdl/core/index.js";
import type { Builder, Module, Operand, Ram, Signal, Value } from "../../hdl/core/index.js";
import {
  type Circuit,
  type Expression,
  expressionsOf,
  SOURCES,
  type Statement,
  type Type,
  typeName,
  WIDEST,
} from "./circuit.js";

const shapeOf = ({ width, signed }: Type): number | hdl.Scalar => (signed ? hdl.signed(width) : width);
const portOf = (input: Expression): string => `${input.name}_${typeName(input)}`;
const outputsOf = ({ outputs }: Circuit, prefix: string): [string, hdl.Port][] =>
  outputs.map((type, index) => [`${prefix}out_${index}`, hdl.output(shapeOf(type))]);

/** The language refuses a constant address like this. */
const isPastEnd = (address: Value, depth: number): boolean => (address.node.value ?? 0) >= depth;

class Writer {
  private readonly values = new Map<Expression, Value>();
  private readonly memories = new Map<string, { ram: Ram; depth: number }>();

  constructor(
    private readonly m: Builder,
    private readonly signals: Map<string, Signal>,
  ) {}

  circuit({ domains, outputs }: Circuit): void {
    const { m, signals } = this;
    for (const { name, registers, memories, wires } of domains) {
      m.within(name, () => {
        for (const { name, reset, init, crosses, ...type } of registers)
          signals.set(
            name,
            m.reg(name, shapeOf(type), { reset, init, crossing: crosses ? "held" : undefined }),
          );
        for (const { name, ...options } of memories)
          this.memories.set(name, { ram: m.memory(name, options), depth: options.depth });
        for (const { name, fallback } of wires) signals.set(name, m.wire(name, shapeOf(fallback)));
      });
    }
    for (const { name, wires, body, startsUnknown } of domains) {
      for (const { name, fallback, body } of wires)
        this.block([{ kind: "set", name, value: fallback }, ...body]);
      m.when(!startsUnknown || m.domain(name).reset.not(), () => this.block(body));
    }
    outputs.forEach((value, index) => signals.get(`out_${index}`)!.set(this.value(value)));
  }

  private block(body: readonly Statement[]): void {
    for (const statement of body) {
      if (statement.kind === "set") {
        this.signals.get(statement.name)!.set(this.value(statement.value));
      } else if (statement.kind === "write") {
        const { ram, depth } = this.memories.get(statement.name)!;
        const address = this.value(statement.address);
        if (!isPastEnd(address, depth)) ram.write(address, this.value(statement.value));
      } else {
        const arms = statement.arms.map(
          ({ tests, body }) => [tests.map((test) => this.operand(test)), () => this.block(body)] as const,
        );
        const otherwise = statement.otherwise.length > 0 ? () => this.block(statement.otherwise) : undefined;
        if (statement.subject) {
          this.m.switch(this.value(statement.subject), arms, otherwise);
          continue;
        }
        const chain = this.m.when(arms[0][0][0], arms[0][1]);
        for (const [[test], body] of arms.slice(1)) chain.elseWhen(test, body);
        if (otherwise) chain.otherwise(otherwise);
      }
    }
  }

  private operand(expression: Expression): Operand {
    return expression.op === "literal" ? expression.value! : this.value(expression);
  }

  private value(expression: Expression): Value {
    const value = this.values.get(expression) ?? this.make(expression);
    if (typeName(value) !== typeName(expression))
      throw new Error(`${expression.op} gives ${typeName(value)}, not ${typeName(expression)}`);
    this.values.set(expression, value);
    return value;
  }

  private make(expression: Expression): Value {
    const { op, args, name, value, width } = expression;
    const operands = args.map((arg) => this.operand(arg));
    const [a, b, c] = operands as [Value, Operand, Operand];
    // prettier-ignore
    switch (op) {
      case "input": return this.signals.get(portOf(expression))!;
      case "signal": return this.signals.get(name!)!;
      case "constant": case "literal": return hdl.constant(value!, shapeOf(expression));
      case "mux": return hdl.mux(a, b, c);
      case "pick": return hdl.pick(a, operands.slice(1));
      case "cat": case "allOf": case "anyOf": return hdl[op](operands as Value[]);
      case "repeat": return a.repeat(width / a.width);
      case "slice": return a.slice(Number(value) + width - 1, Number(value));
      case "truncate": case "extend": return a[op](width);
      case "shl": case "shr": return a[op](typeof b === "object" ? b : Number(b));
      case "read": {
        // A word past the end is unknown.
        const { ram, depth } = this.memories.get(name!)!;
        return hdl.mux(a.le(depth - 1), ram.read(isPastEnd(a, depth) ? 0 : a), 0);
      }
      default: return (a[op] as (other: Operand) => Value)(b);
    }
  }
}

/** One design for many circuits. Circuit N is the module `unit_N`, and its outputs are `uN_out_0` and so on. */
export function buildBatch(circuits: readonly Circuit[]): Module {
  const ports = Object.fromEntries([
    ...SOURCES.map((name): [string, hdl.Port] => [name, hdl.input(WIDEST)]),
    ...circuits.flatMap((circuit, index) => outputsOf(circuit, `u${index}_`)),
  ]);
  return hdl.module("batch", ports, (io, m) => {
    const top = io as Record<string, Signal>;
    circuits.forEach((circuit, index) => {
      const inputs = [...expressionsOf(circuit)].filter(({ op }) => op === "input");
      const unit = hdl.module(
        `unit_${index}`,
        Object.fromEntries([
          ...inputs.map((input): [string, hdl.Port] => [portOf(input), hdl.input(shapeOf(input))]),
          ...outputsOf(circuit, ""),
        ]),
        (io, m) => new Writer(m, new Map(Object.entries(io as Record<string, Signal>))).circuit(circuit),
      );
      const connections = [
        ...inputs.map((input) => {
          const bits = top[input.name!].truncate(input.width);
          return [portOf(input), input.signed ? bits.asSigned() : bits];
        }),
        ...circuit.outputs.map((_, output) => [`out_${output}`, top[`u${index}_out_${output}`]]),
      ];
      m.instance(`unit${index}`, unit, Object.fromEntries(connections) as Record<string, Value>);
    });
  });
}
