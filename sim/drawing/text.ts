import { InputError } from "../../hdl/core/errors.js";
import { suggestion } from "../media/suggestion.js";
import { readText } from "../media/text.js";
import { quote } from "../scene/validate.js";
import { encode, type Value } from "./builder.js";
import { MNEMONICS } from "./commands.js";

/** In one list. */
export const MAX_WORDS = 2 ** 22;
/** The longest command, a block that fills the largest memory, has a few more than 2 ** 20. */
const MAX_TOKENS = 1_100_000;
const BY_NAME = new Map(MNEMONICS.map((name) => [name as string, name]));

/** A number if it is written as one; anything else is a name, for the command to judge. */
function valueOf(token: string): Value {
  // Word processors and manuals in PDF have their own minus signs.
  const match = /^(?:\+|([-\u2212\u2013]))?(\d+|0x[\da-f]+|0b[01]+)$/i.exec(token);
  return match ? Number(match[2]) * (match[1] ? -1 : 1) : token;
}

/** The words before any comment. `name = value` is one. */
function tokensOf(line: string): string[] {
  const comment = line.search(/#|;|\/\//);
  const parts = (comment < 0 ? line : line.slice(0, comment)).split(/[\s,]+/, MAX_TOKENS + 1);
  if (parts.length > MAX_TOKENS) throw new InputError(`the line is past the limit of ${MAX_TOKENS} values`);
  const tokens: string[] = [];
  let previous = "";
  for (const part of parts) {
    if (previous && (previous.endsWith("=") || part.startsWith("="))) tokens[tokens.length - 1] += part;
    else if (part) tokens.push(part);
    previous = part;
  }
  return tokens;
}

function parseLine(line: string): number[] {
  const tokens = tokensOf(line);
  const name = tokens.shift();
  if (name === undefined) return [];
  const mnemonic = BY_NAME.get(name.toUpperCase());
  if (!mnemonic)
    throw new InputError(
      `unknown command ${quote(name)}${suggestion(name, MNEMONICS) ?? "; start the line with a mnemonic such as ALINE, or # for a comment"}`,
    );

  const values: Value[] = [];
  const fields = new Map<string, Value>();
  for (const token of tokens) {
    const equals = token.indexOf("=");
    const field = token.slice(0, equals).toLowerCase();
    if (equals < 0) values.push(valueOf(token));
    else if (fields.has(field))
      throw new InputError(`${mnemonic}: ${quote(field)} is given twice; remove one`);
    else fields.set(field, valueOf(token.slice(equals + 1)));
  }
  return encode(mnemonic, values, fields);
}

/** The words of a list written a command a line. `file` is for messages. */
export function parseCommands(text: string, file = "commands"): number[] {
  const words: number[] = [];
  for (let start = 0, line = 1; start < text.length; line++) {
    const found = text.indexOf("\n", start);
    const end = found < 0 ? text.length : found;
    try {
      if (end > start) for (const word of parseLine(text.slice(start, end))) words.push(word);
      if (words.length > MAX_WORDS) throw new InputError(`the list is past the limit of ${MAX_WORDS} words`);
    } catch (error) {
      throw error instanceof InputError ? new InputError(`${file}:${line}: ${error.message}`) : error;
    }
    start = end + 1;
  }
  return words;
}

export const readCommands = (path: string): number[] => parseCommands(readText(path), path);
