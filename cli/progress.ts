/** One line on a terminal that says what is going on. It writes nothing to a pipe or a log. */
export function progress(text: string): void {
  if (process.stderr.isTTY)
    process.stderr.write(`\r\x1b[K${text.slice(0, (process.stderr.columns || 80) - 1)}`);
}

export const endProgress = (): void => progress("");
