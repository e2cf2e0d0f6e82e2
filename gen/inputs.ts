import { channel } from "node:diagnostics_channel";

const inputs = channel("scanout:input");

/** Says that a command's result depends on this file or folder, which need not exist. `--watch` listens. */
export const noteInput = (path: string): void => inputs.publish(path);
