// The area of `viewports` against their number, on iCE40, with no frame buffer. Counts can be given as arguments.
import { measure } from "../../gen/synthesis/index.js";
import { viewportsCore } from "../../hdl/systems/viewports/core.js";

const counts = process.argv.length > 2 ? process.argv.slice(2).map(Number) : [2, 4, 8, 16, 32];
const luts: number[] = [];
for (const [at, viewports] of counts.entries()) {
  const area = await measure(viewportsCore({ fixedMode: true, readback: false, viewports }), []);
  luts.push(area.luts);
  const each = Math.round((luts[at] - luts[at - 1]) / (viewports - counts[at - 1]));
  console.log(
    `${viewports} viewports: ${area.luts} LUT4, ${area.flipFlops} FFs, ${area.rams} RAMs` +
      (at > 0 ? `; ${each} LUT4 for each one added` : ""),
  );
}
