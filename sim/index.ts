// What `import ... from "scanout/sim"` gives.
export * from "./testbench/index.js";
