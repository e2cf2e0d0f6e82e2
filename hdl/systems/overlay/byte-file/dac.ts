import { type Builder, cat, constant, flip, type Signals, type Value } from "../../../core/index.js";
import { delay } from "../../../lib/pipeline.js";
import { widenPixel } from "../../../video/format.js";

/** A pin that goes either way, for a pad at the top: while `drive` is high it carries `out`. */
export const videoEnablePin = { out: 1, drive: 1, in: flip(1) } as const;

/** Video as a 6-bit DAC gets it: red and blue have 5 bits, and a 0 below. */
export function throughSixBits(pixel: Value): Value {
  const zero = constant(0, 1);
  const sixes = cat(pixel.slice(23, 19), zero, pixel.slice(15, 10), pixel.slice(7, 3), zero);
  return widenPixel(sixes, { channels: [6, 6, 6] });
}

/** Whether video shows, given the pin. `latency` is from here to the screen. */
export function withEnablePin(
  m: Builder,
  pin: Signals<typeof videoEnablePin>,
  { isOutput, covers, chosen }: Record<"isOutput" | "covers" | "chosen", Value>,
  latency: number,
): Value {
  const forced = m.stage("forced", pin.in.and(isOutput.not()));
  const shown = m.named("video_shown", covers.and(chosen.or(forced)));
  pin.out.set(delay(m, "video_shown", shown, latency, { reset: 0 }));
  pin.drive.set(isOutput);
  return shown;
}
