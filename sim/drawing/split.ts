import { InputError } from "../../hdl/core/errors.js";
import { blockWords, COMMANDS, MNEMONICS, type Command, type Mnemonic } from "./commands.js";

export interface ListedCommand {
  /** With none, the word is an undefined command. */
  readonly mnemonic: Mnemonic | undefined;
  /** Where its first word is in the list. */
  readonly at: number;
  readonly words: readonly number[];
}

/** Parameters that have no word of their own. */
const PACKED = ["register", "address", "SZy"];

function mnemonicOf(word: number): Mnemonic | undefined {
  return MNEMONICS.find((name) => {
    const { code, fields }: Command = COMMANDS[name];
    return code === (word & (fields.includes("s") || fields.includes("sl") ? 0xf000 : 0xfc00));
  });
}

function lengthOf({ parameters, tail }: Command, words: readonly number[], at: number): number {
  const fixed = 1 + parameters.filter((name) => !PACKED.includes(name)).length;
  if (!tail) return fixed;
  if (tail === "block") return fixed + blockWords(words.slice(at + 1, at + fixed));
  return fixed + 1 + (words[at + fixed] ?? 0) * (tail === "points" ? 2 : 1);
}

/** A list of unsigned words, command by command: a host must know where each `PAINT` is, to finish it. */
export function* splitCommands(words: readonly number[]): Generator<ListedCommand> {
  for (let at = 0; at < words.length;) {
    const mnemonic = mnemonicOf(words[at]);
    const end = at + (mnemonic ? lengthOf(COMMANDS[mnemonic], words, at) : 1);
    if (end > words.length)
      throw new InputError(
        `the list ends inside the ${mnemonic} at word ${at}; add its last ${end - words.length} words`,
      );
    yield { mnemonic, at, words: words.slice(at, end) };
    at = end;
  }
}
