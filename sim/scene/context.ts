import { InputError } from "../../hdl/core/errors.js";

/** The way from the top of a scene to one value: `["layers", 2, "rect"]`. */
export type KeyPath = readonly PropertyKey[];

const keyText = (path: KeyPath): string =>
  path.map((key, i) => (typeof key === "number" ? `[${key}]` : `${i > 0 ? "." : ""}${String(key)}`)).join("");

/** Where a scene came from, so that paths resolve and refusals name the file and the key. */
export class SceneContext {
  constructor(
    readonly file: string,
    readonly folder: string,
    private readonly lineOf?: (path: KeyPath) => number | undefined,
  ) {}

  /** `child` is a key inside `path` whose line is the one to name. */
  message(path: KeyPath, text: string, child?: string): string {
    const line = this.lineOf?.(child === undefined ? path : [...path, child]);
    const place = line === undefined ? this.file : `${this.file}:${line}`;
    return [place, keyText(path), text].filter((part) => part !== "").join(": ");
  }

  refusal(path: KeyPath, text: string, child?: string): InputError {
    return new InputError(this.message(path, text, child));
  }

  /** Runs `work`, and blames the key at `path` for any bad input or unreadable file that it meets. */
  async at<T>(path: KeyPath, work: () => T | Promise<T>): Promise<T> {
    try {
      return await work();
    } catch (error) {
      const usersFault = error instanceof InputError || (error instanceof Error && "syscall" in error);
      throw usersFault ? this.refusal(path, error.message) : error;
    }
  }
}
