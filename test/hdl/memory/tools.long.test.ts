import { expect, test } from "vitest";
import { designOf } from "../../../gen/catalog/index.js";
import { synthesize, withSources } from "../../../gen/synthesis/index.js";
import { lint } from "../../gen/lint.js";
import { MEMORIES, withPort } from "./memories.js";

// The other memories and outputs are linted inside a display.
test.each(["sdram", "tmds-decoder", "tmds-aligner", "axi-video-input"])("%s lints", async (name) =>
  expect(await lint(designOf(name).top)).toEqual([]),
);

test.each([
  [16, 8, 1],
  [32, 15, 4],
])("Yosys puts %i bits x 2^%i in %i SPRAM", async (width, addressWidth, blocks) => {
  const design = withPort(MEMORIES.SPRAM, width, addressWidth);
  const { cells, rams } = await withSources(design, (sources, folder) =>
    synthesize(sources, folder, ["-spram"]),
  );
  expect([cells.SB_SPRAM256KA, rams]).toEqual([blocks, blocks]);
});
