const HEADER = "00ffffffffffff00";
/** Stands for a line that is not hex. The EDID ends there, since skipping a mistyped line would shift the rest. */
const BREAK = "|";
const MAX_DIGITS = 2 * 256 * 128;

/** `xxd`, `i2cdump` and Windows tools end an offset with a colon; `hexdump -C` and `od` only make it longer. */
const OFFSET = /^(?:0x)?([0-9a-f]{2,8})\s?[:|]\s+|^([0-9a-f]{4,8})\s+(?=[0-9a-f]{2}\s)/;

/** The hex digits of a line that holds nothing else, leaving aside a comment and C or registry punctuation. */
function digitsOf(line: string): string {
  const words = line
    .replace(/(\/\/|\/\*|#).*/, "")
    .replace(/^.*(\{|=hex:)/, "")
    .split(/[\s,;:}\\]+/)
    .map((word) => word.replace(/^0x([0-9a-f])$/, "0$1").replace(/^0x/, ""));
  return words.every((word) => /^([0-9a-f]{2})*$/.test(word)) ? words.join("") : BREAK;
}

/**
 * The bytes of an EDID written in hex: bare, as a C array, or inside the output of edid-decode, xrandr, xxd,
 * hexdump or regedit. Empty if the text holds none.
 */
export function edidFromHex(text: string): Uint8Array {
  let digits = "";
  let previous = "";
  let repeats = false;
  for (const whole of text.toLowerCase().split("\n")) {
    const line = whole.trim();
    const offset = OFFSET.exec(line);
    if (offset) {
      // Dumps write `*` for lines that repeat, and follow 16 bytes with the same as text.
      const start = Math.min(2 * parseInt(offset[1] ?? offset[2], 16), MAX_DIGITS);
      if (repeats) digits = digits.padEnd(start, previous);
      const rest = line.slice(offset[0].length);
      previous = digitsOf(/^(\s*[0-9a-f]{2}){16}(?=\s{2}|\s[|>])/.exec(rest)?.[0] ?? rest);
    } else if (line !== "*") {
      previous = digitsOf(line);
    }
    repeats = line === "*";
    if (!repeats) digits += previous;
  }
  const start = digits.indexOf(HEADER);
  const pairs =
    start < 0
      ? []
      : (digits
          .slice(start, start + MAX_DIGITS)
          .split(BREAK)[0]
          .match(/../g) ?? []);
  return Uint8Array.from(pairs, (pair) => parseInt(pair, 16));
}
