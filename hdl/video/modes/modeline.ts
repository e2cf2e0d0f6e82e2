import { InputError } from "../../core/errors.js";
import type { Axis, Mode } from "../mode.js";
import { modeFault } from "./limits.js";

const EXAMPLE = "25.175 640 656 752 800 480 490 492 525 -hsync -vsync";
const NUMBER = /^\d+([.,]\d+)?$/;

/** The words of a modeline, without `cvt`'s comment, the keyword and the name. */
function wordsOf(text: string): string[] {
  const line = text
    .replace(/["“][^"”\n]{0,200}["”]/, " name ")
    // A shell's `$(cvt ...)` can put the comment and the modeline on one line.
    .replace(/#.*?(?=\bmodeline\b|$)/gim, "")
    .replace(/[−–]/g, "-");
  const words = line.trim().split(/\s+/);
  if (words[0].toLowerCase() === "modeline") words.shift();
  if (words.length > 0 && !NUMBER.test(words[0]) && !/^-\d/.test(words[0])) words.shift();
  return words;
}

export const looksLikeModeline = (text: string): boolean =>
  /^\s*modeline\s/im.test(text) || wordsOf(text).filter((word) => NUMBER.test(word)).length >= 4;

function toAxis([active, syncStart, syncEnd, total]: number[], positive: boolean): Axis {
  return { active, front: syncStart - active, sync: syncEnd - syncStart, back: total - syncEnd, positive };
}

/** Reads an X11 modeline. A sync with no flag is negative. */
export function parseModeline(text: string): Mode {
  const words = wordsOf(text);
  const firstFlag = words.findIndex((word) => !NUMBER.test(word));
  const count = firstFlag < 0 ? words.length : firstFlag;
  if (count !== 9)
    throw new InputError(
      `a modeline has 9 numbers and then its flags, but this has ${count}; write it like "${EXAMPLE}"`,
    );
  const numbers = words.slice(0, count).map((word) => Number(word.replace(",", ".")));
  const flags = new Set(words.slice(count).map((word) => word.toLowerCase()));
  for (const flag of flags) {
    if (flag === "interlace" || flag === "doublescan")
      throw new InputError(`the modeline flag ${flag} is not supported; give a plain progressive mode`);
    if (!/^[+-][hv]sync$/.test(flag))
      throw new InputError(
        `unknown modeline flag ${JSON.stringify(flag.slice(0, 40))}; use +hsync, -hsync, +vsync or -vsync`,
      );
    if (flag.startsWith("+") && flags.has(flag.replace("+", "-")))
      throw new InputError(`the modeline has both ${flag} and ${flag.replace("+", "-")}; keep one`);
  }
  const mode = {
    clockMHz: numbers[0],
    h: toAxis(numbers.slice(1, 5), flags.has("+hsync")),
    v: toAxis(numbers.slice(5), flags.has("+vsync")),
  };
  const fault = modeFault(mode);
  if (fault)
    throw new InputError(
      `${fault}; each axis of a modeline is four rising numbers: active, sync start, sync end, total`,
    );
  return mode;
}
