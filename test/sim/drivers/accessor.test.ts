import { expect, test } from "vitest";
import { group, register, setting } from "../../../hdl/lib/register-map.js";
import { accessor } from "../../../sim/drivers/accessor.js";

const REGISTERS = {
  whole: register(0, { word: setting([31, 0], "") }),
  lamp: group(0x40, {
    tone: register(4, { pitch: setting([11, 4], "", { reset: 9 }), on: setting(31, "") }),
  }),
};

function onMemory() {
  const words = new Map<number, number>();
  const regs = accessor(REGISTERS, {
    write: (address, data) => void words.set(address, data),
    read: (address) => Promise.resolve(words.get(address)!),
  });
  return { words, regs };
}

test("packs and unpacks fields, and gives those left out their reset values", async () => {
  const { words, regs } = onMemory();
  regs.lamp.tone.write({ on: true });
  regs.whole.write({ word: 0xffffffff });
  expect([...words]).toEqual([
    [0x44, 0x80000090],
    [0, 0xffffffff],
  ]);
  expect([await regs.lamp.tone.read(), await regs.whole.read()]).toEqual([
    { pitch: 9, on: 1 },
    { word: 0xffffffff },
  ]);
});

test.each([256, -1, 1.5, NaN])("refuses %d in 8 bits, and writes nothing", (pitch) => {
  const { words, regs } = onMemory();
  expect(() => regs.lamp.tone.write({ pitch })).toThrow("does not fit in lamp_tone.pitch, which has 8 bits");
  expect(words.size).toBe(0);
});

test("takes only 0 for a field that the build leaves out", () => {
  const { words, regs } = onMemory();
  regs.lamp.tone.write({ smooth: false } as object);
  expect(words.get(0x44)).toBe(0x90);
  expect(() => regs.lamp.tone.write({ smooth: true } as object)).toThrow("which has 0 bits in this build");
});
