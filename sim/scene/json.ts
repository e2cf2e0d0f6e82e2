import { dirname } from "node:path";
import { printParseErrorCode, visit } from "jsonc-parser";
import { InputError } from "../../hdl/core/errors.js";
import { readText } from "../media/text.js";
import { type KeyPath, SceneContext } from "./context.js";
import { quote } from "./validate.js";

const MAX_DEPTH = 64;
// No scene that keeps its other limits comes near these. They bound what junk can cost.
const MAX_VALUES = 4_500_000;
const MAX_PARTS = 200_000;
const MAX_BACKSLASHES = 200_000;

/** The line of each key of each object that has been read. */
const keyLines = new WeakMap<object, Map<PropertyKey, number>>();

const MENDS: Partial<Record<ReturnType<typeof printParseErrorCode>, string>> = {
  InvalidNumberFormat: "write this number in plain decimal",
  UnexpectedEndOfNumber: "write this number in plain decimal",
  PropertyNameExpected: "a key in double quotes should be here",
  ValueExpected: "a value is missing",
  ColonExpected: "a colon is missing",
  CommaExpected: "a comma is missing",
  CloseBraceExpected: "a closing } is missing",
  CloseBracketExpected: "a closing ] is missing",
  EndOfFileExpected: "the scene has ended; remove what follows it",
  UnexpectedEndOfComment: "a closing */ is missing",
  UnexpectedEndOfString: "a closing quote is missing",
  InvalidCharacter: "remove the control character from this text",
};

/** The scanner spends 32 bytes on each escape in a text, and on each blank in a run. */
function scannable(text: string, file: string): string {
  if (text.split("\\", MAX_BACKSLASHES + 2).length > MAX_BACKSLASHES + 1)
    throw new InputError(`${file} is past the limit of ${MAX_BACKSLASHES} backslashes`);
  return text.replace(/(?<![ \t])([ \t]{4096})[ \t]+/g, "$1");
}

/** JSON with comments and trailing commas. */
export function parseJson(whole: string, file: string): unknown {
  const text = scannable(whole, file);
  const top: unknown[] = [];
  const open: (unknown[] | Record<string, unknown>)[] = [top];
  let key = "";
  let loneBackslashAt = -1;
  let [values, parts] = [0, 0];

  const refuse = (line: number, column: number, message: string): never => {
    throw new InputError(`${file}:${line + 1}:${column + 1}: ${message}`);
  };
  const countPart = (line: number, column: number): void => {
    if (++parts > MAX_PARTS) refuse(line, column, `past the limit of ${MAX_PARTS} keys, lists and objects`);
  };
  const add = (value: unknown, line: number, column: number): void => {
    if (++values > MAX_VALUES) refuse(line, column, `past the limit of ${MAX_VALUES} values`);
    const parent = open[open.length - 1];
    if (Array.isArray(parent)) parent.push(value);
    else parent[key] = value;
  };
  const begin = (value: (typeof open)[number], line: number, column: number): void => {
    countPart(line, column);
    add(value, line, column);
    if (open.push(value) > MAX_DEPTH + 1)
      refuse(line, column, `nesting is past the limit of ${MAX_DEPTH} levels`);
  };

  visit(
    text,
    {
      onObjectBegin: (_at, _length, line, column) => begin({}, line, column),
      onArrayBegin: (_at, _length, line, column) => begin([], line, column),
      onObjectEnd: () => void open.pop(),
      onArrayEnd: () => void open.pop(),
      onObjectProperty(name, _at, _length, line, column) {
        if (name === "__proto__") refuse(line, column, 'unknown key "__proto__"; remove it');
        countPart(line, column);
        const parent = open[open.length - 1];
        const lines = keyLines.get(parent) ?? new Map<PropertyKey, number>();
        if (lines.has(name)) refuse(line, column, `${quote(name)} is given twice; keep one`);
        keyLines.set(parent, lines.set(name, line + 1));
        key = name;
      },
      // Text that is not valid as escapes is a Windows path, pasted as it stands.
      onLiteralValue: (value: unknown, at, length, line, column) =>
        add(at === loneBackslashAt ? text.slice(at + 1, at + length - 1) : value, line, column),
      onError(code, at, length, line, column) {
        const name = printParseErrorCode(code);
        if (name === "InvalidSymbol") {
          // Text copied from a web page is indented with no-break spaces.
          const word = text.slice(at, at + length);
          if (/^[\s\u200b]+$/.test(word)) return;
          refuse(
            line,
            column,
            `${quote(word)} is not JSON; write a number, true or false, or put keys and text in straight double quotes`,
          );
        }
        if (name === "InvalidEscapeCharacter" || name === "InvalidUnicode") loneBackslashAt = at;
        else refuse(line, column, MENDS[name] ?? "this is not JSON");
      },
    },
    { allowTrailingComma: true },
  );
  return top[0];
}

/** The line of the last key along `path` that the value has. */
function lineOf(top: unknown, path: KeyPath): number | undefined {
  let found: number | undefined;
  let value = top;
  for (const key of path) {
    if (typeof value !== "object" || value === null) break;
    found = keyLines.get(value)?.get(key) ?? found;
    value = (value as Record<PropertyKey, unknown>)[key];
  }
  return found;
}

/** A user's JSON file, and the context in which refusals name its lines. */
export function readJson(file: string): { value: unknown; context: SceneContext } {
  const value = parseJson(readText(file), file);
  return { value, context: new SceneContext(file, dirname(file), (key) => lineOf(value, key)) };
}
