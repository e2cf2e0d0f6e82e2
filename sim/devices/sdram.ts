import { MT48LC16M16, type SdramOptions } from "../../hdl/memory/sdram-parts.js";
import { type ChipPins, MemoryDevice } from "./device.js";

export type SdramPins = ChipPins<"cke" | "cs_n" | "ras_n" | "cas_n" | "we_n" | "bank" | "address" | "dqm">;

/** By {RAS#, CAS#, WE#}. */
export const SDRAM_COMMANDS = [
  "mode",
  "refresh",
  "precharge",
  "activate",
  "write",
  "read",
  "stop",
  "none",
] as const;
const A10 = 1 << 10;
const MODE_CLOCKS = 2;
const LONGEST_OPEN_NS = 120_000;

/** Times are in clocks. */
interface Bank {
  row?: number;
  activated: number;
  written: number;
  precharged: number;
}

/** An SDR SDRAM with bursts of one word. It works in nanoseconds, from the part's own figures. */
export class SdramChip extends MemoryDevice {
  /** Clocks with a word on the data bus. */
  transfers = 0;
  private readonly banks: Bank[];
  private latency = 0;
  private started = false;
  private refreshes = 0;
  private refreshed = -Infinity;
  private modeLoaded = -Infinity;
  /** Read words, by the clock in which they are on the bus. */
  private readonly output = new Map<number, number>();
  private readonly options: Required<SdramOptions>;

  constructor({ clockMHz, part = MT48LC16M16, readShift = 0 }: SdramOptions) {
    super("SDRAM");
    this.options = { clockMHz, part, readShift };
    const never = { activated: -Infinity, written: -Infinity, precharged: -Infinity };
    this.banks = Array.from({ length: 2 ** part.bankBits }, () => ({ ...never }));
  }

  clock(pins: SdramPins): number {
    const { part, readShift } = this.options;
    const command = pins.cs_n ? "none" : SDRAM_COMMANDS[4 * pins.ras_n + 2 * pins.cas_n + pins.we_n];
    if (this.latency) {
      const owed = this.ns(this.modeLoaded) / part.tREFI - this.refreshes;
      this.require(owed < 2, "a refresh is late by a whole interval (tREFI)");
    }
    for (const { row, activated } of this.banks)
      this.require(row === undefined || this.ns(activated) <= LONGEST_OPEN_NS, "a row is open for too long");
    const isOutput = this.output.has(this.now) || this.output.has(this.now - 1);
    this.require(pins.data === undefined || !isOutput, "bus contention with read data");
    if (command !== "none") this.obey(command, pins);
    const word = this.output.get(this.now - readShift);
    this.output.delete(this.now - 2);
    this.now++;
    return word ?? this.noise(16);
  }

  private ns(from: number, to = this.now): number {
    return ((to - from) * 1000) / this.options.clockMHz;
  }

  private wait(
    from: number,
    time: `t${"RCD" | "RP" | "RAS" | "RC" | "RRD" | "WR" | "RFC" | "PowerUp"}`,
    to = this.now,
  ): void {
    this.require(this.ns(from, to) >= this.options.part[time] - 1e-6, `${time} is broken`);
  }

  private obey(command: (typeof SDRAM_COMMANDS)[number], pins: SdramPins): void {
    this.require(pins.cke, "a command came with CKE low");
    this.wait(0, "tPowerUp");
    this.wait(this.refreshed, "tRFC");
    this.require(this.now - this.modeLoaded >= MODE_CLOCKS, "tMRD is broken");
    this.started ||= command === "precharge" && !!(pins.address & A10);
    this.require(this.started, "start-up must begin by precharging all banks");
    const bank = this.banks[pins.bank];
    if (command === "precharge") {
      for (const each of pins.address & A10 ? this.banks : [bank]) this.close(each, this.now);
    } else if (command === "refresh" || command === "mode") {
      for (const each of this.banks) this.requireIdle(each, command);
      if (command === "mode") return this.loadMode(pins);
      this.refreshed = this.now;
      this.refreshes++;
    } else if (command === "activate") {
      this.require(this.latency, "an activate came before the mode was loaded");
      this.requireIdle(bank, command);
      this.wait(bank.activated, "tRC");
      for (const other of this.banks) this.wait(other.activated, "tRRD");
      Object.assign(bank, { row: pins.address, activated: this.now });
    } else if (command !== "stop") {
      this.access(command === "write", pins);
    }
  }

  private requireIdle(bank: Bank, command: string): void {
    this.require(bank.row === undefined, `${command} with a row still open`);
    this.wait(bank.precharged, "tRP");
  }

  private close(bank: Bank, at: number): void {
    this.wait(bank.activated, "tRAS", at);
    this.wait(bank.written, "tWR", at);
    Object.assign(bank, { row: undefined, precharged: Math.max(at, bank.precharged) });
  }

  private loadMode({ address, bank }: SdramPins): void {
    const { part, clockMHz } = this.options;
    this.require(this.refreshes >= 2, "the mode was loaded before two refreshes");
    this.require(
      bank === 0 && (address === 0x20 || address === 0x30),
      "the mode is not latency 2 or 3 with bursts of 1",
    );
    this.latency = address >> 4;
    this.require(
      clockMHz <= part.mostMHz[this.latency as 2 | 3],
      "the clock is too fast for this CAS latency",
    );
    this.modeLoaded = this.now;
    this.refreshes = 0;
  }

  private access(isWrite: boolean, pins: SdramPins): void {
    const { bankBits, columnBits, tWR } = this.options.part;
    const bank = this.banks[pins.bank];
    this.require(bank.row !== undefined, "a read or write with no row open");
    this.wait(bank.activated, "tRCD");
    this.require(pins.dqm === 0, "DQM masks the word");
    const address =
      (bank.row! * 2 ** bankBits + pins.bank) * 2 ** columnBits + (pins.address % 2 ** columnBits);
    this.transfers++;
    if (isWrite) {
      this.require(pins.data !== undefined, "the data floated during a write");
      this.require(
        [...this.output.keys()].every((at) => at < this.now),
        "a write cut a read short",
      );
      this.words.set(address, pins.data!);
      bank.written = this.now;
    } else {
      this.output.set(this.now + this.latency, this.read(address));
    }
    const recovery = tWR / this.ns(0, 1);
    if (pins.address & A10) this.close(bank, this.now + (isWrite ? Math.max(recovery, 1 + recovery / 2) : 1));
  }
}
