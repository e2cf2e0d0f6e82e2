import { Option } from "commander";

export const parameterOption = (): Option =>
  new Option("--param <key=value>", "set a build option; `scanout list` shows them").argParser(
    (pair: string, earlier: string[] = []) => [...earlier, pair],
  );

export const watchOption = (): Option =>
  new Option("--watch", "run again whenever a file that it reads is saved");

/** Does a command's work once or, with `--watch`, has the watcher start the runs that do it. */
export const onceOrWatching = async (flags: { watch?: boolean }, work: () => Promise<void>): Promise<void> =>
  flags.watch && !process.env.SCANOUT_WATCHED ? (await import("./watch.js")).watch() : work();
