// Faults are planted at a block's ports, so that they outlive any rewrite of its insides.
import { kitProofs } from "../../gen/formal/kit.js";
import { type CheckResult, prove } from "../../gen/formal/prove.js";
import { type Builder, later, type Module, module, type Signal, type Value } from "../../hdl/core/index.js";
import { leaves, type Tree } from "../../hdl/core/shape.js";

/** What some ports carry in place of their proper values, which `port` gives by their Verilog names. */
export type Fault = (port: (name: string) => Value, m: Builder) => Record<string, Value>;

export const planted =
  (fault: Fault) =>
  (block: Module): Module =>
    module(`faulty_${block.name}`, block.ports, (io, m) => {
      const inner = leaves(m.instance("sound", block, later) as Tree<Signal>);
      const wires = new Map(
        leaves(io as Tree<Signal>).map((outer, index) => {
          const [from, to] = outer.net.kind === "input" ? [outer, inner[index]] : [inner[index], outer];
          return [outer.net.name, { from, to }];
        }),
      );
      const wire = (name: string) => {
        if (!wires.has(name)) throw new Error(`${block.name} has no port ${name}`);
        return wires.get(name)!;
      };
      const changed = fault((name) => wire(name).from, m);
      Object.keys(changed).forEach(wire);
      for (const [name, { from, to }] of wires) to.set(changed[name] ?? from);
    });

export const namesOf = (checks: readonly CheckResult[], verdict: CheckResult["verdict"]): string[] =>
  checks.filter((check) => check.verdict === verdict).map(({ name }) => name);

/** The assertions that a fault breaks in the first of a block's proofs. */
export async function brokenBy(block: string, fault: Fault, size?: object): Promise<string[]> {
  const [top] = kitProofs(block, size, planted(fault));
  return namesOf((await prove(top, { engine: "abc" })).checks, "failed");
}

/** High from the clock after `event` has come so many times since reset, until it comes again. */
export function after(m: Builder, times: number, event: Value): Value {
  const count = m.reg("events", 3, { reset: 0 });
  count.set(count.add(event));
  return count.eq(times);
}
