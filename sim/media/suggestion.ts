const LONGEST_WORD = 100;

/** Edits from one word to the other; swapping two neighbours is one edit. */
function distance(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      const replace = rows[i - 1][j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1);
      row.push(
        Math.min(replace, rows[i - 1][j] + 1, row[j - 1] + 1, swapped ? rows[i - 2][j - 2] + 1 : Infinity),
      );
    }
    rows.push(row);
  }
  return rows[a.length][b.length];
}

/** The end of a message that offers the known word nearest to `word`, if one is near enough to be meant. */
export function suggestion(word: string, known: readonly string[]): string | undefined {
  const typed = word.slice(0, LONGEST_WORD).toLowerCase();
  let best: string | undefined;
  let least = Infinity;
  for (const candidate of known) {
    const edits = distance(typed, candidate.toLowerCase());
    if (edits < least && edits <= Math.max(typed.length, candidate.length) / 2)
      [best, least] = [candidate, edits];
  }
  best ??= known.find((candidate) => candidate.toLowerCase().startsWith(`${typed}-`));
  return best === undefined ? undefined : `; did you mean ${JSON.stringify(best)}?`;
}
