// A simulator in another process. Both harnesses speak this protocol, in lines of hexadecimal numbers:
//
//   s PORT BITS            drive a port
//   f FEED COUNT WORD...   add words to a feed's ring
//   a CLOCKS EDGES         advance, if EDGES is not 0, and reply
//
//   @t TAP RECORDS         8 digits a record
//   @x PORT                a feed or tap met X or Z
//   @KIND PATH NAME        from the design's checks
//   @= LEFT ROSE NOW, TAKEN STALLS for each feed, BITS for each port: the end of a reply
import { BatchedSimulation, CheckFailure, type Machine } from "../batched.js";
import type { Simulation } from "../engine.js";
import type { PlacedCheck, Plan } from "../plan.js";
import { checkTrace } from "../trace.js";
import { Channel } from "./channel.js";
import { HARNESS } from "./sources.js";

const [LEFT, ROSE, NOW, FEEDS] = [0, 1, 2, 3];

/** Each word after a space. A picture is millions of them, too many to make a string of each. */
function inHexadecimal(words: Uint32Array): string {
  const text = Buffer.allocUnsafe(9 * words.length);
  let length = 0;
  for (let index = 0; index < words.length; index++) {
    text[length++] = 32;
    for (let low = (31 - Math.clz32(words[index] | 1)) & ~3; low >= 0; low -= 4) {
      const digit = (words[index] >>> low) & 15;
      text[length++] = digit + (digit < 10 ? 48 : 87);
    }
  }
  return text.toString("latin1", 0, length);
}

class RemoteMachine implements Machine {
  private readonly checks: Map<string, PlacedCheck>;
  private readonly counts = new Map<PlacedCheck, number>();
  private readonly inputs: bigint[];
  private readonly given: number[];
  private readonly records: Buffer[][];
  private reply: string[] = [];
  /** Commands wait here until something needs an answer. */
  private unsent = "";
  private failed?: PlacedCheck;
  private lastWords: string[] = [];

  constructor(
    private readonly name: string,
    private readonly plan: Plan,
    private readonly channel: Channel,
    private readonly trace?: string,
  ) {
    this.checks = new Map(plan.checks.map((placed) => [placed.name, placed]));
    this.inputs = plan.ports.map(() => 0n);
    this.given = plan.feeds.map(() => 0);
    this.records = plan.taps.map(() => []);
  }

  set(port: number, bits: bigint): void {
    if (this.inputs[port] === bits) return;
    this.inputs[port] = bits;
    this.unsent += `s ${port.toString(16)} ${bits.toString(16)}\n`;
  }

  get(port: number): bigint {
    const digits = this.digits(port);
    if (/[xz]/i.test(digits)) throw this.unknown(port, ` (${digits})`);
    return BigInt(`0x${digits}`);
  }

  /** The outside's drive is weak, so a pin that ignores it has another driver. */
  driving(port: number): boolean {
    const bits = this.inputs[port];
    const other = BigInt.asUintN(this.plan.ports[port].node.width, ~bits);
    const follows = (driven: bigint): boolean => {
      this.set(port, driven);
      return this.digits(port).replace(/^0+(?=.)/, "") === driven.toString(16);
    };
    return [other, bits].map(follows).includes(false);
  }

  advance(clocks: number, edges: number): number {
    this.failed = undefined;
    this.channel.write(`${this.unsent}a ${clocks.toString(16)} ${edges.toString(16)}\n`);
    this.unsent = "";
    let unknown: number | undefined;
    for (;;) {
      const line = this.channel.readLine();
      if (line === undefined) {
        const words = this.lastWords.map((text) => `\n  ${text}`).join("");
        throw new CheckFailure(
          `The ${this.name} simulator has stopped: it was killed or closed, or met $finish.${words}`,
        );
      }
      const [kind, ...fields] = line.split(" ");
      if (kind === "@=") {
        this.reply = fields;
        if (unknown !== undefined) throw this.unknown(unknown);
        return this.field(LEFT);
      }
      if (kind === "@t") this.records[parseInt(fields[0], 16)].push(Buffer.from(fields[1], "hex"));
      else if (kind === "@x") unknown ??= parseInt(fields[0], 16);
      else if (/^@(assert|assume|cover)$/.test(kind)) this.noteCheck(fields[0], fields[1]);
      else if (line && !line.startsWith("VCD info:")) this.passOn(line);
    }
  }

  rose(): number {
    return this.field(ROSE);
  }

  now(): number {
    return this.field(NOW);
  }

  failure(): PlacedCheck | undefined {
    return this.failed;
  }

  give(feed: number, words: Uint32Array): void {
    this.given[feed] += words.length / (this.plan.feeds[feed].data.length + 1);
    this.unsent += `f ${feed.toString(16)} ${words.length.toString(16)}${inHexadecimal(words)}\n`;
  }

  held(feed: number): number {
    return this.given[feed] - this.field(FEEDS + 2 * feed);
  }

  stalls(feed: number): number {
    return this.field(FEEDS + 2 * feed + 1);
  }

  drain(tap: number): Uint32Array {
    const parts = this.records[tap].splice(0);
    const words = new Uint32Array(parts.reduce((sum, { length }) => sum + length, 0) / 4);
    const bytes = Buffer.from(words.buffer);
    parts.reduce((at, part) => at + part.copy(bytes, at), 0);
    bytes.swap32();
    return words;
  }

  hits(cover: PlacedCheck): number {
    return this.counts.get(cover) ?? 0;
  }

  async close(): Promise<void> {
    await this.channel.close();
    if (this.trace !== undefined) checkTrace(this.trace);
  }

  private field(index: number): number {
    return parseInt(this.reply[index], 16);
  }

  private digits(port: number): string {
    if (this.unsent) this.advance(0, 0);
    return this.reply[FEEDS + 2 * this.plan.feeds.length + port];
  }

  private unknown(port: number, detail = ""): Error {
    return new CheckFailure(
      `"${this.plan.ports[port].name}" holds X or Z${detail} at ${this.now() / 1000} ns`,
    );
  }

  private noteCheck(path: string, name: string): void {
    const parts = path.split(".");
    const placed = this.checks.get([...parts.slice(parts.indexOf(HARNESS) + 2), name].join("."));
    if (placed?.check.kind === "cover") this.counts.set(placed, this.hits(placed) + 1);
    else this.failed ??= placed;
  }

  /** The design's own `$display`, or the simulator's complaint. */
  private passOn(line: string): void {
    this.lastWords = [...this.lastWords.slice(-3), line];
    process.stderr.write(`${line}\n`, "latin1");
  }
}

/** Starts a harness, and waits until it has answered once. */
export async function connect(
  name: string,
  plan: Plan,
  program: string,
  args: string[],
  trace?: string,
): Promise<Simulation> {
  const machine = new RemoteMachine(name, plan, await Channel.open(program, args), trace);
  try {
    machine.advance(0, 0);
  } catch (error) {
    await machine.close();
    throw error;
  }
  return new BatchedSimulation(plan, machine);
}
