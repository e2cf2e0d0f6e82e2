/** A mistake in what the user gave us. The command line prints its message alone and exits with 2. */
export class InputError extends Error {
  override name = "InputError";
}

export interface Frame {
  readonly file: string;
  readonly line: number;
}

const CORE = decodeURIComponent(new URL(".", import.meta.url).pathname);
const LIBRARY = decodeURIComponent(new URL("..", import.meta.url).pathname);

/** A frame of V8's stack, before any source map. */
type Call = Parameters<NonNullable<typeof Error.prepareStackTrace>>[1][number];

/** Source maps are slow, and a design comes from few places, so each place is looked up once. */
const mapped = new Map<string, Frame | undefined>();

function frameOf(call: Call): Frame | undefined {
  const key = `${call.getFileName()}:${call.getLineNumber()}:${call.getColumnNumber()}`;
  if (!mapped.has(key))
    mapped.set(key, parseFrame(String(Error.prepareStackTrace?.(new Error(), [call]) ?? `at ${key}`)));
  return mapped.get(key);
}

function parseFrame(text: string): Frame | undefined {
  const match = /^\s*at (?:async )?(?:[^/\\\n]*? \()?(.+):(\d+):\d+\)?$/m.exec(text);
  if (!match || match[1].startsWith("node:")) return undefined;
  const file = match[1].startsWith("file:")
    ? decodeURIComponent(new URL(match[1]).pathname)
    : match[1].replaceAll("\\", "/").replace(/^(?=[A-Za-z]:)/, "/");
  return file.startsWith(CORE) ? undefined : { file, line: Number(match[2]) };
}

/** Where in the TypeScript something was written. Cheap to take: the stack is read only on demand. */
export class Site {
  private readonly trace: { stack?: unknown };

  /** By default it keeps just enough calls to get out of the language itself. */
  constructor(depth = 14) {
    const limit = Error.stackTraceLimit;
    Error.stackTraceLimit = depth;
    this.trace = new Error();
    Error.stackTraceLimit = limit;
  }

  /** The callers outside the language itself, innermost first. */
  *frames(): Generator<Frame, undefined> {
    const format = Error.prepareStackTrace;
    Error.prepareStackTrace = (_, calls) => calls;
    const { stack } = this.trace;
    Error.prepareStackTrace = format;
    for (const call of Array.isArray(stack) ? (stack as Call[]) : []) {
      const frame = frameOf(call);
      if (frame) yield frame;
    }
  }

  /** The innermost line and, if that is in the kit, the user's line that led there or, failing that, to `outer`. */
  toString(outer?: Site): string {
    const frames = [...this.frames(), ...(outer?.frames() ?? [])];
    const user = frames.find((frame) => !frame.file.startsWith(LIBRARY));
    const shown = new Set([user, frames[0]].filter((frame) => frame !== undefined));
    return [...shown].map((frame) => `${frame.file}:${frame.line}`).join(", through ");
  }
}

/** A design that the language refuses: what is wrong, where, and how to mend it. */
export class DesignError extends InputError {
  override name = "DesignError";

  constructor(problem: string, mend: string, site?: Site) {
    const here = new Site(Infinity);
    super(`${(site ?? here).toString(here)}: ${problem}\n  ${mend}`);
  }
}
