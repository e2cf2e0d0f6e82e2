import {
  arc,
  copyPixels,
  ellipse,
  filledRectangle,
  lineTo,
  paint,
  rectangle,
  stamp,
  stroke,
} from "./figures.js";
import { moved, scanTo, signed, type Point } from "./shapes.js";
import { addressOf, DrawingState } from "./state.js";
import { block, copyWords, readRegister, store, writeRegister } from "./transfers.js";

/** Work that takes the host's next word with each `yield`. */
type Reading<Result = void> = Generator<void, Result, number>;

const CIRCLE: Point = [1, 1];
/** A block of one word that leaves RWP on the word after it. */
const ONE_WORD = scanTo([0, 0], true);

function* pair(): Reading<Point> {
  return [signed(yield), signed(yield)];
}

function* transfer(state: DrawingState, command: number): Reading {
  const modifying = (command & 0x400) !== 0;
  const code = command & 0xfc00;
  switch (code) {
    case 0x0400: {
      const [high, low] = [yield, yield];
      state.origin = { screen: high >> 14, address: addressOf(high, low), bit: low & 15 };
      state.point = [0, 0];
      return;
    }
    case 0x0800:
      return writeRegister(state, command & 31, yield);
    case 0x0c00:
      return readRegister(state, command & 31);
    case 0x1800:
      for (let i = 0, count = yield; i < count; i++) state.pattern[(command + i) & 15] = yield;
      return;
    case 0x1c00:
      for (let i = 0, count = yield; i < count; i++) state.readBack.push(state.pattern[(command + i) & 15]);
      return;
    case 0x2400:
    case 0x4400:
      for (const place of block(state, code === 0x4400 ? ONE_WORD : scanTo(yield* pair())))
        state.readBack.push(state.memory[place]);
      return;
    case 0x2800:
    case 0x2c00:
    case 0x4800:
    case 0x4c00:
      for (const place of block(state, code > 0x4000 ? ONE_WORD : scanTo(yield* pair())))
        store(state, command, modifying, place, yield);
      return;
    case 0x5800:
    case 0x5c00: {
      const data = yield;
      for (const place of block(state, scanTo(yield* pair()))) store(state, command, modifying, place, data);
      return;
    }
    default:
      if (code >= 0x6000) copyWords(state, command, addressOf(yield, yield), yield* pair());
      else state.commandError = true;
  }
}

function* polyline(state: DrawingState, command: number, relative: boolean, closed: boolean): Reading {
  const first = state.point;
  let going = true;
  for (let left = yield; left > 0; left--) {
    const given = yield* pair();
    going &&= lineTo(state, command, relative ? moved(state.point, given) : given);
  }
  if (going && closed) lineTo(state, command, first);
}

function* figure(state: DrawingState, command: number): Reading<unknown> {
  // In most pairs of commands, one bit tells the relative from the absolute.
  const second = (command & (command >= 0xe000 ? 0x1000 : 0x400)) !== 0;
  function* point(): Reading<Point> {
    return moved(second ? state.point : [0, 0], yield* pair());
  }
  switch (command & 0xf800) {
    case 0x8000:
      return (state.point = yield* point());
    case 0x8800:
      return lineTo(state, command, yield* point());
    case 0x9000:
      return rectangle(state, command, yield* point());
    case 0x9800:
    case 0xa000:
      return yield* polyline(state, command, second, command >= 0xa000);
    case 0xa800:
      return ellipse(state, command, second ? yield* pair() : CIRCLE, yield);
    case 0xb000:
    case 0xb800:
      return arc(state, command, command >= 0xb800 ? yield* pair() : CIRCLE, yield* point(), yield* point());
    case 0xc000:
      return filledRectangle(state, command, yield* point());
    case 0xc800:
      return second ? stroke(state, command, [state.point]) : paint(state, command);
    case 0xd000:
    case 0xd800:
      return stamp(state, command, yield);
    default:
      return copyPixels(state, command, yield* point(), yield* pair());
  }
}

/** The drawing processor: words in; memory, read-back words and flags out. */
export class DrawingModel extends DrawingState {
  private running: Reading<unknown> | undefined;

  /** The status register's CER, ARD and CED. The FIFOs' flags depend on timing, and are left 0. */
  get status(): number {
    return (this.commandError ? 0x80 : 0) | (this.areaDetected ? 0x40 : 0) | (this.running ? 0 : 0x20);
  }

  /** Runs words. They may end inside a command, which then waits for more. */
  write(words: Iterable<number>): this {
    for (const given of words) {
      const word = given & 0xffff;
      this.running ??= word < 0x8000 ? transfer(this, word) : figure(this, word);
      if (this.running.next(word).done === true) this.running = undefined;
    }
    return this;
  }

  /** Drops a command that is waiting for words, the words not yet read back, and the flags. */
  abort(): void {
    this.running = undefined;
    this.readBack.length = 0;
    this.commandError = this.areaDetected = false;
  }
}
