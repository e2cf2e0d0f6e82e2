// In a run that `--watch` started, tells the watcher of every file that the run depends on, a line of JSON each.
import { subscribe } from "node:diagnostics_channel";
import { writeSync } from "node:fs";
import { resolve } from "node:path";

const WATCHER = 3;

if (process.env.SCANOUT_WATCHED) {
  subscribe("scanout:input", (path) => {
    try {
      writeSync(WATCHER, `${JSON.stringify(resolve(path))}\n`);
    } catch {
      // The watcher was killed, so nobody wants this run.
      process.exit(1);
    }
  });
}
