import type { Netlist } from "../../hdl/core/netlist.js";
import { literalText } from "./expression.js";
import { commaSeparated, indent, quote, wrap } from "./text.js";

const known = new WeakMap<Netlist, Set<string>>();

export function signalNames(module: Netlist): ReadonlySet<string> {
  if (!known.has(module))
    known.set(module, new Set([...module.ports, ...module.declarations].map(({ name }) => name)));
  return known.get(module)!;
}

export function instanceText(
  module: Netlist,
  name: string,
  connections: readonly [string, string][],
): string[] {
  const { parameters = {}, attributes = {} } = module.blackBox ?? {};
  // A line must not break inside a string.
  const settings = Object.entries(parameters).map(([key, value]) =>
    typeof value === "string"
      ? [`.${key}(${quote(value)})`]
      : wrap(`.${key}(${typeof value === "number" ? value : literalText(value)})`),
  );
  return [
    ...Object.entries(attributes).map(([key, value]) => `(* ${key} = ${quote(value)} *)`),
    ...(settings.length > 0
      ? [`${module.name} #(`, ...indent(commaSeparated(settings)), `) ${name} (`]
      : [`${module.name} ${name} (`]),
    ...indent(commaSeparated(connections.map(([port, value]) => wrap(`.${port}(${value})`)))),
    ");",
  ];
}
