// Blocking conversation with a child process. Node's own pipes never block, so this uses named ones.
import { type ChildProcess, spawn } from "node:child_process";
import { closeSync, constants, openSync, readSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { firstErrors, inScratch, runTool } from "../../../gen/tools.js";

function bothEnds(fifo: string): { reader: number; writer: number } {
  // Opening one end waits for the other, unless it is opened not to block.
  const placeholder = openSync(fifo, constants.O_RDONLY | constants.O_NONBLOCK);
  const ends = { writer: openSync(fifo, "w"), reader: openSync(fifo, "r") };
  closeSync(placeholder);
  return ends;
}

/** How long a child has to finish its files once its input has ended. */
const GRACE_MS = 10_000;

/** The child must exit at the end of its input. That also ends it if we die. */
export class Channel {
  private readonly buffer = Buffer.allocUnsafe(1 << 17);
  private unread = "";
  private isOpen = true;
  private readonly exited: Promise<number | null>;

  private constructor(
    private readonly child: ChildProcess,
    private readonly writer: number,
    private readonly reader: number,
  ) {
    this.exited = new Promise((done) => child.on("exit", done).on("error", () => done(null)));
    child.unref();
  }

  static open(program: string, args: readonly string[]): Promise<Channel> {
    return inScratch(async (cwd) => {
      const made = await runTool("mkfifo", ["down", "up"], { cwd });
      if (!made.ok) throw new Error(`Cannot make a pipe in ${cwd}: ${firstErrors(made)}`);
      const [down, up] = ["down", "up"].map((name) => bothEnds(join(cwd, name)));
      const child = spawn(program, args, { stdio: [down.reader, up.writer, up.writer] });
      closeSync(down.reader);
      closeSync(up.writer);
      return new Channel(child, down.writer, up.reader);
    });
  }

  /** If the child has gone, the next read says so. */
  write(text: string): void {
    try {
      if (this.isOpen) writeFileSync(this.writer, text, "latin1");
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "EPIPE") throw error;
    }
  }

  /** `undefined` once the child has gone. */
  readLine(): string | undefined {
    for (;;) {
      const end = this.unread.indexOf("\n");
      if (end >= 0) {
        const line = this.unread.slice(0, end);
        this.unread = this.unread.slice(end + 1);
        return line;
      }
      const length = this.isOpen ? this.read() : 0;
      if (length === 0) return undefined;
      this.unread += this.buffer.toString("latin1", 0, length);
    }
  }

  async close(): Promise<void> {
    if (!this.isOpen) return;
    this.isOpen = false;
    closeSync(this.writer);
    const timer = setTimeout(() => this.child.kill("SIGKILL"), GRACE_MS);
    await this.exited;
    clearTimeout(timer);
    closeSync(this.reader);
  }

  private read(): number {
    for (;;) {
      try {
        return readSync(this.reader, this.buffer);
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code !== "EINTR") throw error;
      }
    }
  }
}
