import { BUS_BYTES } from "../../hdl/lib/bus.js";
import { BURST_BITS, COMMANDS, IDENTITY_BYTES, MOST_WORDS } from "../../hdl/lib/host/uart-protocol.js";
import { CheckFailure } from "../engines/batched.js";
import type { Host } from "./host.js";
import { encodeRequest, type Reply, REPLY_OVERHEAD, replyAtEnd, SEQUENCES } from "./serial-frames.js";

/** A line that may lose, damage or repeat bytes, but keeps their order. */
export interface SerialLine {
  /** For messages. */
  readonly name: string;
  readonly baud: number;
  /** Milliseconds. */
  now(): number;
  send(bytes: Uint8Array): void;
  /** What has come in. It waits up to `milliseconds` for anything at all. */
  receive(milliseconds: number): Promise<Uint8Array>;
}

export interface SerialOptions {
  /** Milliseconds without progress after which to give up. */
  readonly patience?: number;
  /** Milliseconds that a reply may take beyond its time on the line. USB adapters hold bytes for up to 16. */
  readonly latency?: number;
  readonly onProgress?: () => void;
}

interface Request {
  readonly command: number;
  /** The word address, and then the data. */
  readonly words: number[];
}

/** Requests sent without waiting for a reply. Far fewer than there are sequence numbers. */
const WINDOW = 16;
/** The bridge is deaf while it works and replies. It finds the next start bit in these at once. */
const IDLE_BYTE = 0xff;
const REPLY_GAP = 10;
/** A word takes the bridge 8 clocks, and a byte on the line 80 or more. */
const WORDS_PER_IDLE_BYTE = 8;
const BITS_PER_BYTE = 10;

/** A design's host bus, through its UART bridge. Every access happens once and in order, or an error says why not. */
export class SerialHost implements Host {
  identity = "";
  /** Words known to have been written. */
  written = 0;
  /** Times that requests had to be sent again. */
  retries = 0;
  private readonly queue: Request[] = [];
  /** How many at the head of the queue have been on the line, and so must never change. */
  private sealed = 0;
  /** The sequence number of the head of the queue. */
  private sequence = 0;
  private window = WINDOW;
  private heard: number[] = [];
  private lastAnswer = 0;
  private turn: Promise<unknown> = Promise.resolve();
  private readonly patience: number;

  private constructor(
    private readonly line: SerialLine,
    private readonly options: SerialOptions,
  ) {
    this.patience = options.patience ?? 5000;
  }

  static async connect(line: SerialLine, options: SerialOptions = {}): Promise<SerialHost> {
    const host = new SerialHost(line, options);
    const request = [IDLE_BYTE, ...encodeRequest(COMMANDS.identify, 0, [])];
    const take = ({ expected, answer }: Reply): boolean => {
      host.sequence = expected;
      host.identity = answer.toString("latin1").replace(/[^ -~]/g, "");
      return true;
    };
    const began = line.now();
    while (!(await host.exchange(request, true, take))) {
      if (line.now() - began > host.patience) {
        throw new CheckFailure(
          `${line.name}: no bridge answers at ${line.baud} baud; check the port, the baud rate and that the board is programmed`,
        );
      }
    }
    return host;
  }

  write(address: number, data: number): void {
    this.post(address / BUS_BYTES, data, COMMANDS.write);
  }

  async writeWords(address: number, words: Uint32Array, step: 0 | 4 = BUS_BYTES): Promise<void> {
    const command = step ? COMMANDS.write : COMMANDS.writeSame;
    words.forEach((word, index) => this.post((address + index * step) / BUS_BYTES, word, command));
    if (this.queue.length > WINDOW) await this.deliver(this.queue.at(-2));
  }

  read(address: number): Promise<number> {
    this.queue.push({ command: COMMANDS.read, words: [address / BUS_BYTES] });
    return this.deliver(this.queue.at(-1));
  }

