import { signed, type Point } from "./shapes.js";

/** What the host sets outside the command list. */
export interface DrawingSetup {
  /** Bits a pixel: 1, 2, 4, 8 or 16. */
  readonly bits: number;
  /** Words a row, for screens 0 to 3. */
  readonly pitches: readonly number[];
  /** A power of two, at most 2²⁰. */
  readonly memoryWords: number;
}

export const [CL0, CL1, CCMP, EDG, MASK, POINTER, START, END, XMIN, YMIN, XMAX, YMAX, RWP_HIGH, RWP_LOW] =
  Array(14).keys();

/** Replace, OR, AND or XOR, by the low two bits of `operation`. */
export const combine = (operation: number, old: number, data: number): number =>
  [data, old | data, old & data, old ^ data][operation & 3];

export const addressOf = (high: number, low: number): number => ((high & 0xff) << 12) | (low >> 4);

/** Where a pattern axis lies in the three pattern registers. */
export const [X_AXIS, Y_AXIS] = [0, 8];

/** The processor's memory and registers, and what happens to one pixel. */
export class DrawingState {
  readonly memory: Uint16Array;
  readonly registers = new Uint16Array(RWP_LOW + 1);
  readonly pattern = new Uint16Array(16);
  /** Every word sent to the read FIFO so far. */
  readonly readBack: number[] = [];
  origin = { screen: 0, address: 0, bit: 0 };
  point: Point = [0, 0];
  commandError = false;
  areaDetected = false;

  constructor(readonly setup: DrawingSetup) {
    this.memory = new Uint16Array(setup.memoryWords);
  }

  /** The place in `memory` of any address. */
  index(address: number): number {
    return address & (this.memory.length - 1);
  }

  locate([x, y]: Point): { address: number; bit: number } {
    const { bits, pitches } = this.setup;
    const { screen, address, bit } = this.origin;
    const offset = bit - (bit % bits) + x * bits;
    return { address: (address - y * pitches[screen] + (offset >> 4)) & 0xfffff, bit: offset & 15 };
  }

  /** The part of a word that belongs to the pixel at `point`. */
  share(word: number, point: Point): number {
    return (word >> this.locate(point).bit) & (2 ** this.setup.bits - 1);
  }

  pixel(point: Point): number {
    return this.share(this.memory[this.index(this.locate(point).address)], point);
  }

  /** Applies the command's operation to one pixel. */
  operate(command: number, point: Point, colour: number): void {
    const old = this.pixel(point);
    const compared = this.share(this.registers[CCMP], point);
    const allowed = [old === compared, old !== compared, old < colour, old > colour][command & 3];
    const result = command & 4 ? (allowed ? colour : old) : combine(command, old, colour);
    const { address, bit } = this.locate(point);
    this.memory[this.index(address)] ^= (old ^ result) << bit;
  }

  /** Whether the command's area mode rejects the pixel. It reports the pixel too, if the mode does. */
  rejects(command: number, [x, y]: Point): boolean {
    if ((command & 0x60) === 0) return false;
    const limit = (register: number): number => signed(this.registers[register]);
    const inside = x >= limit(XMIN) && x <= limit(XMAX) && y >= limit(YMIN) && y <= limit(YMAX);
    const rejected = command & 0x80 ? inside : !inside;
    if (rejected && command & 0x20) this.areaDetected = true;
    return rejected;
  }

  /** The colour that the pattern gives a pixel, or none if it is not to be drawn. */
  colour(command: number, point: Point, pointer: number): number | undefined {
    const [column, row, mode] = [(pointer >> 4) & 15, pointer >> 12, (command >> 3) & 3];
    if (mode === 3) return this.share(this.pattern[4 * (row % 4) + (column % 4)], point);
    const set = (this.pattern[row] >> column) & 1;
    if (mode === (set ? 2 : 1)) return undefined;
    return this.share(this.registers[set ? CL1 : CL0], point);
  }

  /** Offers one pixel. It gives false if that ends the command. */
  offer(command: number, point: Point, colour: number | undefined): boolean {
    if (!this.rejects(command, point)) {
      if (colour !== undefined) this.operate(command, point, colour);
    } else if ((command & 0x60) === 0x20) {
      this.point = point;
      return false;
    }
    return true;
  }

  /** The pattern pointer one step on, or back, along an axis. */
  stepped(pointer: number, axis: number, direction = 1): number {
    const nibbles = (word: number): number[] => [(word >> (axis + 4)) & 15, (word >> axis) & 15];
    const [[start], [end, zoom]] = [nibbles(this.registers[START]), nibbles(this.registers[END])];
    const [from, to, firstCount, lastCount] = direction > 0 ? [start, end, 0, zoom] : [end, start, zoom, 0];
    let [place, count] = nibbles(pointer);
    if (count !== lastCount) count = (count + direction) & 15;
    else [place, count] = [place === to ? from : (place + direction) & 15, firstCount];
    return (pointer & ~(0xff << axis)) | (((place << 4) | count) << axis);
  }
}
