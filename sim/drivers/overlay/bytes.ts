// The overlay's video through its 8-bit register file. The hardware works the settings out; this only checks that they fit.
import { InputError } from "../../../hdl/core/errors.js";
import { BUS_BYTES } from "../../../hdl/lib/bus.js";
import { BYTE_FILE } from "../../../hdl/systems/overlay/byte-file/registers.js";
import type { OverlayMap } from "../../../hdl/systems/overlay/map.js";
import { FORMATS } from "../../../hdl/video/format.js";
import { type AxisPlan, FRACTION_BITS, planAxis } from "../../../hdl/video/scaler/axis.js";
import type { Picture } from "../../media/picture.js";
import type { ByteFile } from "../../models/byte-file.js";
import type { CommonScene } from "../../scene/common.js";
import type { Host } from "../host.js";
import { type LayerPlan, onScreen } from "../layer.js";
import { packPixels } from "../pixels.js";

const FREEZE = 0x40;

/** What the video layer will have to do. Nothing, if no video is on the screen. */
export function planByFile({ file: name, mode }: CommonScene, file: ByteFile): LayerPlan | undefined {
  const { rect, panned, stored, per64, filter, address } = file;
  const shown = onScreen(rect, mode);
  if (!shown) return undefined;
  const plan = (axis: "x" | "y", size: "width" | "height"): AxisPlan => {
    const whole = Math.ceil(panned[size] / 64);
    const { first, count, ...rest } = planAxis(
      filter,
      64 * whole,
      whole * per64[size],
      shown[axis] - rect[axis],
      shown[size],
    );
    return { ...rest, first: panned[axis] + first, count: Math.min(count, panned[size] - first) };
  };
  const [x, y] = [plan("x", "width"), plan("y", "height")];
  const words = address + (y.first + y.count - 1) * stored.width + x.first + x.count;
  if (words > stored.width * stored.height) {
    throw new InputError(
      `${name}: registers: from the start address ${address} the picture reaches word ${words - 1}, and only ` +
        `${stored.width} x ${stored.height} are stored; lower the address or shrink the display rectangle`,
    );
  }
  return {
    ...{ where: `${name}: registers`, shown, filter },
    // Each row is read to its end, and the rows above the first are passed over one by one.
    x: { ...x, count: stored.width - x.first },
    y: { ...y, first: 0, start: y.start + y.first * 2 ** FRACTION_BITS, count: y.first + y.count },
  };
}

/** Writes the whole file, but for freeze, which would keep the first frame out. */
export const writeByteFile = (host: Host, { bytes }: ByteFile): Promise<void> =>
  host.writeWords(BYTE_FILE.base, Uint32Array.from(bytes.with(0, bytes[0] & ~FREEZE)), BUS_BYTES);

export const writeModeByte = (host: Host, { bytes }: ByteFile): void => host.write(BYTE_FILE.base, bytes[0]);

/** Sends a whole frame as RGB565 with no marks. */
export async function sendPlainPixels(host: Host, { regions }: OverlayMap, picture: Picture): Promise<void> {
  await host.read(regions.plain_pixels.base);
  await host.writeWords(
    regions.plain_pixels.base,
    packPixels(picture, { ...FORMATS.rgb565, storedBits: 32 }),
    0,
  );
}
