// Prints expressions. Both operands of an operator always have its width, so Verilog's context rules change nothing.
import { isReserved } from "../../hdl/core/names.js";
import { inputsFirst, type Net, type Node, type Op } from "../../hdl/core/netlist.js";
import { mask } from "../../hdl/core/nodes.js";
import { rangeOf, wrap } from "./text.js";

interface Printed {
  readonly text: string;
  /** The outermost operator; empty for what never needs brackets. */
  readonly operator: string;
  /** Verilog takes it to be signed. That can differ from the node, and matters only to comparisons and `>>>`. */
  readonly signed: boolean;
  /** It is a whole net or wire, so bits can be selected from it. */
  readonly name?: string;
  /** It is a concatenation. */
  readonly isList?: boolean;
}

const BINARY: Partial<Record<Op, string>> = {
  ...{ and: "&", or: "|", xor: "^", add: "+", sub: "-", mul: "*" },
  ...{ eq: "==", ne: "!=", lt: "<", le: "<=", gt: ">", ge: ">=" },
};
const LOGICAL: Partial<Record<Op, string>> = { and: "&&", or: "||" };
const REDUCTION: Partial<Record<Op, string>> = { any: "|", all: "&", parity: "^" };
const NOUN: Partial<Record<Op, string>> = {
  ...{ add: "sum", sub: "difference", mul: "product", shl: "shifted", shr: "shifted" },
  ...{ mux: "choice", read: "word", cat: "bits" },
};
const COMPARISONS = new Set(["==", "!=", "<", "<=", ">", ">="]);

/** A shared expression up to this long is repeated rather than named. */
const REPEATABLE = 48;
/** Past this an expression is named, which bounds both line length and the depth that tools must parse. */
const LONGEST = 480;
/** Some tools limit the length of one token. */
const LITERAL_BITS = 256;

export function literalText(
  { value = 0n, width, signed }: Pick<Node, "value" | "width" | "signed">,
  { asSigned = false, isMask = false } = {},
): string {
  if (value >> BigInt(LITERAL_BITS)) {
    const parts: string[] = [];
    for (let low = 0; low < width; low += LITERAL_BITS) {
      const partWidth = Math.min(LITERAL_BITS, width - low);
      parts.push(`${partWidth}'h${BigInt.asUintN(partWidth, value >> BigInt(low)).toString(16)}`);
    }
    const joined = `{${parts.reverse().join(", ")}}`;
    return asSigned ? `$signed(${joined})` : joined;
  }
  const isPattern =
    isMask || value > 9999n || (width >= 8 && value === mask(width)) || (signed && value > mask(width - 1));
  let digits = isPattern ? `h${value.toString(16)}` : `d${value}`;
  if (width === 1 || (isMask && width < 8)) digits = `b${value.toString(2).padStart(width, "0")}`;
  return `${width}'${asSigned ? "s" : ""}${digits}`;
}

/** The column of names does not follow the widest type: then one new signal would move every line. */
export const typeText = (kind: "reg" | "wire", { width, signed }: Pick<Node, "width" | "signed">): string =>
  `${kind.padEnd(4)} ${((signed ? "signed " : "") + rangeOf(width)).trimEnd().padEnd(7)}`;

/** Prints the expressions of one module, naming a part only where Verilog or readability demands it. */
export class Expressions {
  /** The enumeration members that were used. */
  readonly labels = new Map<string, Node>();
  /** For each declared name, its width and the bits that nothing has read yet. */
  readonly unread = new Map<string, { width: number; bits: bigint }>();
  private readonly printed = new Map<Node, Printed>();
  private readonly uses = new Map<Node, number>();
  private readonly nextSuffix = new Map<string, number>();
  private readonly wires: string[][] = [];

  constructor(
    private readonly taken: Set<string>,
    private readonly nameOf: (net: Net) => string,
  ) {}

  /** Counts the uses of everything under `roots`, which are about to be printed. */
  expect(roots: readonly Node[]): void {
    const use = (node: Node): void => void this.uses.set(node, (this.uses.get(node) ?? 0) + 1);
    roots.forEach(use);
    for (const node of this.unprinted(roots)) node.args.forEach(use);
  }

  /** Any wires that it needs are named after `target`, so that a change elsewhere cannot rename them. */
  print(root: Node, target: string): string {
    for (const node of this.unprinted([root])) {
      const printed = this.render(node, target);
      this.printed.set(node, printed);
      const isShared = (this.uses.get(node) ?? 0) > 1 && printed.text.length > REPEATABLE;
      if (node.op !== "const" && (isShared || (node !== root && printed.text.length > LONGEST)))
        this.name(node, target);
    }
    return this.whole(root).text;
  }

  /** As `print`, for after a `<=`, which must not look like part of a comparison. */
  printNext(root: Node, target: string): string {
    this.print(root, target);
    return this.operand(root, (operator) => !COMPARISONS.has(operator));
  }

  /** The declarations of the wires made since the last call. They belong above their first use. */
  takeWires(): string[] {
    return this.wires.splice(0).flat();
  }

  declare(name: string, width: number): void {
    this.unread.set(name, { width, bits: mask(width) });
  }

  freeName(wanted: string): string {
    let name = wanted;
    while (this.taken.has(name.toLowerCase()) || isReserved(name)) {
      const suffix = this.nextSuffix.get(wanted) ?? 2;
      this.nextSuffix.set(wanted, suffix + 1);
      name = `${wanted}_${suffix}`;
    }
    this.taken.add(name.toLowerCase());
    return name;
  }

  private unprinted(roots: readonly Node[]): Node[] {
    const order = inputsFirst(roots, (node) => (this.printed.has(node) ? [] : node.args));
    return order.filter((node) => !this.printed.has(node));
  }

