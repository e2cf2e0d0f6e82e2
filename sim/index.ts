// What `import ... from "scanout/sim"` gives.
export * from "./testbench/index.js";
export * from "./devices/index.js";
export { accessor } from "./drivers/accessor.js";
export type { Host } from "./drivers/host.js";
export { Monitor } from "./harness/monitor.js";
export { draw } from "./drawing/builder.js";
export { parseCommands } from "./drawing/text.js";
