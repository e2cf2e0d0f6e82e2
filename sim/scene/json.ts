import { printParseErrorCode, visit } from "jsonc-parser";
import { InputError } from "../../hdl/core/errors.js";
import type { KeyPath } from "./context.js";

const MAX_DEPTH = 64;
const OPTIONS = { allowTrailingComma: true };

const MENDS: Partial<Record<ReturnType<typeof printParseErrorCode>, string>> = {
  InvalidSymbol:
    'this is not JSON; put keys and text in straight double quotes, as in { "system": "overlay" }',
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

/** JSON with comments and trailing commas. */
export function parseJson(text: string, file: string): unknown {
  const top: unknown[] = [];
  const open: (unknown[] | Record<string, unknown>)[] = [top];
  let key = "";
  let loneBackslashAt = -1;

  const refuse = (line: number, column: number, message: string): never => {
    throw new InputError(`${file}:${line + 1}:${column + 1}: ${message}`);
  };
  const add = (value: unknown): void => {
    const parent = open[open.length - 1];
    if (Array.isArray(parent)) parent.push(value);
    else parent[key] = value;
  };
  const begin = (value: (typeof open)[number], line: number, column: number): void => {
    add(value);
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
        if (Object.hasOwn(open[open.length - 1], name))
          refuse(line, column, `${JSON.stringify(name)} is given twice; keep one`);
        key = name;
      },
      // Text that is not valid as escapes is a Windows path, pasted as it stands.
      onLiteralValue: (value: unknown, at, length) =>
        add(at === loneBackslashAt ? text.slice(at + 1, at + length - 1) : value),
      onError(code, at, _length, line, column) {
        const name = printParseErrorCode(code);
        if (name === "InvalidEscapeCharacter" || name === "InvalidUnicode") loneBackslashAt = at;
        else refuse(line, column, MENDS[name] ?? "this is not JSON");
      },
    },
    OPTIONS,
  );
  return top[0];
}

/** The line of the last key along `path` that the text has. */
export function lineOf(text: string, path: KeyPath): number | undefined {
  let found: number | undefined;
  visit(
    text,
    {
      onObjectProperty(name, _at, _length, line, _column, parents) {
        if ([...parents(), name].every((key, i) => key === path[i])) found = line + 1;
      },
    },
    OPTIONS,
  );
  return found;
}