  async until(what: string, test: () => Promise<boolean>): Promise<void> {
    await this.flush();
    const began = this.line.now();
    while (!(await test())) {
      if (this.line.now() - began > this.patience)
        throw new CheckFailure(
          `${this.line.name}: still waiting for ${what} after ${this.patience / 1000} s`,
        );
    }
  }

  /** Resolves once every posted write has been made. */
  async flush(): Promise<void> {
    await this.deliver(this.queue.at(-1));
  }

  /** Joins a write to the request before it, where it can. */
  private post(address: number, data: number, command: number): void {
    const last = this.queue.length > this.sealed ? this.queue.at(-1) : undefined;
    if (last?.command === command && last.words.length <= MOST_WORDS) {
      const counts = command === COMMANDS.write;
      const follows = address === last.words[0] + (counts ? last.words.length - 1 : 0);
      if (follows && !(counts && address % 2 ** BURST_BITS === 0)) return void last.words.push(data);
    }
    this.queue.push({ command, words: [address, data] });
  }

  /** Sends the queue up to `last`, and gives the answer to that. Callers take turns, so a read ends its window. */
  private deliver(last: Request | undefined): Promise<number> {
    const delivered = this.turn.then(async () => {
      let progressed = this.line.now();
      for (let left; (left = this.queue.indexOf(last!) + 1);) {
        if (await this.sendWindow(Math.min(left, this.window))) progressed = this.line.now();
        if (this.line.now() - progressed > this.patience) {
          throw new CheckFailure(
            `${this.line.name}: nothing has got through for ${this.patience / 1000} s; check the cable, or reset the board`,
          );
        }
        this.options.onProgress?.();
      }
      return this.lastAnswer;
    });
    this.turn = delivered;
    return delivered;
  }

  /** Returns whether any request was carried out. */
  private async sendWindow(count: number): Promise<boolean> {
    this.sealed = Math.max(this.sealed, count);
    const bytes = this.queue
      .slice(0, count)
      .flatMap(({ command, words }, index) => [
        ...encodeRequest(command, this.sequence + index, words),
        ...new Array<number>(REPLY_GAP + Math.floor(words.length / WORDS_PER_IDLE_BYTE)).fill(IDLE_BYTE),
      ]);
    let done = 0;
    const complete = await this.exchange(bytes, false, ({ connected, expected, answer }) => {
      if (!connected) throw new CheckFailure(`${this.line.name}: the board has been reset; start again`);
      const newly = (expected - this.sequence + SEQUENCES) % SEQUENCES;
      if (newly === 0 || newly > this.sealed) return false;
      for (const { words } of this.queue.splice(0, newly)) this.written += words.length - 1;
      this.sequence = expected;
      this.sealed -= newly;
      this.lastAnswer = answer.readUInt32LE();
      return (done += newly) >= count;
    });
    if (!complete) this.retries++;
    this.window = complete ? Math.min(this.window + 1, WINDOW) : Math.ceil(this.window / 2);
    return done > 0;
  }

  /** Sends `bytes` and hands replies to `take`, until it returns true or they are overdue. */
  private async exchange(
    bytes: number[],
    identity: boolean,
    take: (reply: Reply) => boolean,
  ): Promise<boolean> {
    const { line, options } = this;
    const { latency = 100 } = options;
    const answerBytes = identity ? IDENTITY_BYTES : BUS_BYTES;
    const longest = answerBytes + REPLY_OVERHEAD;
    line.send(Uint8Array.from(bytes));
    let due = line.now() + ((bytes.length + 2 * longest) * BITS_PER_BYTE * 1000) / line.baud + latency;
    let satisfied = false;
    while (!satisfied && line.now() < due) {
      for (const byte of await line.receive(due - line.now())) {
        this.heard = [...this.heard.slice(-longest), byte];
        const reply = replyAtEnd(this.heard, answerBytes, identity);
        if (!reply) continue;
        this.heard = [];
        satisfied = take(reply) || satisfied;
        due = Math.max(due, line.now() + latency);
      }
    }
    return satisfied;
  }
}
