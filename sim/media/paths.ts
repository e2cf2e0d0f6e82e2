import { existsSync, readdirSync, statSync } from "node:fs";
import { isAbsolute, join, normalize, parse } from "node:path";
import { otherReadings } from "../../gen/decode-text.js";
import { noteInput } from "../../gen/inputs.js";
import { InputError } from "../../hdl/core/errors.js";
import { suggestion } from "./suggestion.js";

/** JSON reads the `\t` of `"pics\title.png"` as a tab. */
const ESCAPES: Record<string, string> = { "\b": "/b", "\f": "/f", "\n": "/n", "\r": "/r", "\t": "/t" };

const fold = (name: string): string => name.normalize("NFC").toLowerCase();

const isFolder = (path: string): boolean => existsSync(path) && statSync(path).isDirectory();

function findEntry(folder: string, name: string, wanted: string): string {
  if (existsSync(join(folder, name))) return join(folder, name);
  const entries = isFolder(folder) ? readdirSync(folder).sort() : [];
  const named = (names: string[]): string[] => {
    const folded = names.map(fold);
    return entries.filter((entry) => folded.includes(fold(entry)));
  };
  let matches = named([name]);
  if (matches.length === 0) matches = named(otherReadings(name));
  if (matches.length === 1) return join(folder, matches[0]);
  if (matches.length > 1)
    throw new InputError(`${wanted} could be ${matches.join(" or ")}; write it exactly as one of them`);
  noteInput(join(folder, name));
  throw new InputError(`cannot find ${wanted}${suggestion(name, entries) ?? "; check the path"}`);
}

function findLoosely(name: string, folder: string): string {
  const slashed = normalize([...name.trim()].map((c) => (c === "\\" ? "/" : (ESCAPES[c] ?? c))).join(""));
  const { root } = parse(slashed);
  const wanted = root ? slashed : join(folder, slashed);
  return slashed
    .slice(root.length)
    .split(/[\\/]/)
    .reduce((parent, part) => findEntry(parent, part, wanted), root || folder);
}

/**
 * The path of the file that a user means by `name`, counted from `folder`. A name written on another system still
 * finds it: with backslashes, in another letter case or code page, or with accents composed another way.
 */
export function findFile(name: string, folder = "."): string {
  const exact = isAbsolute(name) ? name : join(folder, name);
  const path = existsSync(exact) ? exact : findLoosely(name, folder);
  if (isFolder(path)) throw new InputError(`${path} is a folder; name a file`);
  noteInput(path);
  return path;
}
