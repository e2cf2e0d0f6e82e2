import { InputError } from "../../hdl/core/errors.js";
import type { Design } from "../design.js";
import { withHostBus } from "./blocks/host.js";
import { BLOCKS } from "./blocks/index.js";
import type { Entry } from "./entry.js";
import { SYSTEMS } from "./systems/index.js";

export const CATALOG = {
  system: Object.fromEntries(Object.entries(SYSTEMS).map(([name, system]) => [name, withHostBus(system)])),
  block: BLOCKS,
};

const ENTRIES = new Map(Object.values(CATALOG).flatMap((kind) => Object.entries(kind)));

export const entryNames = (): string[] => [...ENTRIES.keys()];

export const entryOf = (name: string): Entry | undefined => ENTRIES.get(name);

/** A catalogue entry's defaults with `given` laid over them, once each has been checked. */
export function optionsOf(name: string, given: object): object {
  const { defaults, checks } = ENTRIES.get(name)!;
  for (const [key, value] of Object.entries(given)) {
    if (!Object.hasOwn(checks, key)) {
      throw new InputError(
        `${name} has no parameter "${key}"; it has ${Object.keys(checks).join(", ") || "none"}`,
      );
    }
    const problem = (checks as Entry<Record<string, unknown>>["checks"])[key].safeParse(value).error
      ?.issues[0];
    if (problem)
      throw new InputError(`${name}: ${key} cannot be ${JSON.stringify(value)}: ${problem.message}`);
  }
  return { ...defaults, ...given };
}

export function designOf(name: string, given: object = {}): Design {
  const parameters = optionsOf(name, given);
  return { ...ENTRIES.get(name)!.build(parameters), name, parameters };
}
