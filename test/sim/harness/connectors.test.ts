import { expect, test } from "vitest";
import {
  attachSram,
  composeDisplay,
  displayPorts,
  module,
  picturePlane,
  sramPorts,
} from "../../../hdl/index.js";
import { expectExact, smallMode, studio } from "./fixtures.js";

const { scene, photo } = studio();
const picture = picturePlane({ memory: { width: 16, addressWidth: 10 }, format: "rgb565" });
const display = composeDisplay("buffer", { planes: { picture } });
const sram = { clockMHz: 40 };
const top = module("board", { ...displayPorts(), ...sramPorts() }, (io, m) => {
  const { host, irq, screen } = io;
  const { memory } = m.instance("core", display.core, { host, irq, screen });
  m.within("memory", () => attachSram(m, "chip", memory, io, sram));
});

async function show(design, keys = {}) {
  const layers = [{ source: photo(40, 20), format: "rgb565" }];
  await expectExact(await scene({ system: "compositor", mode: smallMode(40, 20), layers, ...keys }), {
    design,
  });
}

test("a user's frame buffer shows a scene from on-chip memory", () => show(display));

test("and from an SRAM on its pins", () => show({ ...display, top, sram }));

test.each([
  [/export its controller's options as "sram"/, { ...display, top }, {}],
  [/"board" takes no scene; export/, { top }, {}],
  [/text: this hardware has 0 cells/, display, { text: { lines: ["a"] } }],
])("what cannot be played is refused: %s", (message, design, keys) =>
  expect(show(design, keys)).rejects.toThrow(message),
);
