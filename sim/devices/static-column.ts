import { type ChipPins, MemoryDevice } from "./device.js";

export type StaticColumnPins = ChipPins<"address" | "ras_n" | "cs_n" | "we_n" | "oe_n">;

/**
 * Nanoseconds. tRAC, tRC and tSC are the fastest in table 1 of Katsura and others, "A chip set for small graphics
 * systems". The rest are assumed, in proportion. Access times include the board's delays.
 */
const TIMES = {
  tRAC: 100,
  tRC: 190,
  tSC: 45,
  tAA: 45,
  tCAC: 25,
  tRP: 80,
  tRAS: 100,
  tRASmax: 100_000,
  tRAH: 15,
  tRCD: 25,
  tCSR: 10,
  tCHR: 20,
  tWP: 20,
  tOEZ: 25,
  pause: 200_000,
};
const WAKING_CYCLES = 8;
const REFRESH_NS_A_ROW = 15_625;

export interface StaticColumnOptions {
  readonly clockMHz: number;
  /** Each has four bits of the data bus, from the lowest. */
  readonly chips: number;
  readonly chip: "256Kx4" | "1Mx4";
}

/**
 * Static-column DRAMs, 4 bits wide, that share their controls. `words` holds all the chips' bits, by row and then column.
 * Pins that change in one clock may do so in any order. Only CS-before-RAS cycles count as refresh.
 */
export class StaticColumnChips extends MemoryDevice {
  /** Called as each cycle ends, with the clocks at which RAS# fell and rose. */
  onCycle?: (cycle: {
    kind: "read" | "write" | "refresh";
    accesses: number;
    opened: number;
    closed: number;
  }) => void;
  private before: StaticColumnPins = { address: 0, ras_n: 1, cs_n: 1, we_n: 1, oe_n: 1 };
  /** The clock at which each of these last happened. */
  private readonly at = {
    open: -Infinity,
    close: -Infinity,
    select: 0,
    column: 0,
    write: 0,
    read: 0,
    release: -Infinity,
  };
  private cycle = { kind: "read" as "read" | "write" | "refresh", row: 0, accesses: 0 };
  private refreshes = 0;
  private readonly rows: number;
  /** When each row was last refreshed, the next one first. */
  private readonly refreshed: number[] = [];

  constructor(private readonly options: StaticColumnOptions) {
    super("static-column DRAM");
    this.rows = options.chip === "1Mx4" ? 1024 : 512;
  }

  clock(given: StaticColumnPins): number {
    const pins = { ...given, address: given.address % this.rows };
    const { before, at } = this;
    const moved = pins.address !== before.address;
    if (!pins.cs_n && before.cs_n) at.select = this.now;
    if (pins.ras_n !== before.ras_n) this[pins.ras_n ? "close" : "open"](pins, moved);
    else if (!pins.ras_n) this.goOn(pins, moved);
    const oldest = this.refreshed.at(0) ?? this.now;
    this.require(this.since(oldest) <= this.rows * REFRESH_NS_A_ROW, "a row has missed its refresh (tREF)");

    const isSelected = !pins.ras_n && !pins.cs_n && this.cycle.kind !== "refresh";
    const isReading = isSelected && !pins.oe_n && !!pins.we_n;
    if (isReading) at.release = this.now + 1;
    else at.read = this.now + 1;
    if (pins.data !== undefined) this.hold(at.release, "tOEZ", "bus contention");
    this.write(pins, moved, isSelected);
    this.before = pins;
    this.now++;

    const isValid =
      isReading &&
      this.lasted(at.open, "tRAC") &&
      this.lasted(at.column, "tAA") &&
      this.lasted(at.read, "tCAC");
    const driven = isValid ? this.wired : 0;
    return (this.read(this.cycle.row * this.rows + pins.address) & driven) | (this.noise(16) & ~driven);
  }

  private get wired(): number {
    return 2 ** (4 * this.options.chips) - 1;
  }

  private open(pins: StaticColumnPins, moved: boolean): void {
    const { at } = this;
    this.hold(0, "pause", "RAS# fell too soon after power-on");
    this.hold(at.close, "tRP", "the precharge is too short");
    this.hold(at.open, "tRC", "the cycle is too short");
    at.open = at.column = this.now;
    this.cycle = { kind: pins.cs_n ? "read" : "refresh", row: pins.address, accesses: 0 };
    if (pins.cs_n) {
      this.require(!moved, "the row address changed as RAS# fell (tASR)");
      this.require(this.refreshes >= WAKING_CYCLES, `an access came before ${WAKING_CYCLES} refreshes`);
      return;
    }
    this.hold(at.select, "tCSR", "CS# fell too late for a refresh");
    this.require(pins.we_n, "WE# is low in a refresh");
    if (this.refreshes++ === 0) this.refreshed.push(...new Array<number>(this.rows).fill(this.now));
    this.refreshed.shift();
    this.refreshed.push(this.now);
  }

  private goOn(pins: StaticColumnPins, moved: boolean): void {
    const { at, before, cycle } = this;
    this.require(this.since(at.open) <= TIMES.tRASmax, "the row has been open too long (tRAS)");
    if (cycle.kind === "refresh") {
      if (pins.cs_n) this.hold(at.open, "tCHR", "CS# rose too soon in a refresh");
      return;
    }
    if (!pins.cs_n && before.cs_n) {
      this.hold(at.open, "tRCD", "CS# fell too soon");
      cycle.accesses++;
    } else if (moved && !pins.cs_n) {
      this.hold(at.column, "tSC", "the column changed too soon");
      cycle.accesses++;
    }
    if (!moved) return;
    this.hold(at.open, "tRAH", "the row address was not held");
    at.column = this.now;
  }

  private close(): void {
    const { at, cycle } = this;
    this.hold(at.open, "tRAS", "the row was closed too soon");
    at.close = this.now;
    this.onCycle?.({ kind: cycle.kind, accesses: cycle.accesses, opened: at.open, closed: at.close });
  }

  private write(pins: StaticColumnPins, moved: boolean, isSelected: boolean): void {
    const { at, before, cycle } = this;
    if (pins.we_n && before.we_n) return;
    this.require(isSelected, "WE# is low outside an access");
    this.require(!moved, "the address changed during a write");
    this.require(
      pins.data !== undefined && pins.data === before.data,
      "the data was not steady during a write",
    );
    if (before.we_n) at.write = this.now;
    if (!pins.we_n) return;
    this.hold(at.write, "tWP", "the write pulse is too short");
    cycle.kind = "write";
    this.words.set(cycle.row * this.rows + pins.address, pins.data! & this.wired);
  }

  private since(clock: number): number {
    return ((this.now - clock) * 1000) / this.options.clockMHz;
  }

  private lasted(from: number, time: keyof typeof TIMES): boolean {
    return this.since(from) >= TIMES[time] - 1e-6;
  }

  private hold(from: number, time: keyof typeof TIMES, rule: string): void {
    if (!this.lasted(from, time)) this.require(false, `${rule} (${time})`);
  }
}
