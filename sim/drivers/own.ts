import type { Design } from "../../gen/design.js";
import { InputError } from "../../hdl/core/errors.js";
import type { ComposedDisplay } from "../../hdl/video/compose/index.js";
import type { Chips } from "../harness/connectors.js";
import type { Scene } from "../scene/index.js";
import { ComposedPlayer } from "./composed/player.js";
import type { Player } from "./driver.js";

/** A user's display: what `composeDisplay` gave, perhaps with a top and a memory chip of their own. */
export type OwnDisplay = Pick<Design, "top"> & Partial<Pick<ComposedDisplay, "map" | "options">> & Chips;

export function ownPlayer(scene: Scene, { top, map, options }: OwnDisplay): Player {
  if (!map || !options?.planes)
    throw new InputError(
      `"${top.name}" takes no scene; export what composeDisplay gives, or { ...display, top }`,
    );
  if (scene.system !== "compositor")
    throw new InputError(`${scene.file}: system: a display of your own plays "compositor" scenes; use one`);
  return new ComposedPlayer(scene, { options, map });
}
