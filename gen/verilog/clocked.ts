// The `always` blocks of a module: the author's own `if` and `case`, with resets last so that they win.
import {
  append,
  type Choice,
  type Clock,
  type Memory,
  type Net,
  type Netlist,
  netsOf,
  type Node,
  type Statement,
  writtenMemories,
} from "../../hdl/core/netlist.js";
import { bitwise, not, TRUE } from "../../hdl/core/nodes.js";
import type { Expressions } from "./expression.js";
import { indent, INDENT, wrap } from "./text.js";

type Action = Extract<Statement, { kind: "set" | "write" }>;

export interface Process {
  readonly clock: Clock;
  readonly body: Statement[];
}

/** One block for each clock, and one for each memory so that synthesis sees a plain block RAM template. */
export function processesOf(module: Netlist): Process[] {
  const ramOf = new Map<Net, Memory | undefined>();
  const homeOf = (action: Action): Clock | Memory | undefined => {
    if (action.kind === "write") return action.write.memory;
    return ramOf.get(action.net) ?? action.net.register?.clocking.clock;
  };
  const written = writtenMemories(module);
  for (const action of actionsIn(module.body)) {
    if (action.kind !== "set" || !action.net.register) continue;
    const { net, value } = action;
    const { clocking, reset } = net.register!;
    const isPort =
      value.memory && written.has(value.memory) && !reset && value.memory.clock() === clocking.clock;
    ramOf.set(net, isPort && !ramOf.has(net) ? value.memory : undefined);
  }

  const resets = new Map<Node, Statement[]>();
  for (const net of netsOf(module)) {
    if (!net.register?.reset) continue;
    const { clocking, reset } = net.register;
    append(resets, clocking.reset, { kind: "set", net, value: reset, site: net.site });
  }
  const resetting = [...resets].map(([condition, body]): Choice => ({
    kind: "choice",
    branches: [{ condition, body }],
  }));

  const main = distribute(module.body, homeOf);
  const last = distribute(resetting, homeOf);
  // In the order of the declarations, so that a new statement moves no block.
  const clocks = [
    ...module.domains.values(),
    ...netsOf(module).flatMap((net) => net.register?.clocking ?? []),
  ];
  const memories = module.declarations.filter((declared) => declared.kind === "memory");
  const homes = [...new Set(clocks.map(({ clock }) => clock)), ...memories];
  return homes
    .filter((home) => main.has(home) || last.has(home))
    .map((home) => ({
      clock: "clock" in home ? home.clock() : home,
      body: [...(main.get(home) ?? []), ...(last.get(home) ?? [])],
    }));
}

function actionsIn(body: readonly Statement[]): Action[] {
  return body.flatMap((statement) => {
    if (statement.kind !== "choice") return statement.kind === "check" ? [] : statement;
    return [
      ...statement.branches.flatMap((branch) => actionsIn(branch.body)),
      ...actionsIn(statement.otherwise ?? []),
    ];
  });
}

/** Splits statements among their homes, each keeping the conditions around its own actions. */
function distribute<Home>(
  body: readonly Statement[],
  homeOf: (action: Action) => Home | undefined,
): Map<Home, Statement[]> {
  const homes = new Map<Home, Statement[]>();
  const add = (home: Home, statement: Statement): void => {
    const [previous, next] = [soleBranch(homes.get(home)?.at(-1)), soleBranch(statement)];
    if (previous && previous.condition === next?.condition)
      for (const inner of next.body) previous.body.push(inner);
    else append(homes, home, statement);
  };
  for (const statement of body) {
    if (statement.kind === "check") continue;
    if (statement.kind !== "choice") {
      const home = homeOf(statement);
      if (home !== undefined) add(home, statement);
      continue;
    }
    const choice = withoutConstants(statement);
    const bodies = choice.branches.map((branch) => distribute(branch.body, homeOf));
    const rest = distribute(choice.otherwise ?? [], homeOf);
    for (const home of new Set([...bodies, rest].flatMap((inner) => [...inner.keys()]))) {
      const otherwise = rest.get(home);
      let branches = choice.branches.map((branch, index) => ({
        ...branch,
        body: bodies[index].get(home) ?? [],
      }));
      if (!otherwise && choice.subject) branches = branches.filter((branch) => branch.body.length > 0);
      while (!otherwise && branches.at(-1)!.body.length === 0) branches.pop();
      if (branches.length > 0) add(home, withoutEmptyBranches({ ...choice, branches, otherwise }));
      else for (const inner of otherwise!) add(home, inner);
    }
  }
  return homes;
}

