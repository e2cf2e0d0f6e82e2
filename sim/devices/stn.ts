import type { StnPanel } from "../../hdl/video/panel/stn-panel.js";
import type { Tap } from "../engines/engine.js";
import type { Capture, Panel } from "../harness/monitor.js";
import { Device } from "./device.js";

/** The liquid crystal's slowness, as the frames that a picture is the mean of. */
export const AVERAGED_FRAMES = 15;

const CONTROLS = ["cp", "lp", "flm", "m", "dispon"] as const;

/**
 * An STN panel on the ports `stn_*`. It knows nothing of clocks: the falling edges of CP shift dots in, those of LP move
 * them to the next row, and FLM says which row is first.
 */
export class StnGlass extends Device implements Panel {
  readonly tap: Tap;
  /** Called with each whole frame: a byte for each dot, 1 if it is bright, or nothing if DISPON was ever low. */
  onFrame?: (dots: Uint8Array | undefined) => void;
  /** Whole frames so far. */
  frames = 0;
  private readonly rowDots: number;
  private readonly rows: number;
  private readonly dots: Uint8Array;
  private readonly shifted: number[] = [];
  /** M in each line of the frame before. */
  private readonly polarity: number[] = [];
  private previous = 0;
  /** The line that the next LP loads, once FLM has been seen. */
  private line?: number;
  private lastLoad?: number;
  private linePeriod?: number;
  private wasOn = false;
  private marks = 0;
  private readonly waiting: Capture[] = [];
  private summing?: { capture: Capture; sums: Uint8Array; frames: number };

  /** `screenFrames` is how long a picture takes, in frames of the screen that the panel shows. */
  constructor(
    private readonly panel: StnPanel,
    readonly screenFrames: number,
  ) {
    super("STN panel");
    const data = panel.scans === 2 ? ["ld", "ud"] : ["ud"];
    this.tap = { clock: "panel_clk", ports: [...data, ...CONTROLS.toReversed()].map((pin) => `stn_${pin}`) };
    this.rowDots = panel.width * (panel.color ? 3 : 1);
    this.rows = panel.height / panel.scans;
    this.dots = new Uint8Array(this.rowDots * panel.height);
  }

  /** Asks for the mean of the next frames that begin with DISPON high. */
  capture(): Capture {
    this.waiting.push({ begun: false });
    return this.waiting.at(-1)!;
  }

  sample(samples: Uint32Array): void {
    const [CP, LP, FLM, M, DISPON] = CONTROLS.map((_, bit) => 1 << bit);
    for (const pins of samples) {
      const { previous } = this;
      const [fell, changed] = [previous & ~pins, previous ^ pins];
      if (pins & LP) this.require(!((pins | previous) & CP), "LP came too close to CP");
      if (changed & M) this.require(fell & LP, "M changed in the middle of a line");
      if (changed & pins & DISPON)
        this.require(this.marks > 0, "DISPON rose before the panel was being scanned");
      if (fell & CP) {
        this.require(changed >> CONTROLS.length === 0, "the data changed as CP fell");
        this.shifted.push(pins >> CONTROLS.length);
      }
      if (fell & LP) {
        this.require(!(changed & FLM), "FLM changed as LP fell");
        this.load(!!(pins & FLM), pins & M, !!(pins & DISPON));
      }
      this.previous = pins;
      this.now++;
    }
  }

  private load(isMarked: boolean, polarity: number, isOn: boolean): void {
    const { bits, blankLines, earlyMarker } = this.panel;
    const lines = this.rows + blankLines;
    const shifted = this.shifted.splice(0);
    if (this.lastLoad !== undefined) {
      this.require(shifted.length * bits === this.rowDots, `a line had ${shifted.length} CP pulses`);
      this.linePeriod ??= this.now - this.lastLoad;
      this.require(this.now - this.lastLoad === this.linePeriod, "the lines are not of one length");
    }
    this.lastLoad = this.now;
    const marked = earlyMarker ? lines - 1 : 0;
    if (isMarked) this.marks++;
    const line = this.line ?? (isMarked ? marked : undefined);
    if (line === undefined) return;
    this.require(isMarked === (line === marked), `FLM is wrong in line ${line}`);
    this.require(this.polarity[line] !== polarity, `line ${line} had the same M twice, which builds up DC`);
    this.polarity[line] = polarity;
    this.line = (line + 1) % lines;

    if (line === 0) this.beginFrame(isOn);
    this.wasOn &&= isOn;
    if (this.summing) this.require(isOn, "DISPON fell while a picture was on show");
    if (line < this.rows) this.paint(line, shifted);
    if (line === this.rows - 1) this.endFrame();
  }

  private paint(row: number, shifted: readonly number[]): void {
    const { bits, scans, reversed, inverted } = this.panel;
    for (let half = 0; half < scans; half++) {
      let at = (half * this.rows + row) * this.rowDots;
      for (const data of shifted) {
        for (let dot = 0; dot < bits; dot++)
          this.dots[at++] =
            ((data >> (half * bits + (reversed ? dot : bits - 1 - dot))) & 1) ^ Number(inverted);
      }
    }
  }

  private beginFrame(isOn: boolean): void {
    this.wasOn = isOn;
    const capture = isOn && !this.summing ? this.waiting.shift() : undefined;
    if (!capture) return;
    capture.begun = true;
    this.summing = { capture, sums: new Uint8Array(this.dots.length), frames: 0 };
  }

  private endFrame(): void {
    const { dots, summing } = this;
    this.frames++;
    this.onFrame?.(this.wasOn ? dots : undefined);
    if (!summing) return;
    const { sums, capture } = summing;
    for (let at = 0; at < dots.length; at++) sums[at] += dots[at];
    if (++summing.frames < AVERAGED_FRAMES) return;
    const { width, height, color } = this.panel;
    const data = new Uint8Array(3 * width * height).map(
      (_, at) => (255 * sums[color ? at : Math.floor(at / 3)]) / AVERAGED_FRAMES,
    );
    capture.frame = { width, height, data };
    this.summing = undefined;
  }
}
