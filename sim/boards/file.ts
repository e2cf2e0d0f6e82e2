import { basename } from "node:path";
import { type Board, boardNames, boardSchema, stockBoard, withBase } from "../../gen/boards/board.js";
import { InputError } from "../../hdl/core/errors.js";
import { findFile } from "../media/paths.js";
import { suggestion } from "../media/suggestion.js";
import { readJson } from "../scene/json.js";
import { validate } from "../scene/validate.js";

const unknown = (name: string): string =>
  `there is no board ${JSON.stringify(name)}${suggestion(name, boardNames()) ?? `; the boards are ${boardNames().join(", ")}`}`;

/** One of ours by name, or a user's board file. */
export function loadBoard(name: string): Board {
  const stock = stockBoard(name);
  if (stock) return stock;
  if (!/[./\\]/.test(name)) throw new InputError(`--board: ${unknown(name)}`);
  const file = findFile(name);
  const { value, context } = readJson(file);
  const keys = value as { extends?: string } | null;
  if (typeof keys?.extends === "string" && !stockBoard(keys.extends))
    throw context.refusal(["extends"], unknown(keys.extends));
  const stem = basename(file)
    .replace(/\.\w+$/, "")
    .replace(/[^\w-]+/g, "_");
  return { ...validate(boardSchema, keys && withBase(keys), context), name: stem };
}