  private markRead(name: string | undefined, bits = -1n): void {
    const unread = name === undefined ? undefined : this.unread.get(name);
    if (unread) unread.bits &= ~bits;
  }

  private whole(node: Node): Printed {
    const printed = this.printed.get(node)!;
    this.markRead(printed.name);
    return printed;
  }

  private name(node: Node, target: string): string {
    const known = this.printed.get(node)!;
    if (known.name) return known.name;
    const name = this.freeName(`${target}_${NOUN[node.op] ?? "term"}`);
    this.wires.push(wrap(`${typeText("wire", { ...node, signed: false })} ${name} = ${known.text};`));
    this.declare(name, node.width);
    this.printed.set(node, { text: name, operator: "", signed: false, name });
    return name;
  }

  private operand(node: Node, bare: (operator: string) => boolean = () => false): string {
    const { text, operator } = this.whole(node);
    return operator === "" || operator === "unary" || bare(operator) ? text : `(${text})`;
  }

  private prefixed(prefix: string, node: Node): string {
    const { text, operator } = this.whole(node);
    return prefix + (operator ? `(${text})` : text);
  }

  /** An operand that Verilog will take with the node's own signedness. */
  private typedOperand(node: Node): string {
    const { text, signed, operator } = this.whole(node);
    if (signed === node.signed && (!signed || operator === "")) return this.operand(node);
    if (node.op === "const" && !node.label) return literalText(node, { asSigned: true });
    return `${node.signed ? "$signed" : "$unsigned"}(${text})`;
  }

  private render(node: Node, target: string): Printed {
    const { op, args, width } = node;
    const atom = (text: string, signed = false): Printed => ({ text, operator: "", signed });
    const isSigned = (...operands: Node[]): boolean => operands.every((arg) => this.printed.get(arg)!.signed);
    switch (op) {
      case "const":
        if (node.label) this.labels.set(`${node.label} ${width} ${node.value}`, node);
        return atom(node.label ?? literalText(node));
      case "net": {
        const name = this.nameOf(node.net!);
        return { ...atom(name, node.signed), name };
      }
      case "read":
        this.markRead(node.memory!.name);
        return atom(`${node.memory!.name}[${this.address(args[0])}]`);
      case "cast":
        return this.printed.get(args[0])!;
      case "slice": {
        const [name, low] = [this.name(args[0], target), node.low!];
        this.markRead(name, mask(width) << BigInt(low));
        return atom(`${name}[${width === 1 ? low : `${low + width - 1}:${low}`}]`);
      }
      case "cat":
        return { ...atom(`{${args.map((part) => this.part(part)).join(", ")}}`), isList: true };
      case "repeat":
        return atom(`{${width / args[0].width}{${this.part(args[0])}}}`);
      case "not":
        return {
          text: this.prefixed(width === 1 ? "!" : "~", args[0]),
          operator: "unary",
          signed: width > 1 && isSigned(args[0]),
        };
      case "any":
      case "all":
      case "parity":
        return { text: this.prefixed(REDUCTION[op]!, args[0]), operator: op, signed: false };
      case "mux": {
        // A chain of choices reads as a list, but both halves of a tree need their brackets.
        const isChain = this.printed.get(args[1])!.operator !== "?";
        const [select, yes] = [this.operand(args[0]), this.operand(args[1])];
        const no = this.operand(args[2], (inner) => isChain && inner === "?");
        return { text: `${select} ? ${yes} : ${no}`, operator: "?", signed: isSigned(args[1], args[2]) };
      }
      case "shl":
      case "shr": {
        // Icarus 11 cannot compile a shift that takes a fixed word straight from a memory.
        for (const arg of args) {
          const word = arg.op === "cast" ? arg.args[0] : arg;
          if (word.op === "read" && word.args[0].op === "const") this.name(arg, target);
        }
        const amount = args[1].value ?? this.operand(args[1]);
        // An unsigned neighbour would turn `>>>` into a plain shift. A function's argument has no neighbours.
        if (op === "shr" && node.signed)
          return atom(`$signed(${this.typedOperand(args[0])} >>> ${amount})`, true);
        const operator = op === "shl" ? "<<" : ">>";
        return {
          text: `${this.operand(args[0])} ${operator} ${amount}`,
          operator,
          signed: isSigned(args[0]),
        };
      }
      default:
        return this.binary(node, isSigned(...args));
    }
  }

  private binary({ op, args, width }: Node, signed: boolean): Printed {
    const logical = width === 1 ? LOGICAL[op] : undefined;
    const operator = logical ?? BINARY[op]!;
    if (COMPARISONS.has(operator)) {
      const [left, right] = args.map((arg) =>
        op === "eq" || op === "ne" ? this.operand(arg) : this.typedOperand(arg),
      );
      return { text: `${left} ${operator} ${right}`, operator, signed: false };
    }
    const chains = (inner: string): boolean =>
      inner === operator || ("+-".includes(inner) && "+-".includes(operator));
    const isMask = "&|^".includes(operator) && args[1].op === "const" && !args[1].label;
    const left = this.operand(args[0], (inner) => chains(inner) || (!!logical && COMPARISONS.has(inner)));
    const right = isMask
      ? literalText(args[1], { isMask })
      : this.operand(args[1], (inner) => !!logical && (inner === operator || COMPARISONS.has(inner)));
    return { text: `${left} ${operator} ${right}`, operator, signed: signed && !logical };
  }

  /** A member of a concatenation; an inner concatenation loses its braces. */
  private part(node: Node): string {
    const { text, isList } = this.whole(node);
    return isList ? text.slice(1, -1) : text;
  }

  /** An index, which must not be negative and must wrap at its own width. */
  address(node: Node): string {
    const { text, signed, operator } = this.whole(node);
    return signed || operator ? `{${text}}` : text;
  }
}
