// What `import ... from "scanout/gen"` gives.
export { type Design, designFiles } from "./design.js";
export { toVerilog } from "./verilog/index.js";
