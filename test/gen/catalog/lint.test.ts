import { expect, test } from "vitest";
import { CATALOG, designOf } from "../../../gen/catalog/index.js";
import { lint } from "../lint.js";

test.each(Object.keys({ ...CATALOG.block, ...CATALOG.system }))(
  "%s passes Verilator, Icarus and Yosys",
  async (name) => {
    expect(await lint(designOf(name).top)).toEqual([]);
  },
);
