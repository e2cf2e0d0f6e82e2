import {
  existsSync,
  lstatSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  renameSync,
  rmdirSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { InputError } from "../hdl/core/errors.js";
import { atExit } from "./tools.js";

/** A command's output folder. Files gather out of sight, and take their places only once all are whole. */
export class Output {
  private readonly staging: string;
  private readonly names = new Set<string>();
  /** The outermost folder that had to be made. */
  private readonly made?: string;
  private readonly release: () => void;
  private readonly abandon = (): void => {
    this.release();
    rmSync(this.staging, { recursive: true, force: true });
    if (!this.made) return;
    try {
      for (let folder = resolve(this.folder); folder.startsWith(this.made); folder = dirname(folder))
        rmdirSync(folder);
    } catch {
      // It is not empty, so it is not ours alone to remove.
    }
  };

  private constructor(readonly folder: string) {
    try {
      this.made = mkdirSync(resolve(folder), { recursive: true });
      this.staging = mkdtempSync(join(folder, ".scanout-"));
    } catch (error) {
      throw new InputError(
        `cannot write to the folder ${folder} (${(error as NodeJS.ErrnoException).code}); choose another with -o`,
      );
    }
    this.release = atExit(this.abandon);
  }

  /** Runs `work`. If it throws, or the process ends first, the folder stays as it was. */
  static async into<T>(folder: string, work: (output: Output) => Promise<T> | T): Promise<T> {
    const output = new Output(folder);
    try {
      const result = await work(output);
      output.commit();
      return result;
    } finally {
      output.abandon();
    }
  }

  /** Where a tool should write the file `name`. */
  pathFor(name: string): string {
    this.names.add(name);
    return resolve(this.staging, name);
  }

  write(name: string, content: string | Uint8Array): void {
    try {
      writeFileSync(this.pathFor(name), content);
    } catch (error) {
      throw new InputError(
        `cannot write ${join(this.folder, name)} (${(error as Error).message.split(",")[0]}); make room, or choose another folder with -o`,
      );
    }
  }

  writeJson(name: string, value: unknown): void {
    this.write(name, `${JSON.stringify(value, undefined, 2)}\n`);
  }

  /** Removes, with the commit, what an earlier run listed under `key` in its JSON file and this one does not write. */
  supersede(index: string, key: string, isOurs: (path: string) => boolean): void {
    try {
      const lists = JSON.parse(readFileSync(join(this.folder, index), "utf8")) as Record<string, string[]>;
      for (const name of [lists[key]].flat()) {
        const path = join(this.folder, name);
        if (name === basename(name) && existsSync(path) && isOurs(path)) this.outdated.add(name);
      }
    } catch {
      // With no readable list, nothing is known to be ours.
    }
  }

  private readonly outdated = new Set<string>();

  private commit(): void {
    const blocked = [...this.names].find((name) =>
      lstatSync(join(this.folder, name), { throwIfNoEntry: false })?.isDirectory(),
    );
    if (blocked)
      throw new InputError(
        `${join(this.folder, blocked)} is a folder; move it, or choose another place with -o`,
      );
    for (const name of this.names) renameSync(join(this.staging, name), join(this.folder, name));
    for (const name of this.outdated)
      if (!this.names.has(name)) rmSync(join(this.folder, name), { force: true });
  }
}
