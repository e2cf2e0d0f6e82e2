import { test } from "vitest";
import { expectExact } from "../../../sim/harness/fixtures.js";
import { randomCompositor, windows } from "./fixtures.js";

const pictures = windows();
const { scene } = pictures;

test.each([...Array(12).keys()])("random scene %i matches the model", async (seed) =>
  expectExact(await scene(randomCompositor(pictures, seed))),
);
