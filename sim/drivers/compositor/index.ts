import { powerOfTwoFor } from "../../../hdl/lib/powers.js";
import { compositorMap } from "../../../hdl/systems/compositor/index.js";
import {
  COMPOSITOR_DEFAULTS,
  type CompositorOptions,
  compositorParts,
  MOST_WORDS,
} from "../../../hdl/systems/compositor/options.js";
import { FORMATS } from "../../../hdl/video/format.js";
import type { LayerOptions } from "../../../hdl/video/layer-registers.js";
import { compositorModel } from "../../models/compositor.js";
import type { Layer } from "../../scene/systems/compositor-layer.js";
import type { CompositorScene } from "../../scene/systems/compositor.js";
import { captureOf, formatOf, layerFootprint, stacksOf, viewOf, wordsOf } from "../composed/pictures.js";
import { ComposedPlayer } from "../composed/player.js";
import { planSelection } from "../composed/selection.js";
import { compositorCard } from "./card.js";
import type { Driver } from "../driver.js";

/** Sizes are rounded up at least to these, so that small scenes share a build. */
const LEAST = { line: 1024, words: 2 ** 16, cells: 256 };
/** A layer that the scene asks for and does not use. */
const SPARE = { format: "rgb888", filter: "nearest", line: LEAST.line, alpha: false } as const;

const wordBitsFor = (formats: readonly (keyof typeof FORMATS)[]): number =>
  Math.max(16, ...formats.map((format) => FORMATS[format].storedBits));

/** What each layer needs over the whole scene. */
function needsOf(scene: CompositorScene) {
  const needs = scene.layers.map((layer) => ({
    format: formatOf(layer),
    filter: "none" as LayerOptions["filter"],
    line: LEAST.line,
    alpha: false,
  }));
  let restack = false;
  for (const { entries, order } of stacksOf(scene)) {
    restack ||= scene.selectBy === "rectangles" && order.some((number, level) => number !== level);
    entries.forEach((layer, number) => {
      const [need, view] = [needs[number], viewOf(layer)];
      if (view.width !== layer.rect.width || view.height !== layer.rect.height) need.filter = layer.filter;
      need.line = powerOfTwoFor(view.width, need.line);
      need.alpha ||= layer.alpha < 255;
    });
  }
  return {
    restack,
    needs: Array.from({ length: scene.hardware.layers }, (_, number) => needs.at(number) ?? SPARE),
  };
}

/** The build has no scaler, blender, selector or video input that the scene does not use. */
function optionsFor(scene: CompositorScene): CompositorOptions {
  const { needs, restack } = needsOf(scene);
  const format = needs.map((need) => need.format);
  const sharedMemory = scene.hardware.memory === "shared";
  const sharedBits = sharedMemory ? wordBitsFor(format) : undefined;
  const wordsFor = (layer?: Layer): number =>
    layer ? wordsOf(layerFootprint(layer, scene, sharedBits ?? wordBitsFor([formatOf(layer)]))) : 0;
  const words = needs.map((_, number) => wordsFor(scene.layers.at(number)));
  const selectWords =
    scene.selectBy === "rectangles" ? 0 : wordsOf(planSelection(scene, sharedBits ?? 16).footprint);
  const captured = scene.layers.findIndex(captureOf);
  const inputWidth = captured < 0 ? 0 : captureOf(scene.layers[captured])!.input.width;
  return {
    ...COMPOSITOR_DEFAULTS,
    layers: needs.length,
    format,
    filter: needs.map(({ filter }) => filter),
    line: needs.map(({ line }) => line),
    alpha: needs.map(({ alpha }) => alpha),
    words: (sharedMemory ? [words.reduce((sum, own) => sum + own, selectWords)] : words).map((needed) =>
      Math.min(powerOfTwoFor(needed, LEAST.words), MOST_WORDS),
    ),
    sharedMemory,
    restack,
    select: scene.selectBy,
    selectWords: Math.min(powerOfTwoFor(selectWords, LEAST.words), MOST_WORDS),
    textCells: scene.text ? powerOfTwoFor(scene.text.cells.length, LEAST.cells) : 0,
    capture: captured < 0 ? "none" : captured,
    inputQueue: powerOfTwoFor(2 * inputWidth, 2 * LEAST.line),
    queuePixels: powerOfTwoFor(scene.mode.h.active, LEAST.line),
  };
}

export const compositorDriver: Driver<CompositorScene, CompositorOptions> = {
  optionsFor,
  player: (scene, built) =>
    new ComposedPlayer(scene, { options: compositorParts(built), map: compositorMap(built) }),
  model: (scene) => compositorModel(scene),
  alternatives: (scene) =>
    scene.layers.some((layer) => captureOf(layer)?.input.moving)
      ? [-1, 1].map((slip) => compositorModel(scene, slip))
      : [],
  testCard: compositorCard,
};