function soleBranch(statement?: Statement): Choice["branches"][number] | undefined {
  const isSole =
    statement?.kind === "choice" &&
    !statement.subject &&
    !statement.otherwise &&
    statement.branches.length === 1;
  return isSole ? statement.branches[0] : undefined;
}

function withoutConstants(choice: Choice): Choice {
  const branches = choice.branches.filter((branch) => branch.condition.value !== 0n);
  const certain = branches.findIndex((branch) => branch.condition.value === 1n);
  if (certain < 0) return { ...choice, branches };
  return { ...choice, branches: branches.slice(0, certain), otherwise: branches[certain].body };
}

/** `if (a) begin end else if (b)` becomes `if (!a && b)`. */
function withoutEmptyBranches(choice: Choice): Choice {
  if (choice.subject) return choice;
  const branches = [...choice.branches];
  let { otherwise } = choice;
  for (let at = branches.length - 1; at >= 0; at--) {
    if (branches[at].body.length > 0) continue;
    const rest: Choice = { kind: "choice", branches: branches.splice(at + 1), otherwise };
    const next = soleBranch(rest) ?? {
      condition: TRUE,
      body: rest.branches.length > 0 ? [rest] : otherwise!,
    };
    branches[at] = {
      condition: bitwise("and", not(branches[at].condition), next.condition),
      body: next.body,
    };
    otherwise = undefined;
  }
  return { kind: "choice", branches, otherwise };
}

/** The expressions that printing `body` will ask for. */
export function expressionsIn(body: readonly Statement[]): Node[] {
  return body.flatMap((statement) => {
    if (statement.kind === "set") return statement.value;
    if (statement.kind === "write") return [statement.write.address, statement.write.data];
    if (statement.kind === "check") return [];
    const tests = statement.subject
      ? [statement.subject]
      : statement.branches.map((branch) => branch.condition);
    const bodies = [...statement.branches.map((branch) => branch.body), statement.otherwise ?? []];
    return [...tests, ...bodies.flatMap(expressionsIn)];
  });
}

export function printProcess({ clock, body }: Process, expressions: Expressions): string[] {
  const edge = expressions.print(clock.node, "clock");
  const groups = body.map((statement) => printStatement(statement, expressions));
  const lines = groups.flatMap((group, index) => {
    const isApart =
      index > 0 && [body[index - 1], body[index]].some((statement) => statement.kind === "choice");
    return isApart ? ["", ...group] : group;
  });
  const wires = expressions.takeWires();
  return [
    ...wires,
    ...(wires.length ? [""] : []),
    `always @(posedge ${edge}) begin`,
    ...indent(lines),
    "end",
  ];
}

function printStatement(statement: Statement, expressions: Expressions): string[] {
  if (statement.kind === "check") return [];
  if (statement.kind === "set") {
    return wrap(`${statement.net.name} <= ${expressions.printNext(statement.value, statement.net.name)};`);
  }
  if (statement.kind === "write") {
    const { memory, address, data } = statement.write;
    expressions.print(address, memory.name);
    return wrap(
      `${memory.name}[${expressions.address(address)}] <= ${expressions.printNext(data, memory.name)};`,
    );
  }
  const block = (body: readonly Statement[]): string[] =>
    indent(body.flatMap((inner) => printStatement(inner, expressions)));
  const { subject, branches, otherwise } = statement;
  const target = firstTarget(statement);
  const test = (node: Node): string => expressions.print(node, `${target}_if`);
  if (subject) {
    const arm = (label: string, body: readonly Statement[]): string[] => {
      const lines = block(body);
      if (lines.length > 1) return [...wrap(`${label}: begin`), ...lines, "end"];
      return wrap(`${label}: ${lines[0]?.trim() ?? ";"}`);
    };
    const head = wrap(`case (${test(subject)})`);
    const arms = branches.flatMap(({ values = [], body }) => arm(values.map(test).join(", "), body));
    return [...head, ...indent([...arms, ...arm("default", otherwise ?? [])]), "endcase"];
  }
  const lines = branches.flatMap(({ condition, body }, index) => [
    ...wrap(`${index ? "end else " : ""}if (${test(condition)}) begin`, INDENT + INDENT),
    ...block(body),
  ]);
  return [...lines, ...(otherwise ? ["end else begin", ...block(otherwise)] : []), "end"];
}

function firstTarget(statement: Statement): string {
  while (statement.kind === "choice") {
    statement = (statement.branches.find((branch) => branch.body.length > 0)?.body ??
      statement.otherwise!)[0];
  }
  return statement.kind === "set"
    ? statement.net.name
    : statement.kind === "write"
      ? statement.write.memory.name
      : "";
}
