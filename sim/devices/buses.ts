// Memories at the far end of a bus, as slow and as awkward as its rules allow.
import type { Random } from "../testbench/random.js";
import { MemoryDevice, Offer } from "./device.js";

type Pins<Members extends string> = Readonly<Record<Members, number>>;
type Channel<Members extends string> = Pins<"valid" | "ready" | Members>;
const moves = ({ valid, ready }: Channel<never>): boolean => !!valid && !!ready;

export interface SlaveOptions {
  /** Bits in a word: 16 or 32. */
  readonly width: number;
  /** Bits in the data bus, if it is wider than a word. */
  readonly busWidth?: number;
  readonly random: Random;
  /** The chance of holding back in a clock; 0 by default. */
  readonly stall?: number;
  /** The most clocks that an answer is put off; 0 by default. */
  readonly latency?: number;
}

abstract class Slave extends MemoryDevice {
  /** May be changed at any time; 1 starves the master. */
  stall: number;

  protected constructor(
    label: string,
    protected readonly options: SlaveOptions,
  ) {
    super(label);
    this.stall = options.stall ?? 0;
  }

  /** Words in a bus word. */
  protected get lanes(): number {
    const { width, busWidth = width } = this.options;
    return busWidth / width;
  }

  /** The byte enables that a word needs. */
  protected enables(address: number): number {
    const bytes = this.options.width / 8;
    return (2 ** bytes - 1) << (bytes * (address % this.lanes));
  }

  /** A word on its own lanes of the bus. */
  protected load(address: number): bigint {
    return BigInt(this.read(address)) << this.shift(address);
  }

  protected store(address: number, data: number | bigint): void {
    this.words.set(address, Number(BigInt.asUintN(this.options.width, BigInt(data) >> this.shift(address))));
  }

  private shift(address: number): bigint {
    return BigInt(this.options.width * (address % this.lanes));
  }

  protected willing(): boolean {
    return !this.options.random.chance(this.stall);
  }

  protected due(): number {
    return this.now + this.options.random.below((this.options.latency ?? 0) + 1);
  }
}

interface Burst {
  address: number;
  left: number;
  readonly due: number;
}

export interface PortPins {
  readonly request: Channel<"write" | "address" | "length">;
  readonly write: Channel<"data" | "last">;
}

/** Stands on a client's memory port, and holds the client to that port's rules. */
export class PortMemory extends Slave {
  private readonly offers = { request: new Offer(), write: new Offer() };
  private writing?: Burst;
  private readonly replies: { data: number; last: boolean; due: number }[] = [];

  constructor(options: SlaveOptions) {
    super("memory port", options);
  }

  clock({ request, write }: PortPins) {
    this.require(this.offers.request.stands(request), "a request was withdrawn or changed");
    this.require(this.offers.write.stands(write), "a word was withdrawn or changed");
    if (this.writing) this.require(write.valid, "a write has a gap");
    if (this.writing && write.ready) {
      this.require(!!write.last === (this.writing.left === 0), "last is on the wrong word");
      this.words.set(this.writing.address++, write.data);
      if (this.writing.left-- === 0) this.writing = undefined;
    }
    if (moves(request)) {
      const { address, length } = request;
      this.require((address % 16) + length < 16, "a burst crosses a multiple of 16");
      const due = this.due();
      if (request.write) this.writing = { address, left: length, due };
      for (let word = 0; word <= length && !request.write; word++)
        this.replies.push({ data: this.read(address + word), last: word === length, due });
    }
    const reply =
      this.replies.length > 0 && this.replies[0].due <= this.now && this.willing()
        ? this.replies.shift()
        : undefined;
    this.now++;
    return {
      request: { ready: !this.writing && this.willing() },
      write: { ready: !!this.writing && this.willing() },
      reply: { valid: !!reply, data: reply?.data ?? this.noise(16), last: reply?.last ?? this.now % 2 },
    };
  }
}

type AxiAddress = Channel<"addr" | "len" | "size" | "burst">;

export interface AxiPins {
  readonly aw: AxiAddress;
  readonly w: Channel<"data" | "strb" | "last">;
  readonly b: Channel<never>;
  readonly ar: AxiAddress;
  readonly r: Channel<never>;
}

/** An AXI4 memory. A write lands only as it is answered, and a read looks only as it answers: neither waits for the other. */
export class AxiMemory extends Slave {
  /** Answer with SLVERR. */
  failing = false;
  private readonly offers = { aw: new Offer(), w: new Offer(), ar: new Offer() };
  private readonly reads: Burst[] = [];
  private readonly writes: Burst[] = [];
  private readonly beats: AxiPins["w"][] = [];

