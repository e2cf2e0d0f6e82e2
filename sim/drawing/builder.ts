import { InputError } from "../../hdl/core/errors.js";
import { suggestion } from "../media/suggestion.js";
import { quote } from "../scene/validate.js";
import {
  blockWords,
  COMMANDS,
  FIELDS,
  MNEMONICS,
  REGISTERS,
  type Command,
  type Field,
  type Mnemonic,
} from "./commands.js";

/** A number, or the name of a register or of a field's value. */
export type Value = number | string;

type Range = readonly [least: number, most: number];
const WORD: Range = [-0x8000, 0xffff];
const RANGES: Record<string, Range> = {
  address: [0, 15],
  n: [0, 0xffff],
  r: [0, 8191],
  a: [1, 8191],
  b: [1, 8191],
  SZx: [0, 255],
  SZy: [0, 255],
};

function checked(name: string, value: Value, [least, most] = RANGES[name] ?? WORD): number {
  if (typeof value === "number" && Number.isInteger(value) && value >= least && value <= most)
    return value & 0xffff;
  throw new InputError(`${name} must be a whole number from ${least} to ${most}, not ${quote(value)}`);
}

function notAmong(what: string, value: Value, known: readonly Value[]): InputError {
  const near = typeof value === "string" ? suggestion(value, known.map(String)) : undefined;
  return new InputError(`${quote(value)} is not ${what}${near ?? `; use ${known.join(", ")}`}`);
}

function registerNumber(value: Value, writing: boolean): number {
  const usable = Object.entries(REGISTERS).filter(([, number]) => !writing || number < REGISTERS.DPH);
  const found = usable.find(([name, number]) => value === number || String(value).toUpperCase() === name);
  if (found) return found[1];
  throw notAmong(
    `a register that can be ${writing ? "written" : "read"}`,
    value,
    usable.map(([name]) => name),
  );
}

function fieldBits({ fields }: Command, name: string, value: Value): number {
  const field = fields.find((known) => known === name);
  if (fields.length === 0) throw new InputError(`it has no fields; remove ${quote(name)}`);
  if (!field) throw notAmong("one of its fields", name, fields);
  const values: readonly Value[] = FIELDS[field].values;
  const code =
    typeof value === "number"
      ? checked(name, value, [0, values.length - 1])
      : values.indexOf(value.toLowerCase());
  if (code < 0) throw notAmong(`a value of ${name}`, value, values);
  return code << FIELDS[field].shift;
}

function tailWords({ tail }: Command, parameters: readonly number[], values: readonly Value[]): number[] {
  const words = values.map((value) => checked(tail === "points" ? "a coordinate" : "a word", value));
  if (tail === "block") {
    if (words.length === blockWords(parameters)) return words;
    throw new InputError(`a block of this size takes ${blockWords(parameters)} words, not ${words.length}`);
  }
  if (tail === "points" && words.length % 2 === 1)
    throw new InputError(`it takes X, Y pairs with no count before them, not ${words.length} numbers`);
  return [checked("n", tail === "points" ? words.length / 2 : words.length), ...words];
}

function wordsOf(
  mnemonic: Mnemonic,
  values: readonly Value[],
  fields: Iterable<[string, Value | undefined]>,
): number[] {
  const command: Command = COMMANDS[mnemonic];
  const { parameters, tail } = command;
  if (tail ? values.length < parameters.length : values.length !== parameters.length)
    throw new InputError(`it takes ${parameters.join(", ") || "no parameters"}, but has ${values.length}`);

  let first = command.code;
  for (const [name, value] of fields) if (value !== undefined) first |= fieldBits(command, name, value);
  const rest: number[] = [];
  parameters.forEach((name, i) => {
    if (name === "register") first |= registerNumber(values[i], mnemonic === "WPR");
    else if (name === "address") first |= checked(name, values[i]);
    else if (name === "SZy") rest[0] |= checked(name, values[i]) << 8;
    else rest.push(checked(name, values[i]));
  });
  return [first, ...rest].concat(tail ? tailWords(command, rest, values.slice(parameters.length)) : []);
}

/** One command's words. A value that does not fit is refused. */
export function encode(
  mnemonic: Mnemonic,
  values: readonly Value[],
  fields: Iterable<[string, Value | undefined]> = [],
): number[] {
  try {
    return wordsOf(mnemonic, values, fields);
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${mnemonic}: ${error.message}`) : error;
  }
}

type Numbers<Names> = {
  -readonly [I in keyof Names]: Names[I] extends "register" ? keyof typeof REGISTERS : number;
};
type Tail<C> = C extends { tail: "points" }
  ? [points: readonly (readonly [number, number])[]]
  : C extends { tail: string }
    ? [words: readonly number[]]
    : [];
type Fields<Names extends Field> = [Names] extends [never]
  ? []
  : [fields?: { readonly [Name in Names]?: (typeof FIELDS)[Name]["values"][number] }];
type Method<C extends Command> =
  Numbers<C["parameters"]> extends infer Given extends unknown[]
    ? (...values: [...Given, ...Tail<C>, ...Fields<C["fields"][number]>]) => number[]
    : never;
type Builder = { readonly [M in Mnemonic as Lowercase<M>]: Method<(typeof COMMANDS)[M]> };

function method(mnemonic: Mnemonic): (...given: unknown[]) => number[] {
  const { parameters, tail }: Command = COMMANDS[mnemonic];
  const count = parameters.length + (tail ? 1 : 0);
  return (...given) =>
    encode(
      mnemonic,
      given.slice(0, count).flat(2) as Value[],
      Object.entries((given[count] ?? {}) as Record<string, Value>),
    );
}

/** A method for each command, which gives its words: `draw.rline(60, 60, { opm: "xor" })`. */
export const draw = Object.fromEntries(
  MNEMONICS.map((name) => [name.toLowerCase(), method(name)]),
) as unknown as Builder;

/** The two words of an address, as `ORG`, RWP and the word copies take it. */
export function addressWords(address: number, screen = 0, bit = 0): [high: number, low: number] {
  const low = checked("the address", address, [0, 0xfffff]) & 0xfff;
  return [
    (checked("the screen", screen, [0, 3]) << 14) | (address >> 12),
    (low << 4) | checked("the bit", bit, [0, 15]),
  ];
}
