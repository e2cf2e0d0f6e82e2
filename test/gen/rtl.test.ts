import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { CATALOG, designOf } from "../../gen/catalog/index.js";
import { designFiles } from "../../gen/design.js";
import { contents } from "../cli/run.js";

const systems = Object.keys(CATALOG.system);

test("gen/rtl has every system", () => expect(readdirSync("gen/rtl")).toEqual(systems.toSorted()));

test.each(systems)("gen/rtl/%s is up to date: run `make gen` if not", (system) =>
  expect(contents(`gen/rtl/${system}`)).toEqual(Object.fromEntries(designFiles(designOf(system)))),
);
