// A unified diff of two texts.

const CONTEXT = 3;
/** Past this many edits, what lies between the first and the last is shown as replaced. */
const MOST_EDITS = 2000;

const marked = (mark: string, lines: readonly string[]): string[] => lines.map((line) => mark + line);

/** Myers's shortest edit script: every line of both, each after a space, `-` or `+`. */
function edits(a: readonly string[], b: readonly string[]): string[] {
  /** For each number of edits, how far along `a` each diagonal has come. */
  const rounds: Map<number, number>[] = [new Map([[1, 0]])];
  const inserts = (before: Map<number, number>, diagonal: number): boolean =>
    (before.get(diagonal - 1) ?? -1) < (before.get(diagonal + 1) ?? -1);
  for (let count = 0; (rounds[count].get(a.length - b.length) ?? -1) < a.length || count === 0; count++) {
    if (count > MOST_EDITS) return [...marked("-", a), ...marked("+", b)];
    const [before, reached] = [rounds[count], new Map<number, number>()];
    for (let diagonal = -count; diagonal <= count; diagonal += 2) {
      let x = inserts(before, diagonal) ? before.get(diagonal + 1)! : before.get(diagonal - 1)! + 1;
      while (x < a.length && a[x] === b[x - diagonal]) x++;
      reached.set(diagonal, x);
    }
    rounds.push(reached);
  }
  const script: string[] = [];
  let [x, diagonal] = [a.length, a.length - b.length];
  for (let round = rounds.length - 2; round >= 0; round--) {
    const isInsert = inserts(rounds[round], diagonal);
    diagonal += isInsert ? 1 : -1;
    const from = rounds[round].get(diagonal)!;
    while (x > from + Number(!isInsert)) script.push(` ${a[--x]}`);
    if (round > 0) script.push(isInsert ? `+${b[x - diagonal]}` : `-${a[--x]}`);
  }
  return script.reverse();
}

const linesOf = (text: string): string[] => (text ? text.replace(/\n$/, "").split("\n") : []);

/** The hunks, each under its `@@` line. Line numbers count from `firstLines`. */
export function unifiedDiff(
  before: string,
  after: string,
  firstLines: readonly [number, number] = [1, 1],
): string[] {
  if (before === after) return [];
  const script = edits(linesOf(before), linesOf(after));
  const isShown = (at: number): boolean =>
    script.slice(Math.max(0, at - CONTEXT), at + CONTEXT + 1).some((line) => line[0] !== " ");
  const hunks: { from: number; to: number; lines: string[] }[] = [];
  let [from, to] = firstLines;
  script.forEach((line, at) => {
    if (isShown(at)) {
      if (at === 0 || !isShown(at - 1)) hunks.push({ from, to, lines: [] });
      hunks.at(-1)!.lines.push(line);
    }
    from += Number(line[0] !== "+");
    to += Number(line[0] !== "-");
  });
  return hunks.flatMap(({ from, to, lines }) => {
    const range = (start: number, absent: string): string => {
      const length = lines.filter((line) => line[0] !== absent).length;
      return `${length ? start : start - 1},${length}`;
    };
    return [`@@ -${range(from, "+")} +${range(to, "-")} @@`, ...lines];
  });
}
