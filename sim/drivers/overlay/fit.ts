// What an overlay scene needs of a build.
import { isDeepStrictEqual } from "node:util";
import { InputError } from "../../../hdl/core/errors.js";
import { powerOfTwoFor } from "../../../hdl/lib/powers.js";
import {
  asStnOptions,
  checkOverlay,
  hasDecoder,
  type OverlayOptions,
  overlayParts,
} from "../../../hdl/systems/overlay/options.js";
import type { Mode } from "../../../hdl/video/mode.js";
import { stnGeometry } from "../../../hdl/video/panel/stn-panel.js";
import type { OverlayScene } from "../../scene/systems/overlay.js";

/** Enough for 80x50, so that most scenes share a build. */
const TEXT_CELLS = 4096;

/** The options that only a scene with text, a panel or the 8-bit file needs. */
export function extrasFor({ mode, text, panel, registers }: OverlayScene): Partial<OverlayOptions> {
  return {
    ...(text && { textCells: powerOfTwoFor(text.cells.length, TEXT_CELLS) }),
    ...(panel?.type === "tft" && { tftBits: panel.bits }),
    ...(panel?.type === "stn" && { mode, stn: panel.color ? "color" : "mono", ...asStnOptions(panel) }),
    ...(registers && { mode, byteFile: true }),
  };
}

/** Refuses a scene that needs more than the build has. An STN panel's copy lies where video would. */
export function checkFit(
  scene: OverlayScene,
  options: OverlayOptions,
  { graphicsStride, videoAddress: address }: Record<"graphicsStride" | "videoAddress", number>,
): void {
  const { mode, graphics, video, text, panel, registers } = scene;
  const graphicsWords = graphicsStride * (graphics?.height ?? 0);
  const refuse = (key: string, problem: string): never => {
    throw new InputError(`${scene.file}: ${key}: ${problem}`);
  };
  const lacks = (key: string, what: string): never =>
    refuse(key, `this hardware has ${what}; change the scene, or build the hardware for it`);
  if (text && text.cells.length > options.textCells) lacks("text", `room for ${options.textCells} cells`);
  if (panel?.type === "tft" && panel.bits !== options.tftBits)
    lacks("panel", `no TFT pins of ${panel.bits} bits`);
  if (panel?.type === "stn") {
    if (!isDeepStrictEqual({ ...overlayParts(options).stn, type: "stn", rate: panel.rate }, panel))
      lacks("panel", "no pins for such an STN panel");
    const words = address + stnGeometry(panel).rowWords * panel.height;
    if (words > options.videoWords)
      refuse(
        "panel",
        `its copy of the screen ends at word ${words} of ${options.videoWords}; build with "hardware": { "videoWords": ${powerOfTwoFor(words, 1)} }`,
      );
  }
  const lengths = ({ h, v }: Mode): number[] =>
    [h, v].flatMap(({ sync, back, active }) => [sync, back, active]);
  if (registers && !(options.byteFile && isDeepStrictEqual(lengths(mode), lengths(options.mode))))
    lacks("registers", "no 8-bit file for this mode");
  if ((graphics ?? text) && scene.paletteBits !== options.paletteBits)
    lacks("paletteBits", `a palette of ${options.paletteBits} bits a channel`);
  const graphicsRoom = options.sharedMemory ? options.videoWords : options.graphicsWords;
  if (graphics && graphicsWords > graphicsRoom) {
    lacks(
      "graphics",
      `${graphicsRoom} words, and ${graphics.height} rows of ${graphicsStride} need ${graphicsWords}`,
    );
  }
  checkOverlay(options);
  if (!video) return;
  const videoWords = video.crop.width * video.crop.height;
  if (video.format !== options.videoFormat) lacks("video.format", `a buffer of ${options.videoFormat}`);
  if (video.input === "decoder" && !hasDecoder(options)) lacks("video.input", "no decoder port");
  if (video.encoding !== "rgb" && !(options.intake && options.yuv))
    lacks("video.encoding", "no YUV converter");
  if (address + videoWords > options.videoWords) {
    const sum = `${video.crop.width} x ${video.crop.height}${address ? ` + ${address} of graphics` : ""} = ${address + videoWords} words`;
    refuse(
      "video",
      `${sum} do not fit in a buffer of ${options.videoWords}; add a "crop", or build with "hardware": { "videoWords": ${powerOfTwoFor(address + videoWords, 1)} }`,
    );
  }
}
