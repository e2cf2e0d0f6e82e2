// Finds and runs the external tools.
import { type ChildProcess, spawn } from "node:child_process";
import { accessSync, constants, mkdtempSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { InputError } from "../hdl/core/errors.js";

const ICESTORM = ["fpga-icestorm", "icestorm"] as const;
/** The apt and Homebrew packages of the commands that are not named after theirs. */
const PACKAGES: Readonly<Record<string, readonly [apt: string, brew: string]>> = {
  iverilog: ["iverilog", "icarus-verilog"],
  vvp: ["iverilog", "icarus-verilog"],
  "yosys-smtbmc": ["yosys", "yosys"],
  "yosys-abc": ["yosys", "yosys"],
  icepack: ICESTORM,
  icetime: ICESTORM,
  iceprog: ICESTORM,
  ffprobe: ["ffmpeg", "ffmpeg"],
  "c++": ["g++", "gcc"],
  mkfifo: ["coreutils", "coreutils"],
};

const SUITE = "YosysHQ's OSS CAD Suite";
/** Where the commands come from that apt and Homebrew do not both have. */
const ELSEWHERE: Readonly<Record<string, string>> = {
  "nextpnr-ecp5": SUITE,
  ecppack: SUITE,
  "nextpnr-himbaechel": SUITE,
  gowin_pack: SUITE,
  vivado: "AMD's Vivado",
};

function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** Where a command is on PATH, if it is. A path stands for itself. */
export function findTool(command: string): string | undefined {
  const folders = command.includes("/") ? ["."] : (process.env.PATH ?? "").split(delimiter).filter(Boolean);
  const suffix = process.platform === "win32" ? ".exe" : "";
  return folders.map((folder) => resolve(folder, command + suffix)).find(isProgram);
}

export function installHint(command: string): string {
  if (Object.hasOwn(ELSEWHERE, command)) return `It comes with ${ELSEWHERE[command]}.`;
  const [apt, brew] = Object.hasOwn(PACKAGES, command) ? PACKAGES[command] : [command, command];
  return `Install it with "sudo apt install ${apt}" or "brew install ${brew}".`;
}

/** As `findTool`, but a missing tool is an `InputError` that says how to install it. */
export function requireTool(command: string): string {
  const path = findTool(command);
  if (path) return path;
  throw new InputError(`${command} is not on PATH. ${installHint(command)}`);
}

export interface ToolOptions {
  readonly cwd?: string;
  /** Milliseconds, after which the tool and all that it started are killed. */
  readonly timeout?: number;
  /** Added to our own environment. */
  readonly env?: Readonly<Record<string, string>>;
}

export interface ToolResult {
  /** It exited with 0. */
  readonly ok: boolean;
  /** `null` if it was killed. */
  readonly code: number | null;
  readonly timedOut: boolean;
  readonly stdout: string;
  readonly stderr: string;
}

/** Only this much of the end of each output is kept. */
const KEPT_CHARACTERS = 64 << 20;
const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
const cleanUps = new Set<() => void>();

function killGroup(child: ChildProcess): void {
  try {
    if (child.pid) process.kill(-child.pid, "SIGKILL");
  } catch {
    child.kill("SIGKILL");
  }
}

/** The latest goes first, so a tool ends before its folder does. */
function cleanUp(): void {
  for (const job of [...cleanUps].reverse()) job();
}

function onSignal(signal: NodeJS.Signals): void {
  cleanUp();
  watchExit("off");
  // Listening took away the signal's default action, which is to end us.
  if (process.listenerCount(signal) === 0) process.kill(process.pid, signal);
}

function watchExit(method: "on" | "off"): void {
  process[method]("exit", cleanUp);
  for (const signal of SIGNALS) process[method](signal, onSignal);
}

/**
 * Runs `job` if this process exits or is interrupted. Returns a function that calls that off. Nothing else listens for
 * signals, so that Ctrl-C still ends a design that loops for ever.
 */
export function atExit(job: () => void): () => void {
  if (cleanUps.size === 0) watchExit("on");
  cleanUps.add(job);
  return () => {
    cleanUps.delete(job);
    if (cleanUps.size === 0) watchExit("off");
  };
}

/** Icarus and Yosys paste this folder's name into shell commands, so it must be a plain one. */
const temporaryFolder = (): string =>
  process.platform !== "win32" && /[^\w./-]/.test(tmpdir()) ? "/tmp" : tmpdir();

/** Runs `job` in a new folder, which is gone afterwards, even after Ctrl-C. */
export async function inScratch<T>(
  job: (folder: string) => Promise<T>,
  parent = temporaryFolder(),
): Promise<T> {
  const folder = mkdtempSync(join(parent, "scanout-"));
  const remove = (): void => rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  const release = atExit(remove);
  try {
    return await job(folder);
  } finally {
    release();
    remove();
  }
}

/**
 * Runs a tool with no shell and no input. A tool that fails is a result, not an exception; one that is missing is an
 * `InputError`. It has a process group of its own, so that a timeout, Ctrl-C or our exit ends its children too.
 */
export async function runTool(
  command: string,
  args: readonly string[],
  { cwd, timeout, env }: ToolOptions = {},
): Promise<ToolResult> {
  const temporary = temporaryFolder();
  const child = spawn(requireTool(command), args, {
    cwd,
    env: { ...process.env, TMPDIR: temporary, TMP: temporary, ...env },
    stdio: ["ignore", "pipe", "pipe"],
    detached: process.platform !== "win32",
  });
  const release = atExit(() => killGroup(child));
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"] as const) {
    child[name].setEncoding("utf8").on("data", (text: string) => {
      output[name] += text;
      if (output[name].length > 2 * KEPT_CHARACTERS) output[name] = output[name].slice(-KEPT_CHARACTERS);
    });
  }
  let timedOut = false;
  const expire = (): void => {
    timedOut = true;
    killGroup(child);
  };
  const timer = timeout === undefined ? undefined : setTimeout(expire, timeout);
  try {
    const code = await new Promise<number | null>((done, fail) => child.on("close", done).on("error", fail));
    return { ok: code === 0, code, timedOut, ...output };
  } finally {
    clearTimeout(timer);
    release();
  }
}

/** The first lines that a failed tool printed, from its first error on, for a message. */
export function firstErrors({ stdout, stderr, code, timedOut }: ToolResult, count = 6): string {
  if (timedOut) return "it ran out of time";
  const lines = `${stderr}\n${stdout}`.split(/\r?\n/).filter((line) => line.trim());
  const first = lines.findIndex((line) => /\berror\b/i.test(line));
  const shown = lines.slice(Math.max(first, 0)).slice(0, count);
  return shown.join("\n") || (code === null ? "it was killed" : `it exited with ${code}`);
}
