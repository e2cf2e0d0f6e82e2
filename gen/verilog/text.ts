export const INDENT = "    ";
const LINE = 100;

export const indent = (lines: readonly string[]): string[] =>
  lines.map((line) => (line ? INDENT + line : line));

export const rangeOf = (width: number): string => (width === 1 ? "" : `[${width - 1}:0]`);

/** A long statement as several lines. A chain of choices has a line for each. */
export function wrap(text: string, hanging = INDENT): string[] {
  if (text.length <= LINE) return [text];
  const arms: string[] = [];
  let [start, depth] = [0, 0];
  for (let at = 0; at < text.length; at++) {
    depth += depthChange(text[at]);
    if (depth > 0 || !text.startsWith(" : ", at)) continue;
    arms.push(text.slice(start, at));
    start = at + 1;
  }
  arms.push(text.slice(start));
  const lines = arms.flatMap((arm) => fill(arm, LINE, true));
  return lines.map((line, index) => (index ? hanging + line : line));
}

const depthChange = (character: string): number =>
  Number("({[".includes(character)) - Number(")}]".includes(character));

/** Breaks text at spaces. Code breaks before an operator where it can, and as far outside brackets as it can. */
export function fill(text: string, limit: number, isCode: boolean): string[] {
  const lines: string[] = [];
  let start = 0;
  while (text.length - start > limit) {
    let [best, bestCost, depth] = [-1, Infinity, 0];
    for (let at = start; at < text.length && (at <= start + limit || best < 0); at++) {
      depth += depthChange(text[at]);
      if (text[at] !== " " || at < start + limit / 4) continue;
      const cost = isCode ? depth * 4 + breakCost(text, at) : 0;
      if (cost <= bestCost) [best, bestCost] = [at, cost];
    }
    if (best < 0) break;
    lines.push(text.slice(start, best));
    start = best + 1;
  }
  return [...lines, text.slice(start)];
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

export const commaSeparated = (items: readonly string[][]): string[] =>
  items.flatMap((lines, index) =>
    index < items.length - 1 ? [...lines.slice(0, -1), `${lines.at(-1)},`] : lines,
  );
