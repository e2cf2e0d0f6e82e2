// `--watch`: runs the command again whenever a file that it read changes.
import { spawn } from "node:child_process";
import { statSync } from "node:fs";
import { relative, sep } from "node:path";
import { createInterface } from "node:readline";
import type { Readable } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import { atExit } from "../gen/tools.js";
import { endProgress } from "./progress.js";

/** Polling also sees files that are saved by renaming, on network drives, and from Windows into WSL. */
const POLL_MS = 50;
/** Stands for a file that was saved after the run began, before the run had told us of it. */
const STALE = "stale";

function look(path: string): { stamp: string; changedAt: number } {
  try {
    const { ino, size, mtimeMs, ctimeMs } = statSync(path);
    return { stamp: `${ino} ${size} ${mtimeMs} ${ctimeMs}`, changedAt: ctimeMs };
  } catch {
    return { stamp: "missing", changedAt: 0 };
  }
}

/** The same command line in a process of its own, so that edited TypeScript is loaded anew and a crash ends only the run. */
class Run {
  /** What each input looked like when the run began, by path. */
  readonly stamps = new Map<string, string>();
  private readonly child;
  private readonly ended: Promise<unknown>;
  private isStopping = false;

  /** `known` holds the stamps that earlier runs have answered to. */
  constructor(known: ReadonlyMap<string, string>) {
    const began = Date.now();
    this.child = spawn(process.execPath, [...process.execArgv, ...process.argv.slice(1)], {
      stdio: ["ignore", "inherit", "inherit", "pipe"],
      env: { ...process.env, SCANOUT_WATCHED: "1" },
    });
    createInterface(this.child.stdio[3] as Readable).on("line", (line) => {
      const path = JSON.parse(line) as string;
      if (this.stamps.has(path) || path.includes(`${sep}node_modules${sep}`)) return;
      const { stamp, changedAt } = look(path);
      this.stamps.set(path, known.get(path) ?? (changedAt > began ? STALE : stamp));
    });
    const release = atExit(() => this.child.kill());
    this.ended = new Promise((done) => this.child.on("close", done)).then((code) => {
      release();
      const seconds = ((Date.now() - began) / 1000).toFixed(1);
      if (!this.isStopping)
        console.error(`${code === 0 ? "Done in" : "Failed after"} ${seconds} s. Watching; Ctrl-C stops.`);
    });
  }

  /** A run that is busy may be slow to get to its signal handler. */
  async stop(): Promise<void> {
    this.isStopping = true;
    this.child.kill();
    const timer = setTimeout(() => this.child.kill("SIGKILL"), 3000);
    await this.ended;
    clearTimeout(timer);
  }
}

const changedOf = (stamps: ReadonlyMap<string, string>): string | undefined =>
  [...stamps].find(([path, stamp]) => look(path).stamp !== stamp)?.[0];

export async function watch(): Promise<never> {
  for (let known = new Map<string, string>(); ;) {
    const run = new Run(known);
    let changed: string | undefined;
    while ((changed = changedOf(run.stamps)) === undefined) await sleep(POLL_MS);
    await run.stop();
    endProgress();
    console.error(`\n${relative(".", changed)} changed.`);
    // A large file takes a while to save.
    do {
      known = new Map([...run.stamps.keys()].map((path) => [path, look(path).stamp]));
      await sleep(POLL_MS);
    } while (changedOf(known) !== undefined);
  }
}
