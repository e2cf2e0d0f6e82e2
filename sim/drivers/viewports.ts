import type { Driver } from "./driver.js";

export const viewportsDriver: Driver | undefined = undefined;
