import { onlyIf } from "../../lib/optional.js";
import type { PixelFormat } from "../format.js";
import { position, type StepperOptions } from "./stepper.js";

export interface ScalerOptions extends StepperOptions {
  readonly format: PixelFormat;
  /** The longest source line. */
  readonly lineWidth: number;
  /** The scaler says which rows it needs, and only those come. It then does one frame after each reset. */
  readonly asksForRows: boolean;
}

export const stepSettings = (options: StepperOptions) => ({
  size: options.sizeBits,
  step: position(options),
  start: position(options),
  ...onlyIf(options.linear, { smooth: 1 }),
});

/** One axis: `source` pixels become `size`. `planAxis` gives `source` (its `count`), `step` and `start`. */
export const axisSettings = (options: StepperOptions) => ({
  source: options.sizeBits,
  ...stepSettings(options),
});
