import { InvalidArgumentError, Option } from "commander";

export const wholeNumber =
  (least: number, most: number) =>
  (text: string): number => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`Give a whole number from ${least} to ${most}.`);
  };

export const clockCount = wholeNumber(1, 100_000);
export const seconds = wholeNumber(1, 86_400);

export const parameterOption = (): Option =>
  new Option("--param <key=value>", "set a build option; `scanout list` shows them").argParser(
    (pair: string, earlier: string[] = []) => [...earlier, pair],
  );

export const watchOption = (): Option =>
  new Option("--watch", "run again whenever a file that it reads is saved");

/** Does a command's work once or, with `--watch`, has the watcher start the runs that do it. */
export const onceOrWatching = async (flags: { watch?: boolean }, work: () => Promise<void>): Promise<void> =>
  flags.watch && !process.env.SCANOUT_WATCHED ? (await import("./watch.js")).watch() : work();
