import { InputError } from "../../hdl/core/errors.js";
import type { Scene } from "../scene/index.js";
import type { Driver } from "./driver.js";
import { compositorDriver } from "./compositor.js";
import { drawingDriver } from "./drawing.js";
import { linkDriver } from "./link.js";
import { overlayDriver } from "./overlay.js";
import { viewportsDriver } from "./viewports.js";

const DRIVERS: Partial<Record<Scene["system"], unknown>> = {
  overlay: overlayDriver,
  compositor: compositorDriver,
  viewports: viewportsDriver,
  link: linkDriver,
  drawing: drawingDriver,
};

export function driverOf(scene: Scene): Driver<Scene> {
  const driver = DRIVERS[scene.system];
  if (!driver) throw new InputError(`${scene.file}: system: "${scene.system}" has no hardware`);
  return driver as Driver<Scene>;
}
