import { K6R4016, SRAM_BOARD_NS, type SramOptions } from "../../hdl/memory/sram.js";
import { type ChipPins, MemoryDevice } from "./device.js";

export type SramPins = ChipPins<"address" | "cs_n" | "oe_n" | "we_n">;

/** An asynchronous SRAM. Pins that change in one clock may do so in any order, so a write must not depend on it. */
export class SramChip extends MemoryDevice {
  private before: SramPins = { address: 0, cs_n: 1, oe_n: 1, we_n: 1 };
  /** The clocks at which the address last changed, a read began, a read ended and a write began. */
  private readonly since = { address: 0, read: 0, released: -Infinity, write: 0 };

  constructor(private readonly options: SramOptions) {
    super("SRAM");
  }

  clock(pins: SramPins): number {
    const { before, since } = this;
    const { part = K6R4016, boardNs = SRAM_BOARD_NS, clockMHz } = this.options;
    const lasted = (from: number, ns: number): boolean => ((this.now - from) * 1000) / clockMHz >= ns - 1e-6;
    const [wasWriting, isWriting] = [before, pins].map(({ cs_n, we_n }) => !cs_n && !we_n);
    const [wasReading, isReading] = [before, pins].map(({ cs_n, we_n, oe_n }) => !cs_n && !!we_n && !oe_n);
    if (pins.address !== before.address) {
      this.require(!wasWriting && !isWriting, "the address changed during a write");
      since.address = this.now;
    }
    if (isReading !== wasReading) since[isReading ? "read" : "released"] = this.now;
    if (isWriting && !wasWriting) since.write = this.now;
    this.require(
      pins.data === undefined || (!isReading && lasted(since.released, part.tOHZ)),
      "bus contention (tOHZ)",
    );
    this.require(
      !isReading || before.data === undefined,
      "bus contention: OE# fell with the bus still driven",
    );
    if (isWriting || wasWriting) this.require(pins.data !== undefined, "the data floated during a write");
    if (wasWriting) this.require(pins.data === before.data, "the data changed during a write");
    if (wasWriting && !isWriting) {
      this.require(lasted(since.write, part.tWP), "the write pulse is too short (tWP)");
      this.require(lasted(since.address, part.tAA), "the write cycle is too short (tAA)");
      this.words.set(pins.address, pins.data!);
    }
    this.before = pins;
    this.now++;
    const settled = isReading && lasted(Math.max(since.address, since.read), part.tAA + boardNs);
    return settled ? this.read(pins.address) : this.noise(16);
  }
}
