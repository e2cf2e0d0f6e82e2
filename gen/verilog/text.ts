export const INDENT = "    ";

export const indent = (lines: readonly string[]): string[] =>
  lines.map((line) => (line ? INDENT + line : line));

export const rangeOf = (width: number): string => (width === 1 ? "" : `[${width - 1}:0]`);

/** Breaks a long line at spaces: before an operator where it can, and as far outside brackets as it can. */
export function wrap(text: string, limit = 100, hanging = INDENT): string[] {
  const lines: string[] = [];
  let start = 0;
  while (text.length - start > limit) {
    let [best, bestCost, depth] = [-1, Infinity, 0];
    for (let at = start; at < text.length && (at <= start + limit || best < 0); at++) {
      if ("({[".includes(text[at])) depth++;
      if (")}]".includes(text[at])) depth--;
      if (text[at] !== " " || at < start + limit / 4) continue;
      const cost = hanging ? depth * 4 + breakCost(text, at) : 0;
      if (cost <= bestCost) [best, bestCost] = [at, cost];
    }
    if (best < 0) break;
    lines.push(text.slice(start, best));
    start = best + 1;
  }
  lines.push(text.slice(start));
  return lines.map((line, index) => (index ? hanging + line : line));
}

function breakCost(text: string, space: number): number {
  if (text[space + 1] === ":" || text[space - 1] === ",") return 0;
  if (/^(\? |\|\| |&& )/.test(text.slice(space + 1, space + 4))) return 1;
  return /^[-+*|&^] /.test(text.slice(space + 1, space + 3)) ? 2 : 9;
}

/** Any text as a Verilog string literal. */
export function quote(text: string): string {
  const escaped = [...new TextEncoder().encode(text)].map((byte) => {
    const character = String.fromCharCode(byte);
    return /[ !#-[\]-_a-~]/.test(character) ? character : `\\${byte.toString(8).padStart(3, "0")}`;
  });
  return `"${escaped.join("")}"`;
}
