import { expect, test } from "vitest";
import { MEMORY_BLOCKS } from "../../../gen/catalog/blocks/memories.js";
import { OUTPUT_BLOCKS } from "../../../gen/catalog/blocks/outputs.js";
import { designOf } from "../../../gen/catalog/index.js";
import { synthesize, withSources } from "../../../gen/synthesis/index.js";
import { lint } from "../../gen/lint.js";
import { MEMORIES, withPort } from "./memories.js";

test.each(Object.keys({ ...MEMORY_BLOCKS, ...OUTPUT_BLOCKS }))("%s lints", async (name) =>
  expect(await lint(designOf(name).top)).toEqual([]),
);

test.each([
  [16, 8, 1],
  [16, 16, 4],
  [32, 14, 2],
])("Yosys puts %i bits x 2^%i in %i SPRAM", async (width, addressWidth, blocks) => {
  const design = withPort(MEMORIES.SPRAM, width, addressWidth);
  const { cells, rams } = await withSources(design, (sources, folder) =>
    synthesize(sources, folder, ["-spram"]),
  );
  expect([cells.SB_SPRAM256KA, rams]).toEqual([blocks, blocks]);
});
