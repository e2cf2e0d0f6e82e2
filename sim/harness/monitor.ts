import { type Mode, total } from "../../hdl/video/mode.js";
import { CheckFailure } from "../engines/batched.js";
import type { Tap } from "../engines/engine.js";
import type { Frame } from "../media/picture.js";

/** The pins of a sample, from its highest bit down. */
export const SCREEN_PINS = ["hsync", "vsync", "de", "red", "green", "blue"] as const;
const [HSYNC, VSYNC, DE, COLOUR] = [1 << 26, 1 << 25, 1 << 24, 0xffffff];

/** A frame that has been asked for. */
export interface Capture {
  /** Its first pixel has been seen. */
  begun: boolean;
  /** Frames that came before it. */
  number?: number;
  /** No frame before this one will do. */
  readonly from?: number;
  /** Set once it has been seen whole, up to the next vsync. */
  frame?: Frame;
}

/** A display on other pins than the screen's. */
export interface Panel {
  readonly tap: Tap;
  /** How long one of its pictures takes, in frames of the screen. */
  readonly screenFrames: number;
  sample(samples: Uint32Array): void;
  capture(): Capture;
}

/**
 * Sees what a monitor would: it locks to vsync's first leading edge, and from then on knows where the beam is by
 * counting. Every sync edge, the data enable and the blanking must be right to the clock.
 */
export class Monitor {
  /** Frames seen whole, captured or not. */
  frames = 0;
  private locked = false;
  private wasInVsync = true;
  /** From the leading edges of the syncs. */
  private column = 0;
  private line = 0;
  private readonly waiting: Capture[] = [];
  private filling?: { capture: Capture; data: Uint8Array };

  constructor(private readonly mode: Mode) {}

  /** Asks for the next frame that has not begun and is not yet asked for, from frame number `from` on. */
  capture(from = 0): Capture {
    this.waiting.push({ begun: false, from });
    return this.waiting.at(-1)!;
  }

  /** Takes the pins at each of a run of pixel clocks. */
  sample(samples: Uint32Array): void {
    const { h, v } = this.mode;
    const [left, top] = [h.sync + h.back, v.sync + v.back];
    let at = this.locked ? 0 : this.lock(samples);
    while (at < samples.length) {
      const { column, line } = this;
      const isPictureLine = line >= top && line < top + v.active;
      const isPicture = isPictureLine && column >= left && column < left + h.active;
      const stretchEnd = [h.sync, left, left + h.active].find((edge) => edge > column) ?? total(h);
      const count = Math.min(stretchEnd - column, samples.length - at);
      const expected =
        (column < h.sync === h.positive ? HSYNC : 0) |
        (line < v.sync === v.positive ? VSYNC : 0) |
        (isPicture ? DE : 0);
      const checked = isPicture ? ~COLOUR : -1;
      for (let index = 0; index < count; index++) {
        if ((samples[at + index] & checked) !== expected)
          this.fail(samples[at + index] ^ expected, samples[at + index], column + index);
      }
      if (isPicture) this.paint(samples.subarray(at, at + count), column - left, line - top);
      at += count;
      this.column += count;
      if (this.column === total(h)) this.nextLine();
    }
  }

  private lock(samples: Uint32Array): number {
    for (let at = 0; at < samples.length; at++) {
      const inVsync = !!(samples[at] & VSYNC) === this.mode.v.positive;
      this.locked = inVsync && !this.wasInVsync;
      if (this.locked) return at;
      this.wasInVsync = inVsync;
    }
    return samples.length;
  }

  private paint(samples: Uint32Array, x: number, y: number): void {
    const { h, v } = this.mode;
    const isDue = x === 0 && y === 0 && this.frames >= (this.waiting.at(0)?.from ?? 0);
    const capture = isDue ? this.waiting.shift() : undefined;
    if (capture) {
      capture.begun = true;
      capture.number = this.frames;
      this.filling = { capture, data: new Uint8Array(3 * h.active * v.active) };
    }
    const data = this.filling?.data;
    if (!data) return;
    for (let index = 0, to = 3 * (y * h.active + x); index < samples.length; index++) {
      data[to++] = samples[index] >> 16;
      data[to++] = samples[index] >> 8;
      data[to++] = samples[index];
    }
  }

  private nextLine(): void {
    const { h, v } = this.mode;
    this.column = 0;
    if (++this.line < total(v)) return;
    this.line = 0;
    this.frames++;
    if (this.filling)
      this.filling.capture.frame = { width: h.active, height: v.active, data: this.filling.data };
    this.filling = undefined;
  }

  private fail(wrong: number, sample: number, column: number): never {
    const pin = Object.entries({ hsync: HSYNC, vsync: VSYNC, de: DE }).find(([, bit]) => wrong & bit);
    const problem = pin
      ? `${pin[0]} is ${sample & pin[1] ? "1, not 0" : "0, not 1"}`
      : `the colour is #${(sample & COLOUR).toString(16).padStart(6, "0")} outside the picture, not 0`;
    throw new CheckFailure(
      `timing: ${problem}, in frame ${this.frames}, ${this.line} lines after vsync and ${column} clocks after hsync began`,
    );
  }
}
