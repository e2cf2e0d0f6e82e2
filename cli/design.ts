// Turns the command line's DESIGN and --param into a design.
import { register } from "node:module";
import { pathToFileURL } from "node:url";
import { designOf, entryNames, entryOf } from "../gen/catalog/index.js";
import type { Design } from "../gen/design.js";
import { InputError } from "../hdl/core/errors.js";
import { findFile } from "../sim/media/paths.js";
import { suggestion } from "../sim/media/suggestion.js";

/** `K=V` pairs. Numbers and booleans are taken as such, and `mode` as a MODE. */
export async function parseParameters(pairs: readonly string[]): Promise<Record<string, unknown>> {
  const entries: [string, unknown][] = [];
  for (const pair of pairs) {
    const [, key, text] = /^([^=]+)=(.*)$/s.exec(pair) ?? [];
    if (!key) throw new InputError(`--param ${pair}: write it as KEY=VALUE`);
    if (key === "mode") entries.push([key, (await import("../sim/scene/mode.js")).resolveMode(text).mode]);
    else if (text === "true" || text === "false") entries.push([key, text === "true"]);
    else entries.push([key, text.trim() && Number.isFinite(Number(text)) ? Number(text) : text]);
  }
  return Object.fromEntries(entries);
}

const isCode = (name: string): boolean => /\.[cm]?[jt]s$/i.test(name);

export const isScene = (name: string): boolean => /[./\\]/.test(name) && !isCode(name);

/** `spare` names the parameters that a user's design need not take. */
export async function resolveDesign(
  name: string,
  pairs: readonly string[] = [],
  spare: readonly string[] = [],
): Promise<Design> {
  const parameters = await parseParameters(pairs);
  if (entryOf(name)) return designOf(name, parameters);
  if (isCode(name)) return importDesign(findFile(name), parameters, spare);
  if (!isScene(name)) {
    throw new InputError(
      `there is no system or block "${name}"${suggestion(name, entryNames()) ?? '; see "scanout list"'}`,
    );
  }
  const [{ loadScene }, { driverOf }] = await Promise.all([
    import("../sim/scene/index.js"),
    import("../sim/drivers/index.js"),
  ]);
  const scene = await loadScene(name);
  const driver = driverOf(scene);
  const options = { ...driver.optionsFor(scene), ...parameters };
  const design = designOf(scene.system, options);
  await driver.player(scene, options).close();
  return design;
}

const isModule = (value: unknown): value is Design["top"] =>
  typeof value === "object" && value !== null && "netlist" in value;
const isDesign = (value: unknown): value is Design =>
  typeof value === "object" && value !== null && "top" in value && isModule(value.top);

type Maker = (parameters: object) => unknown;

/** A parameter that the function never looks at is most likely misspelt. */
async function callWith(
  make: Maker,
  parameters: object,
  spare: readonly string[],
  file: string,
): Promise<unknown> {
  const asked = new Set<string | symbol>();
  const noting = <T>(key: string | symbol, result: T): T => (asked.add(key), result);
  const made = await make(
    new Proxy(parameters, {
      get: (target, key) => noting(key, Reflect.get(target, key)),
      has: (target, key) => noting(key, Reflect.has(target, key)),
    }),
  );
  const unused = Object.keys(parameters).find((key) => !asked.has(key) && !spare.includes(key));
  if (unused === undefined) return made;
  const known = [...asked].filter((key) => typeof key === "string");
  throw new InputError(
    `${file} does not use the parameter "${unused}"; it uses ${known.join(", ") || "none"}`,
  );
}

/** The default export, or else the only module exported: a module, `{ top, map }`, or a function of the parameters that gives one. */
async function importDesign(
  file: string,
  parameters: Record<string, unknown>,
  spare: readonly string[],
): Promise<Design> {
  let found: unknown;
  try {
    register("./design-hooks.js", import.meta.url);
    const exports = (await import(pathToFileURL(file).href)) as Record<string, unknown>;
    const modules = Object.values(exports).filter((value) => isModule(value) || isDesign(value));
    found = exports.default ?? (modules.length === 1 ? modules[0] : undefined);
    if (typeof found === "function") found = await callWith(found as Maker, parameters, spare, file);
    else if (Object.keys(parameters).some((key) => !spare.includes(key)))
      throw new InputError(`${file} takes no --param; export a function of the parameters as its default`);
  } catch (error) {
    if (!(error instanceof Error)) throw new InputError(`${file}: ${String(error)}`);
    if (error.name === "DesignError" || error instanceof InputError) throw new InputError(error.message);
    const syntax = /^(.*:\d+):\d+: ERROR(: .*)/m.exec(error.message);
    if (syntax) throw new InputError(syntax[1] + syntax[2]);
    const place =
      error.stack
        ?.split("\n")
        .find((line) => line.includes(file))
        ?.match(/:\d+(?=:\d+)/)?.[0] ?? "";
    throw new InputError(`${file}${place}: ${error.message.split("\n").slice(0, 2).join(" ")}`);
  }
  if (isModule(found)) return { top: found };
  if (isDesign(found)) return found;
  throw new InputError(`${file} exports no design; end it with "export default module(...)"`);
}
