import type { Frame } from "../media/picture.js";
import { screenOf } from "../scene/common.js";
import type { GreyPicture } from "../scene/grey.js";
import { viewportsAt, type Viewport, type ViewportsScene } from "../scene/systems/viewports.js";
import { filledFrame, onScreen, setPixel } from "./screen.js";

const wrap = (value: number, size: number): number => ((value % size) + size) % size;

function frameBuffer({ planes, writes }: ViewportsScene): GreyPicture {
  const buffer = planes.values.slice();
  for (const { x, y, width, values, mask } of writes) {
    values.forEach((value, i) => {
      const at = (y + Math.floor(i / width)) * planes.width + x + (i % width);
      buffer[at] = (buffer[at] & ~mask) | (value & mask);
    });
  }
  return { ...planes, values: buffer };
}

function draw(frame: Frame, buffer: GreyPicture, { rect, planes, colors, edge, scroll }: Viewport): void {
  const colourOf = Array.from(
    { length: 256 },
    (_, value) => colors[planes.reduce((number, plane, bit) => number | (((value >> plane) & 1) << bit), 0)],
  );
  const visible = onScreen(rect, frame);
  for (let y = visible.y; y < visible.y + visible.height; y++) {
    const row = wrap(y + scroll[1], buffer.height) * buffer.width;
    const edgeRow = y === rect.y || y === rect.y + rect.height - 1;
    for (let x = visible.x; x < visible.x + visible.width; x++) {
      const onEdge = edge !== undefined && (edgeRow || x === rect.x || x === rect.x + rect.width - 1);
      setPixel(
        frame,
        y * frame.width + x,
        onEdge ? edge : colourOf[buffer.values[row + wrap(x + scroll[0], buffer.width)]],
      );
    }
  }
}

/** The frames that the scene should show. */
export async function* viewportsModel(scene: ViewportsScene): AsyncGenerator<Frame> {
  const buffer = frameBuffer(scene);
  for (let n = 0; n < scene.frames; n++) {
    const { entries, order } = viewportsAt(scene, n);
    const frame = filledFrame(screenOf(scene), scene.background);
    for (const number of order) draw(frame, buffer, entries[number]);
    yield frame;
  }
}
