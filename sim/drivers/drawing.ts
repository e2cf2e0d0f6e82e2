import type { Driver } from "./driver.js";

export const drawingDriver: Driver | undefined = undefined;
