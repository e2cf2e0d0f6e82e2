import type { Size } from "../media/picture.js";
import { firstPicture } from "../media/source.js";
import type { KeyPath, SceneContext } from "./context.js";
import { openSource } from "./picture.js";

/** One byte a pixel, which is a number and not a colour. */
export interface GreyPicture extends Size {
  readonly values: Uint8Array;
}

/** Opens a grey still whose size is `exactly` that of `screen`, or `within` it. `sizedBy` names the key that set it. */
export async function resolveGrey(
  name: string,
  screen: Size,
  fit: "exactly" | "within",
  at: KeyPath,
  context: SceneContext,
  sizedBy?: string,
): Promise<GreyPicture> {
  const file = await openSource(name, at, context);
  const { path, width, height } = file;
  if (file.moving) throw context.refusal(at, `${path} is a video; use a grey still here`);
  const spare = [screen.width - width, screen.height - height];
  if (spare.some((pixels) => (fit === "exactly" ? pixels !== 0 : pixels < 0))) {
    const onScreen = fit === "exactly" ? 'the screen\'s size, or set "mode" to match' : "fit on the screen";
    const mend = sizedBy ? `fit, or change "${sizedBy}"` : onScreen;
    throw context.refusal(
      at,
      `${path} is ${width}x${height}, not ${fit} ${screen.width}x${screen.height}; make it ${mend}`,
    );
  }
  const { data } = await context.at(at, () => firstPicture(file.source({ x: 0, y: 0, width, height })));
  const values = new Uint8Array(width * height);
  for (let i = 0; i < values.length; i++) {
    values[i] = data[4 * i];
    if (values[i] !== data[4 * i + 1] || values[i] !== data[4 * i + 2])
      throw context.refusal(
        at,
        `${path} has colour at ${i % width},${Math.floor(i / width)}; save it as 8-bit grey`,
      );
  }
  return { width, height, values };
}