  constructor(options: SlaveOptions) {
    super("AXI", options);
  }

  clock(pins: AxiPins) {
    const { aw, w, b, ar, r } = pins;
    for (const name of ["aw", "w", "ar"] as const)
      this.require(this.offers[name].stands(pins[name]), `${name.toUpperCase()} was withdrawn or changed`);
    if (moves(aw)) this.writes.push(this.burst(aw));
    if (moves(ar)) this.reads.push(this.burst(ar));
    if (moves(w)) this.beats.push(w);
    const answers = {
      // A slave may wait for WVALID before it takes the address.
      aw: { ready: this.willing() && (!!w.valid || this.beats.length > 0) },
      w: { ready: this.willing() },
      ar: { ready: this.willing() },
      b: b.valid && !b.ready ? {} : this.answerWrite(),
      r: r.valid && !r.ready ? {} : this.answerRead(),
    };
    this.now++;
    return answers;
  }

  private burst({ addr, len, size, burst }: AxiAddress): Burst {
    const bytes = this.options.width / 8;
    this.require(burst === 1, "a burst is not INCR");
    this.require(2 ** size === bytes, "SIZE is not one word");
    this.require(addr % bytes === 0, "an address is not aligned");
    this.require((addr % 4096) + (len + 1) * bytes <= 4096, "a burst crosses 4 KB");
    return { address: addr / bytes, left: len, due: this.due() };
  }

  private answerWrite() {
    const burst = this.writes.at(0);
    if (!burst) return { valid: 0 };
    const beats = this.beats.slice(0, burst.left + 1);
    beats.forEach(({ last }, beat) =>
      this.require(!!last === (beat === burst.left), "WLAST is on the wrong beat"),
    );
    if (beats.length <= burst.left || burst.due > this.now || !this.willing()) return { valid: 0 };
    for (const { data, strb } of this.beats.splice(0, beats.length)) {
      this.require(strb === this.enables(burst.address), "WSTRB is not the word's own bytes");
      this.store(burst.address++, data);
    }
    this.writes.shift();
    return { valid: 1, resp: this.failing ? 2 : 0 };
  }

  private answerRead() {
    const burst = this.reads.at(0);
    if (!burst || burst.due > this.now || !this.willing())
      return { valid: 0, data: this.noise(16), last: this.now % 2 };
    const last = burst.left-- === 0;
    if (last) this.reads.shift();
    return { valid: 1, data: this.load(burst.address++), last, resp: this.failing ? 2 : 0 };
  }
}

export type WishbonePins = Pins<
  "cyc" | "stb" | "we" | "adr" | "sel" | "cti" | "bte" | "dat_w" | "ack" | "err"
>;

/** A Wishbone B4 memory with registered feedback: it trusts the burst tags, and answers a word a clock. */
export class WishboneMemory extends Slave {
  /** Answer with ERR. */
  failing = false;
  private readonly offer = new Offer();
  /** What the burst tags have promised. */
  private promised?: { adr: number; we: number };
  private answersAt?: number;

  constructor(options: SlaveOptions) {
    super("Wishbone", options);
  }

  clock({ cyc, stb, we, adr, sel, cti, bte, dat_w, ack, err }: WishbonePins) {
    const transfer = { valid: stb, ready: ack | err, we, adr, sel, cti, data: we && dat_w };
    this.require(cyc || !stb, "STB is high without CYC");
    this.require(this.offer.stands(transfer), "a transfer was withdrawn or changed");
    if (this.promised) this.require(cyc, "a burst ended without its end tag");
    const word = adr * this.lanes + Math.floor(Math.log2(sel || 1) / (this.options.width / 8));
    if (stb) {
      this.require([0, 2, 7].includes(cti) && bte === 0, "a burst is not linear");
      this.require(sel === this.enables(word), "SEL is not one whole word");
      const { promised = { adr, we } } = this;
      this.require(promised.adr === adr && promised.we === we, "a burst did not go on to the next word");
      this.answersAt ??= this.due();
    }
    if (moves(transfer)) {
      if (we && ack) this.store(word, dat_w);
      this.promised = cti === 2 ? { adr: adr + 1, we } : undefined;
      if (!this.promised) this.answersAt = undefined;
    }
    const answers = !!stb && (this.answersAt ?? Infinity) <= this.now && this.willing();
    this.now++;
    const dat_r = answers
      ? this.load(word + ((this.promised?.adr ?? adr) - adr) * this.lanes)
      : this.noise(16);
    return { ack: answers && !this.failing, err: answers && this.failing, dat_r };
  }
}
