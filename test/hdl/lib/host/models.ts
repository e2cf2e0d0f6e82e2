// Models of what lies on either side of a bridge.
import { expect } from "vitest";
import type { SerialLine } from "../../../../sim/drivers/serial-host.js";
import type { Testbench } from "../../../../sim/testbench/index.js";

export type Access = [kind: "write" | "read", address: number, data: number];

/** A bench whose ports are named at run time. */
export interface Pins extends Pick<Testbench<never>, "tick" | "onEdge" | "random"> {
  get(path: string): number;
  set(path: string, value: number | boolean): void;
}

export const pinsOf = (bench: object): Pins => bench as Pins;

/**
 * The far end of a host bus. It stalls and replies at random, gives a new value at every read, and if `strict` fails if a request
 * is withdrawn or changed. Returns the accesses that it has seen.
 */
export function hostTarget(bench: Pins, port = "host", clock?: string, strict = true): Access[] {
  const seen: Access[] = [];
  let offered: number[] | undefined;
  let wait = -1;
  let result = 0;
  bench.onEdge(() => {
    const pin = (name: string): number => bench.get(`${port}.${name}`);
    const request = pin("valid") ? [pin("write"), pin("address"), pin("write") && pin("data")] : undefined;
    if (offered && strict) expect(request, "an offered request must hold").toEqual(offered);
    offered = pin("ready") ? undefined : request;
    if (request && !offered) {
      const [write, address, data] = request;
      if (!write) [result, wait] = [Number(bench.random.bits(32)), bench.random.below(5)];
      seen.push(write ? ["write", address, data] : ["read", address, result]);
    }
    const replying = wait-- === 0;
    return () => {
      bench.set(`${port}.ready`, bench.random.chance(0.6));
      bench.set(`${port}.reply.valid`, replying);
      bench.set(`${port}.reply.data`, replying ? result : 0xdeadbeef);
    };
  }, clock);
  return seen;
}

/** What a line does to the bytes of one direction. */
export type Fault = (bytes: number[]) => number[];

/** The other end of a UART's wires, a bit's time at a step. It samples `tx` at every clock. */
export class UartWires {
  readonly waiting: number[] = [];
  readonly received: number[] = [];
  private bits: number[] = [];
  private samples: number[] = [];

  constructor(private readonly bitClocks: number) {}

  /** The level of `rx` for the next bit. */
  nextBit(): number {
    if (this.bits.length === 0 && this.waiting.length > 0) {
      const frame = 0x200 | (this.waiting.shift()! << 1);
      this.bits = Array.from({ length: 10 }, (_, bit) => (frame >> bit) & 1);
    }
    return this.bits.shift() ?? 1;
  }

  sample(tx: number): void {
    if (this.samples.length === 0 && tx) return;
    if (this.samples.push(tx) < 10 * this.bitClocks) return;
    const levels = this.samples.filter((_, at) => at % this.bitClocks === 0);
    if (this.samples.some((level, at) => level !== levels[Math.floor(at / this.bitClocks)]) || !levels[9])
      throw new Error(`not a start bit, eight even bits and a stop bit: ${this.samples.join("")}`);
    this.received.push(levels.slice(1, 9).reduce((byte, level, bit) => byte | (level << bit), 0));
    this.samples = [];
  }
}

export interface BenchLine extends SerialLine {
  toBridge: Fault;
  toHost: Fault;
  /** Bytes that the host has sent. */
  sent: number;
}

/** A line of 1,000,000 baud in simulated time. `skew` is the host's bit time over the bridge's. */
export function benchLine(bench: Pins, bitClocks: number, skew = 1): BenchLine {
  const wires = new UartWires(bitClocks);
  let [clocks, bits] = [0, 0];
  bench.onEdge(() => {
    wires.sample(bench.get("uart.tx"));
    if (++clocks < bits * bitClocks * skew) return;
    bits++;
    return () => bench.set("uart.rx", wires.nextBit());
  });
  return {
    name: "the bench",
    baud: 1e6,
    sent: 0,
    toBridge: (bytes) => bytes,
    toHost: (bytes) => bytes,
    now: () => bits / 1000,
    send(bytes) {
      this.sent += bytes.length;
      wires.waiting.push(...this.toBridge([...bytes]));
    },
    async receive() {
      await bench.tick(10 * bitClocks);
      return Uint8Array.from(this.toHost(wires.received.splice(0)));
    },
  };
}

/** Drops, damages or doubles each byte, with this chance in all. */
export const noise =
  (random: Pins["random"], chance: number): Fault =>
  (bytes) =>
    bytes.flatMap((byte) =>
      random.chance(chance) ? [[], [byte ^ (1 + random.below(255))], [byte, byte]][random.below(3)] : byte,
    );

/** The near end of a host bus. Addresses count bytes, as an accessor's do. */
export function hostDriver(bench: Testbench, port: string, clock?: string) {
  const pins = pinsOf(bench);
  const waiting: [write: number, address: number, data: number][] = [];
  const replies: number[] = [];
  const offer = (): void => {
    const [write, address, data] = waiting[0] ?? [0, 0, 0];
    bench.set({ [port]: { valid: waiting.length > 0, write, address: address / 4, data } });
  };
  bench.onEdge(() => {
    if (pins.get(`${port}.valid`) && pins.get(`${port}.ready`)) waiting.shift();
    if (pins.get(`${port}.reply.valid`)) replies.push(pins.get(`${port}.reply.data`));
    return offer;
  }, clock);
  return {
    waiting,
    replies,
    write: (address: number, data: number) => void waiting.push([1, address, data]),
    async read(address: number): Promise<number> {
      waiting.push([0, address, 0]);
      await bench.until(() => replies.length > 0, clock);
      return replies.shift()!;
    },
    /** Resolves once every request has been taken. */
    drain: () => bench.until(() => waiting.length === 0, clock),
  };
}
