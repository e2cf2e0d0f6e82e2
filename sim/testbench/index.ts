export { type EngineName, ENGINES } from "../engines/index.js";
export { checkAgainst, checkStream } from "./check.js";
export { Random } from "./random.js";
export type { Sink, Source } from "./streams.js";
export { type BenchOptions, simulate, type Testbench } from "./testbench.js";
