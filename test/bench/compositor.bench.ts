// The compositor's area against its layers, on iCE40, with no memory. Layer counts can be given as arguments.
import { measure } from "../../gen/synthesis/index.js";
import { compositorCore } from "../../hdl/systems/compositor/index.js";
import { COMPOSITOR_DEFAULTS, type CompositorOptions } from "../../hdl/systems/compositor/options.js";

const COMMON: CompositorOptions = {
  ...COMPOSITOR_DEFAULTS,
  fixedMode: true,
  maxSize: 1024,
  format: "rgb565",
  line: 1024,
  queuePixels: 1024,
  words: 2 ** 19,
  select: "rectangles",
  capture: "none",
  bursts: false,
};

const KINDS: Record<string, Partial<CompositorOptions>> = {
  plain: { filter: "none", alpha: false, restack: false },
  "nearest, any order, alpha": { filter: "nearest", alpha: true, restack: true },
};

const counts = process.argv.length > 2 ? process.argv.slice(2).map(Number) : [1, 2, 4, 8];
for (const [kind, options] of Object.entries(KINDS)) {
  let before: { layers: number; luts: number } | undefined;
  for (const layers of counts) {
    const { luts, flipFlops, rams } = await measure(compositorCore({ ...COMMON, ...options, layers }), []);
    const each = before
      ? `; ${Math.round((luts - before.luts) / (layers - before.layers))} LUT4 for each layer added`
      : "";
    console.log(`compositor, ${layers} x ${kind}: ${luts} LUT4, ${flipFlops} FFs, ${rams} RAMs${each}`);
    before = { layers, luts };
  }
}
