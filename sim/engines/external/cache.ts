// Built files, kept by the hash of all that went into them. A file appears whole or not at all.
import { createHash } from "node:crypto";
import { mkdirSync, readdirSync, renameSync, rmSync, statSync, utimesSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, extname, join, resolve } from "node:path";
import { inScratch } from "../../../gen/tools.js";
import { InputError } from "../../../hdl/core/errors.js";

const MOST_BYTES = 512 << 20;
/** A build folder this old was left by a run that was killed. */
const ABANDONED_MS = 24 * 3600 * 1000;
/** Only what matches these is ever removed. */
const [ENTRY, SCRATCH] = [/^[0-9a-f]{32}(\.o|\.gch)?$/, /^scanout-\w{6}$/];

const building = new Map<string, Promise<string>>();

function cacheFolder(): string {
  const { SCANOUT_CACHE, XDG_CACHE_HOME } = process.env;
  const folder = resolve(
    SCANOUT_CACHE || join(XDG_CACHE_HOME || join(homedir(), ".cache"), "scanout"),
    "verilator",
  );
  try {
    mkdirSync(folder, { recursive: true });
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    throw new InputError(
      `Cannot make the build cache ${folder} (${code}). Set SCANOUT_CACHE to another folder.`,
    );
  }
  return folder;
}

/** Removes abandoned builds, and the least recently used files past `mostBytes`. */
export function prune(folder: string, mostBytes = MOST_BYTES): void {
  const entries = readdirSync(folder).flatMap((name) => {
    const stats = statSync(join(folder, name), { throwIfNoEntry: false });
    return stats ? { name, size: stats.size, age: Date.now() - stats.mtimeMs } : [];
  });
  let kept = 0;
  for (const { name, size, age } of entries.sort((a, b) => a.age - b.age)) {
    const isOver = ENTRY.test(name) && (kept += size) > mostBytes && kept > size;
    if (isOver || (SCRATCH.test(name) && age > ABANDONED_MS))
      rmSync(join(folder, name), { recursive: true, force: true });
  }
}

function markUsed(path: string): boolean {
  try {
    utimesSync(path, new Date(), new Date());
    return statSync(path).size > 0;
  } catch {
    return false;
  }
}

function pathOf(inputs: unknown, output: string): string {
  const hash = createHash("sha256").update(JSON.stringify([process.platform, process.arch, inputs]));
  return join(cacheFolder(), hash.digest("hex").slice(0, 32) + extname(output));
}

export const isCached = (inputs: unknown, output: string): boolean => markUsed(pathOf(inputs, output));

/** The path of the file that `build` makes from `inputs`. `build` works in an empty folder and writes `output` there. */
export async function cached(
  inputs: unknown,
  output: "simulator" | `${string}.${"o" | "gch"}`,
  build: (folder: string) => Promise<void>,
): Promise<string> {
  const path = pathOf(inputs, output);
  const cache = dirname(path);
  if (markUsed(path)) return path;
  if (!building.has(path)) {
    const job = inScratch(async (folder) => {
      await build(folder);
      renameSync(join(folder, output), path);
      prune(cache);
      return path;
    }, cache);
    building.set(
      path,
      job.finally(() => building.delete(path)),
    );
  }
  return building.get(path)!;
}
