import { InputError } from "../../hdl/core/errors.js";
import type { Scene } from "../scene/index.js";
import type { Driver } from "./driver.js";
import { overlayDriver } from "./overlay.js";

const DRIVERS: Partial<Record<Scene["system"], unknown>> = {
  overlay: overlayDriver,
};

export function driverOf(scene: Scene): Driver<Scene> {
  const driver = DRIVERS[scene.system];
  if (!driver) throw new InputError(`${scene.file}: system: "${scene.system}" has no hardware`);
  return driver as Driver<Scene>;
}
