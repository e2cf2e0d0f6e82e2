// Folds a module's statements into one expression for each net, and refuses nets that are not driven exactly once.
import { DesignError, type Site } from "./errors.js";
import {
  append,
  type Choice,
  type Net,
  type Netlist,
  netsOf,
  type Node,
  type Statement,
  writtenMemories,
} from "./netlist.js";
import { bitwise, choose, not, TRUE } from "./nodes.js";

/** `undefined` is a wire that some path leaves without a value. */
type Driver = Node | undefined;
type Lookup = (net: Net) => Driver;

export function lower(module: Netlist): void {
  const drivers = lowerBlock(module, module.body, TRUE, (net) => net.register && net.node);
  for (const net of netsOf(module)) {
    if (net.kind === "input" || net.kind === "inout" || net.kind === "instance-output") continue;
    const driver = drivers.get(net);
    if (driver) {
      module.logic.drivers.set(net, driver);
    } else if (drivers.has(net)) {
      throw new DesignError(
        `"${net.name}" would be a latch: some conditions leave it without a value`,
        "Set a default before the conditions, add otherwise(), or make it a register.",
        net.site,
      );
    } else {
      const mend = net.pin ? `Connect the input "${net.pin.port.name}".` : "Drive it with .set().";
      throw new DesignError(`"${net.name}" has no driver`, mend, net.site);
    }
  }
  const written = writtenMemories(module);
  for (const memory of module.declarations) {
    if (memory.kind === "memory" && !memory.init && !written.has(memory)) {
      throw new DesignError(`"${memory.name}" has no driver`, "Write to it, or give it `init`.", memory.site);
    }
  }
}

/** The nets that `body` sets, with their values at its end. */
function lowerBlock(
  module: Netlist,
  body: readonly Statement[],
  enable: Node,
  before: Lookup,
): Map<Net, Driver> {
  const drivers = new Map<Net, Driver>();
  const sites = new Map<Net, Site>();
  const current: Lookup = (net) => (drivers.has(net) ? drivers.get(net) : before(net));
  for (const statement of body) {
    if (statement.kind === "write") {
      module.logic.writes.push({ ...statement.write, enable });
    } else if (statement.kind === "check") {
      module.logic.checks.push({ ...statement.check, enable });
    } else if (statement.kind === "choice") {
      for (const [net, driver] of lowerChoice(module, statement, enable, current)) drivers.set(net, driver);
    } else {
      const { net, value, site } = statement;
      if (drivers.has(net)) {
        throw new DesignError(
          `"${net.name}" has two drivers: this one always overrides the one ${sites.has(net) ? `at ${String(sites.get(net))}` : "under a condition above"}`,
          "Remove one, or put the default first and the other under m.when().",
          site,
        );
      }
      drivers.set(net, value);
      sites.set(net, site);
    }
  }
  return drivers;
}

function lowerChoice(module: Netlist, choice: Choice, enable: Node, before: Lookup): Map<Net, Driver> {
  let remaining = enable;
  const outcomes = choice.branches.map(({ condition, body }) => {
    // The cases of a switch exclude each other, so earlier ones need not be ruled out.
    const outcome = lowerBlock(
      module,
      body,
      bitwise("and", choice.subject ? enable : remaining, condition),
      before,
    );
    remaining = bitwise("and", remaining, not(condition));
    return outcome;
  });
  const otherwise = lowerBlock(module, choice.otherwise ?? [], remaining, before);

  const setIn = new Map<Net, number[]>([...otherwise.keys()].map((net) => [net, []]));
  outcomes.forEach((outcome, index) => {
    for (const net of outcome.keys()) append(setIn, net, index);
  });

  const merged = new Map<Net, Driver>();
  for (const [net, setters] of setIn) {
    const valueIn = (outcome: Map<Net, Driver>): Driver =>
      outcome.has(net) ? outcome.get(net) : before(net);
    const branches = otherwise.has(net)
      ? [...outcomes.keys()]
      : choice.subject
        ? setters
        : Array.from({ length: setters.at(-1)! + 1 }, (_, index) => index);
    let driver = valueIn(otherwise);
    if (!driver && choice.exhaustive && branches.length === outcomes.length)
      driver = valueIn(outcomes[branches.pop()!]);
    for (const index of branches.reverse()) {
      const { condition } = choice.branches[index];
      const taken = valueIn(outcomes[index]);
      if (condition.value === undefined) driver = taken && driver && choose(condition, taken, driver);
      else if (condition.value) driver = taken;
    }
    merged.set(net, driver);
  }
  return merged;
}
