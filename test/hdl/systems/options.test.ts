import { expect, test } from "vitest";
import { compositorCore, drawingCore, overlayCore, parseMode, viewportsCore } from "../../../hdl/index.js";

const CORES = Object.entries({ overlayCore, compositorCore, viewportsCore, drawingCore });

test.each(CORES)("%s refuses a maxSize that is no power of two in range", (_, core) => {
  for (const maxSize of [1000, 8192])
    expect(() => core({ maxSize }).netlist).toThrow(`maxSize cannot be ${maxSize}`);
});

test.each(CORES)("%s refuses a built-in mode beyond maxSize", (_, core) => {
  const options = { mode: parseMode("720p60"), fixedMode: true, maxSize: 1024 };
  expect(() => core(options).netlist).toThrow(/1280x720 does not fit .*1024\n.*maxSize/);
});
