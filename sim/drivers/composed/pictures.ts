// Where a layer's pictures lie in memory, and which part of them it shows.
import { type FormatName, FORMATS } from "../../../hdl/video/format.js";
import type { Mode } from "../../../hdl/video/mode.js";
import type { Size } from "../../media/picture.js";
import type { Stack } from "../../scene/changes.js";
import type { Layer } from "../../scene/systems/compositor-layer.js";
import { type CompositorScene, layersAt } from "../../scene/systems/compositor.js";
import { type LayerPlan, planLayer, type Storage } from "../layer.js";
import { indexRowWords } from "../pixels.js";

export const formatOf = (layer: Layer): FormatName => (layer.kind === "indexed" ? "indexed" : layer.format);

export const captureOf = (layer: Layer) => (layer.kind === "colour" ? layer.capture : undefined);

export const pixelBits = (layer: Layer): number =>
  layer.kind === "indexed" ? Number(layer.format.slice("index".length)) : FORMATS[layer.format].storedBits;

/** The stack at frame 0, and at each frame in which a change is under way. */
export function* stacksOf(scene: CompositorScene): Generator<Stack<Layer>> {
  yield layersAt(scene, 0);
  let next = 1;
  for (const { frame, over } of scene.changes.toSorted((a, b) => a.frame - b.frame)) {
    for (next = Math.max(next, frame); next < Math.min(frame + over, scene.frames); next++)
      yield layersAt(scene, next);
  }
}

/** Buffers of one size, one after another. Sizes are in the memory's words. */
export interface Footprint {
  readonly stride: number;
  readonly rows: number;
  readonly spacing: number;
  readonly buffers: number;
}

/** Each buffer starts at a whole word of the host's. */
export function footprint(stride: number, rows: number, buffers: number, wordBits: number): Footprint {
  const spacing = (Math.ceil((stride * rows * wordBits) / 32) * 32) / wordBits;
  return { stride, rows, spacing, buffers };
}

export const wordsOf = ({ spacing, buffers }: Footprint): number => spacing * buffers;

/** The host sends some picture of this layer anew for each frame. */
export const playsClip = (layer: Layer, { frames }: CompositorScene): boolean =>
  layer.kind === "colour" && !layer.capture && frames > 1 && layer.buffers.some(({ moving }) => moving);

/** A buffer for each file, and a spare for a clip's next frame; or three for a video input. */
export function layerFootprint(layer: Layer, scene: CompositorScene, wordBits: number): Footprint {
  const capture = captureOf(layer);
  const { width, height } = capture?.size ?? layer.store;
  const bits = pixelBits(layer);
  const stride =
    layer.kind === "indexed"
      ? (indexRowWords(width, bits) * 32) / wordBits
      : Math.ceil((width * bits) / wordBits);
  return footprint(
    stride,
    height,
    capture ? 3 : layer.buffers.length + Number(playsClip(layer, scene)),
    wordBits,
  );
}

/** The pixels that the layer scales, and the first of them within its buffer. */
export function viewOf(layer: Layer): Size & { x: number; y: number } {
  const { crop, store, field } = layer;
  const capture = captureOf(layer);
  if (capture) return { x: 0, y: 0, ...capture.size };
  const skipped = field === "both" || crop.y % 2 === Number(field === "odd") ? 0 : 1;
  const height = field === "both" ? crop.height : Math.ceil((crop.height - skipped) / 2);
  return { x: crop.x - store.x, y: crop.y - store.y + skipped, width: crop.width, height };
}

export interface Shot {
  /** Nothing, if the layer is off the screen. */
  readonly plan?: LayerPlan;
  /** The address counts from the buffer's. */
  readonly storage: Storage;
}

/** A crop is a start address, and a field a doubled stride. */
export function shotOf(where: string, layer: Layer, mode: Mode, stride: number, wordBits: number): Shot {
  const view = viewOf(layer);
  const plan = planLayer(where, view, layer.rect, layer.filter, mode);
  const perWord = wordBits / pixelBits(layer);
  return {
    plan: plan && { ...plan, x: { ...plan.x, first: plan.x.first + (view.x % perWord) } },
    storage: {
      address: view.y * stride + Math.floor(view.x / perWord),
      stride: view.height === 1 ? 0 : layer.field === "both" ? stride : 2 * stride,
      depth: layer.kind === "indexed" ? Math.log2(pixelBits(layer)) : undefined,
    },
  };
}
