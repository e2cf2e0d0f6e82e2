import type { Mode } from "../../hdl/video/mode.js";
import type { Panel } from "../harness/monitor.js";
import type { Figures, PlayOptions } from "../harness/play.js";
import type { Frame } from "../media/picture.js";
import type { CommonScene } from "../scene/common.js";
import type { Demand } from "./bandwidth.js";
import type { Host } from "./host.js";

/** Plays one scene on one build of a system. */
export interface Player {
  /** What the layers ask of memory. */
  readonly demands: readonly Demand[];
  /** The MHz that it needs on a video input's clock, by domain. */
  readonly clocks?: Readonly<Record<string, number>>;
  /** A frame can be prepared while the one before is on the screen. */
  readonly overlaps: boolean;
  /** The frames come from this, not from the screen's pins. */
  readonly panel?: Panel;
  /** What the hardware animates by itself, such as a cursor, repeats after so many frames. */
  readonly period?: number;
  /** Resolves once the screen's next frame will be the scene's frame `index`. Called for 0, 1, 2 and so on. */
  prepare(host: Host, index: number): Promise<void>;
  close(): Promise<void>;
}

/** All that the harness knows of a system, beyond its entry in the catalogue. */
export interface Driver<Scene extends CommonScene = CommonScene, Options extends object = object> {
  /** The build that a scene needs: the default one wherever that will do, so that builds are shared. */
  optionsFor(scene: Scene): Options;
  /** Throws an `InputError` if the scene does not fit the build. */
  player(scene: Scene, options: Options): Player;
  model(scene: Scene): AsyncGenerator<Frame>;
  /** Other frames that are as right as the model's, where an input is not in step with the screen. */
  alternatives?(scene: Scene): AsyncGenerator<Frame>[];
  /** In place of the usual rig, for a system that is more than a host bus and a screen. */
  readonly play?: (
    scene: Scene,
    options: PlayOptions,
    onFrame: (frame: Frame, index: number) => Promise<void> | void,
  ) => Promise<Figures>;
  /** The key, if any, by which a scene asks for a video input, which a link to the host bus cannot feed. */
  streamedKey?(scene: Scene): string | undefined;
  /** What a board shows at power-on, if this build can show it. */
  testCard?(mode: Mode, options: Options): TestCard<Scene> | undefined;
}

export interface TestCard<Scene> {
  /** The writes that load it go into a ROM, so there should be a few hundred at most. */
  readonly scene: Scene;
  /** The byte address of a shadowed `{y, x}` register to move at every frame, and how far each way. */
  readonly wander?: { readonly address: number; readonly x: number; readonly y: number };
}
