import type { Mode } from "../../hdl/video/mode.js";
import { type Capture, Monitor, type Panel, SCREEN_PINS } from "../harness/monitor.js";
import { widen } from "../models/depth.js";

/** A TFT panel on the ports `tft_*`. It holds the timing to a monitor's rules, and widens each channel to 8 bits. */
export class TftPanel implements Panel {
  readonly tap = { clock: "pixel_clk", ports: SCREEN_PINS.map((pin) => `tft_${pin}`) };
  readonly screenFrames = 1;
  private readonly monitor: Monitor;
  private readonly wide: Uint8Array;

  constructor(
    mode: Mode,
    private readonly bits: number,
  ) {
    this.monitor = new Monitor(mode);
    this.wide = Uint8Array.from({ length: 2 ** bits }, (_, value) => widen(value, bits));
  }

  capture(): Capture {
    return this.monitor.capture();
  }

  sample(samples: Uint32Array): void {
    const { bits, wide } = this;
    const channel = (pins: number, place: number): number =>
      wide[(pins >> (place * bits)) % wide.length] << (8 * place);
    this.monitor.sample(
      samples.map(
        (pins) => ((pins >> (3 * bits)) << 24) | channel(pins, 2) | channel(pins, 1) | channel(pins, 0),
      ),
    );
  }
}
