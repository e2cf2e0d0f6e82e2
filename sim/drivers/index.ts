import type { Scene } from "../scene/index.js";
import type { Driver } from "./driver.js";
import { overlayDriver } from "./overlay.js";

const DRIVERS = {
  overlay: overlayDriver,
} satisfies Record<Scene["system"], unknown>;

export const driverOf = (scene: Scene): Driver<Scene> => DRIVERS[scene.system] as Driver<Scene>;
