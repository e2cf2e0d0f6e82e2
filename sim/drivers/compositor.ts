import type { Driver } from "./driver.js";

export const compositorDriver: Driver | undefined = undefined;
