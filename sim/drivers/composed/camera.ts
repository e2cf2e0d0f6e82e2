import { InputError } from "../../../hdl/core/errors.js";
import { colourAt, flatten, type Picture, type Size } from "../../media/picture.js";
import { type Camera, CAMERA_BITS } from "../host.js";

/** Clocks and lines of blanking: the front porch, the sync pulse and the back porch. */
const ACROSS = { front: 4, sync: 4, back: 8 };
const DOWN = { front: 1, sync: 1, back: 2 };
const blanking = ({ front, sync, back }: typeof DOWN): number => front + sync + back;
const inSync = (at: number, { front, sync }: typeof DOWN): boolean => at >= front && at < front + sync;

export interface CameraTiming extends Size {
  readonly clockMHz: number;
  /** Lines in a frame, with the blanking. */
  readonly lines: number;
  /** It need not be whole. */
  readonly frameClocks: number;
}

/** Spreads the lines evenly over each frame. With no clock given, it takes the slowest that will do. */
export function cameraTiming(
  where: string,
  { width, height }: Size,
  rate: number,
  givenMHz?: number,
): CameraTiming {
  const [clocks, lines] = [width + blanking(ACROSS), height + blanking(DOWN)];
  const least = Number(((1.001 * clocks * lines * rate) / 1e6).toPrecision(4));
  const clockMHz = givenMHz ?? least;
  const frameClocks = (clockMHz * 1e6) / rate;
  if (frameClocks < clocks * lines) {
    throw new InputError(
      `${where}: ${clocks} clocks x ${lines} lines, with the blanking, x ${Number(rate.toPrecision(5))} frames a second need ${least} MHz; raise it or leave it out`,
    );
  }
  return { width, height, clockMHz, lines, frameClocks };
}

/** Sends `picture(0)`, `picture(1)` and so on, with positive syncs. */
export function camera(timing: CameraTiming, picture: (frame: number) => Promise<Picture>): Camera {
  const { width, lines, frameClocks } = timing;
  const startOf = (line: number): number => Math.round((line * frameClocks) / lines);
  let [sent, flat] = [0, new Uint8Array(0) as Uint8Array];
  return {
    frameClocks,
    async next() {
      const line = sent % lines;
      if (line === 0) flat = flatten(await picture(sent / lines)).data;
      const samples = new Uint32Array(startOf(sent + 1) - startOf(sent));
      sent++;
      samples.fill(Number(inSync(line, DOWN)) << CAMERA_BITS.vsync);
      for (let at = 0; at < blanking(ACROSS); at++)
        samples[at] |= Number(inSync(at, ACROSS)) << CAMERA_BITS.hsync;
      const y = line - blanking(DOWN);
      for (let x = 0; y >= 0 && x < width; x++)
        samples[blanking(ACROSS) + x] = (1 << CAMERA_BITS.de) | colourAt(flat, 4 * (y * width + x));
      return samples;
    },
  };
}
