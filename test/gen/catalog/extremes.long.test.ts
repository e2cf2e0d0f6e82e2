import { expect, test } from "vitest";
import { designOf } from "../../../gen/catalog/index.js";
import { lint } from "../lint.js";

test.each<[string, object]>([
  ["counter", { modulus: 1 }],
  ["counter", { modulus: 2 ** 52 }],
  ["comparator", { width: 1, signed: true }],
  ["multiplexer", { width: 1, inputs: 1 }],
  ["multiplexer", { inputs: 5 }],
  ["fifo", { width: 1, depth: 2 }],
  ["fifo", { depth: 5 }],
  ["async-fifo", { width: 1, depth: 2 }],
  ["block-ram", { width: 1, words: 32 }],
  ["arbiter", { displays: 1, others: 0, addressWidth: 5 }],
  ["arbiter", { displays: 16, others: 16 }],
  ["timing", { bits: 3 }],
  ["fetch", { format: "indexed", width: 256, addressWidth: 5, sizeBits: 4 }],
  ["fetch", { format: "indexed", width: 16, addressWidth: 30, sizeBits: 13 }],
  ["fetch", { format: "rgb565", width: 16, addressWidth: 5, sizeBits: 4 }],
  ["fetch", { format: "rgb888", width: 32 }],
  ["fetch", { format: "rgb888", width: 256, sizeBits: 4 }],
  ["store", { width: 1, addressWidth: 5, sizeBits: 4 }],
  ["crop", { width: 1, sizeBits: 4 }],
  ["palette", { bits: 1 }],
  ["scaler-nearest", { format: "indexed", lineWidth: 2 }],
  ["scaler-linear", { format: "rgb565", lineWidth: 4096 }],
  ["scaler-linear", { lineWidth: 3 }],
  ["mixer", { layers: 1 }],
  ["mixer", { layers: 64 }],
  ["viewports", {}],
  [
    "viewports",
    {
      viewports: 1,
      planes: 1,
      planesEach: 1,
      maxSize: 16,
      externalTiming: true,
      bufferWidth: 32,
      bufferHeight: 16,
    },
  ],
  ["viewports", { viewports: 3, planes: 3, planesEach: 8, maxSize: 4096, fixedMode: true, readback: false }],
])("%s with %j passes Verilator, Icarus and Yosys", async (name, parameters) => {
  expect(await lint(designOf(name, parameters).top)).toEqual([]);
});
