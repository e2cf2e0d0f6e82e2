/** A mistake in what the user gave us. The command line prints its message alone and exits with 2. */
export class InputError extends Error {
  override name = "InputError";
}

export interface Frame {
  readonly file: string;
  readonly line: number;
}

const CORE = new URL(".", import.meta.url).pathname;
const LIBRARY = new URL("..", import.meta.url).pathname;
const within = (frame: Frame, folder: string): boolean => frame.file.startsWith(decodeURIComponent(folder));

/** Where in the TypeScript something was written. Cheap to take: the stack is read only on demand. */
export class Site {
  private readonly trace = new Error();

  /** The callers outside the language itself, innermost first. */
  frames(): Frame[] {
    const frames: Frame[] = [];
    for (const text of this.trace.stack?.split("\n") ?? []) {
      const match = /^\s+at (?:async )?(?:[^/\\]*? \()?(.+):(\d+):\d+\)?$/.exec(text);
      if (!match || match[1].startsWith("node:")) continue;
      const file = match[1].startsWith("file:")
        ? decodeURIComponent(new URL(match[1]).pathname)
        : match[1].replaceAll("\\", "/").replace(/^(?=[A-Za-z]:)/, "/");
      frames.push({ file, line: Number(match[2]) });
    }
    return frames.filter((frame) => !within(frame, CORE));
  }

  /** The innermost line and, if that is in the kit, the user's line that led there. */
  toString(): string {
    const frames = this.frames();
    const user = frames.find((frame) => !within(frame, LIBRARY));
    const shown = new Set([user, frames[0]].filter((frame) => frame !== undefined));
    return [...shown].map((frame) => `${frame.file}:${frame.line}`).join(", through ");
  }
}

/** A design that the language refuses: what is wrong, where, and how to mend it. */
export class DesignError extends InputError {
  override name = "DesignError";

  constructor(problem: string, mend: string, site: Site = new Site()) {
    super(`${site.toString()}: ${problem}\n  ${mend}`);
  }
}
