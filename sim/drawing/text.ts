import { InputError } from "../../hdl/core/errors.js";
import { suggestion } from "../media/suggestion.js";
import { readText } from "../media/text.js";
import { quote } from "../scene/validate.js";
import { encode, type Value } from "./builder.js";
import { MNEMONICS } from "./commands.js";

/** A number if it is written as one; anything else is a name, for the command to judge. */
function valueOf(token: string): Value {
  const match = /^([+-]?)(\d+|0x[\da-f]+|0b[01]+)$/i.exec(token);
  return match ? Number(match[2]) * (match[1] === "-" ? -1 : 1) : token;
}

function parseLine(line: string): number[] {
  const [name, ...tokens] = line
    .split(/#|;|\/\//, 1)[0]
    // Word processors and manuals in PDF have their own minus signs.
    .replace(/[\u2212\u2013]/g, "-")
    .replace(/[\s,]+/g, " ")
    .replace(/ ?= ?/g, "=")
    .trim()
    .split(" ");
  if (name === "") return [];
  const mnemonic = MNEMONICS.find((known) => known === name.toUpperCase());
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
  return text.split("\n").flatMap((line, i) => {
    try {
      return parseLine(line);
    } catch (error) {
      throw error instanceof InputError ? new InputError(`${file}:${i + 1}: ${error.message}`) : error;
    }
  });
}

export const readCommands = (path: string): number[] => parseCommands(readText(path), path);
