import type { Driver } from "./driver.js";

export const linkDriver: Driver | undefined = undefined;
