import { GAP_CLOCKS } from "../../../../hdl/systems/link/protocol.js";
import { ffmpeg } from "../../../sim/media/fixtures.js";
import { parseScene } from "../../../../sim/scene/index.js";

/**
 * A 3200x2400 panel: a 640x480 clip at 60 Hz, enlarged 2.5 times across both seams, and a 1280x1024 clip at
 * 30 Hz. `share` is the link's clocks, gaps included, as a part of whole screens' pixels.
 */
export async function workedExample({ put }, frames = 2) {
  const moving = (size) =>
    put(
      `${size}.nut`,
      ffmpeg(
        `-f lavfi -i testsrc2=s=${size}:r=60 -frames:v ${frames} -pix_fmt bgr0 -c:v ffv1 -f nut -`.split(" "),
      ),
    );
  const windows = [
    { source: moving("640x480"), rect: [200, 500, 1600, 1200] },
    { source: moving("1280x1024"), rect: [1860, 700, 1280, 1024], rate: 30 },
  ];
  const scene = await parseScene({
    system: "link",
    mode: "3200x2400@60R",
    tiles: [2, 2],
    frames,
    clocks: { memory: 360 },
    windows,
  });
  return { scene, share: ({ words, packets }) => (words + GAP_CLOCKS * packets) / (frames * 3200 * 2400) };
}
