import type { Scene } from "../scene/index.js";
import type { Driver } from "./driver.js";
import { compositorDriver } from "./compositor/index.js";
import { drawingDriver } from "./drawing/index.js";
import { linkDriver } from "./link/index.js";
import { overlayDriver } from "./overlay/index.js";
import { viewportsDriver } from "./viewports/index.js";

const DRIVERS: Record<Scene["system"], unknown> = {
  overlay: overlayDriver,
  compositor: compositorDriver,
  viewports: viewportsDriver,
  link: linkDriver,
  drawing: drawingDriver,
};

export const driverFor = (system: Scene["system"]): Driver<Scene> => DRIVERS[system] as Driver<Scene>;

export const driverOf = (scene: Scene): Driver<Scene> => driverFor(scene.system);
