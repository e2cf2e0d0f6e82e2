import { describe, expect, test } from "vitest";
import { commitRegister, registerBank } from "../../../hdl/lib/register-bank.js";
import {
  group,
  interruptEnable,
  placeRegisters,
  register,
  setting,
  shadowed,
  status,
  sticky,
  strobe,
} from "../../../hdl/lib/register-map.js";
import { accessor } from "../../../sim/drivers/accessor.js";
import { simulate } from "../../../sim/testbench/index.js";
import { hostDriver } from "./host/models.js";

const one = (offset: number) => register(offset, { bit: setting(0, "") });

describe("a map", () => {
  test("lists its registers by address, with their groups' offsets and names", () => {
    const placed = placeRegisters({ a: group(16, { b: group(8, { c: one(4) }) }), d: one(4), e: undefined });
    expect(placed.map(({ name, offset }) => [name, offset])).toEqual([
      ["d", 4],
      ["a_b_c", 28],
    ]);
  });

  test.each([
    ['"g_b" overlaps "a" at 0x8', { a: one(8), g: group(4, { b: one(4) }) }],
    ["cannot be at offset 2", { a: one(2) }],
    ["cannot be at offset -4", { a: one(-4) }],
    ['overlaps "y"', { a: register(0, { x: setting([31, 7], ""), y: status([7, 0], "") }) }],
    ['no room for "x"', { a: register(0, { x: setting([32, 1], "") }) }],
    ['no room for "y"', { a: register(0, { y: setting([0, 7], "") }) }],
    ['cannot reset "x" to 4', { a: register(0, { x: setting([1, 0], "", { reset: 4 }) }) }],
    ["not a Verilog name", { "a b": one(0) }],
    ["wrong number of commit registers", { a: register(0, { x: shadowed(0, "") }) }],
    ["needs 68 bytes, but has 64", { a: one(64) }],
  ])("is refused: %s", (reason, registers) =>
    expect(() => registerBank("bank", registers, { bytes: 64 })).toThrow(reason),
  );
});

const alarm = sticky(0, "");
const REGISTERS = {
  commit: commitRegister(0),
  tone: register(4, { pitch: setting([11, 4], "", { reset: 9 }), level: status([31, 28], "") }),
  events: register(8, { alarm, others: sticky([2, 1], "") }),
  enables: register(12, { alarm: interruptEnable(0, "", alarm) }),
  action: register(16, { go: strobe(3, "") }),
  place: group(32, {
    x: register(0, { at: shadowed([7, 0], "", { reset: 5, readOn: "both" }) }),
    y: register(4, { at: shadowed([7, 0], "", { reset: 5, readOn: "both" }) }),
  }),
};

function onBank(body, { readback = true, pixel = 13.7 } = {}) {
  const start = (bench) => {
    const host = hostDriver(bench, "bus");
    const inForce = (side: string) => ["x", "y"].map((axis) => bench.get(`${side}.place.${axis}.at`));
    const blank = async () => {
      await bench.tick(1, "pixel");
      bench.set({ blank: 1 });
      await bench.tick(1, "pixel");
      bench.set({ blank: 0 });
      await bench.tick(12, "pixel");
      await bench.tick(12);
      await bench.tick(6, "pixel");
    };
    return body({ bench, host, regs: accessor(REGISTERS, host), inForce, blank });
  };
  return simulate(registerBank("bank", REGISTERS, { readback }), start, { clocks: { clk: 10, pixel } });
}

describe("a bank", () => {
  test("has settings that act at once, and status that cannot be written", () =>
    onBank(async ({ bench, host, regs }) => {
      bench.set("live.tone.level", 12);
      expect(await regs.tone.read()).toEqual({ pitch: 9, level: 12 });
      host.write(4, 0xffffffff);
      expect([await host.read(4), bench.get("live.tone.pitch")]).toEqual([0xc0000ff0, 255]);
      host.write(20, 0xffffffff);
      expect(await host.read(20)).toBe(0);
    }));

  test("without readback still reads status and the commit", () =>
    onBank(
      async ({ bench, host }) => {
        bench.set("live.tone.level", 1);
        expect([await host.read(4), await host.read(32), await host.read(0)]).toEqual([0x10000000, 0, 1]);
      },
      { readback: false },
    ));

  test("has strobes that pulse once and read 0", () =>
    onBank(async ({ bench, host, regs }) => {
      let pulses = 0;
      bench.onEdge(() => void (pulses += bench.get("live.action.go")));
      for (const go of [1, 0, 1]) regs.action.write({ go });
      expect(await host.read(16)).toBe(0);
      await bench.tick(4);
      expect(pulses).toBe(2);
    }));

  test("has sticky bits that clear one by one, and raise irq while enabled", () =>
    onBank(async ({ bench, regs }) => {
      const state = async () => {
        await regs.events.read();
        return { ...(await regs.events.read()), irq: bench.get("irq") };
      };
      bench.set("live.events", { alarm: 1, others: 3 });
      await bench.tick();
      bench.set("live.events", { alarm: 0, others: 0 });
      regs.events.write({ others: 1 });
      expect(await state()).toEqual({ alarm: 1, others: 2, irq: 0 });
      regs.enables.write({ alarm: true });
      expect(await state()).toEqual({ alarm: 1, others: 2, irq: 1 });
      regs.events.write({ alarm: true });
      expect(await state()).toEqual({ alarm: 0, others: 2, irq: 0 });
    }));

  test("keeps an event that comes in the clock that clears it", () =>
    onBank(async ({ bench, host, regs }) => {
      bench.set("live.events.alarm", 1);
      regs.events.write({ alarm: true });
      await host.drain();
      bench.set("live.events.alarm", 0);
      expect((await regs.events.read()).alarm).toBe(1);
    }));

  test("brings shadowed fields into force at the blank after a commit, and not before", () =>
    onBank(async ({ regs, inForce, blank }) => {
      const state = async () => [(await regs.commit.read()).pending, ...inForce("live"), ...inForce("pixel")];
      regs.place.x.write({ at: 1 });
      expect(await regs.place.x.read()).toEqual({ at: 1 });
      await blank();
      expect(await state()).toEqual([0, 5, 5, 5, 5]);
      regs.commit.write({ pending: true });
      regs.place.y.write({ at: 2 });
      expect(await state(), "a write withdraws the commit").toEqual([0, 5, 5, 5, 5]);
      regs.commit.write({ pending: true });
      expect(await state()).toEqual([1, 5, 5, 5, 5]);
      await blank();
      expect(await state()).toEqual([0, 1, 2, 1, 2]);
    }));

  test.each([3.1, 10.3, 37])("never shows half a change, with a pixel clock of %d ns", (pixel) =>
    onBank(
      async ({ bench, host, regs, inForce, blank }) => {
        const shown = new Set<number>();
        bench.onEdge(() => void expect(inForce("live")[0]).toBe(inForce("live")[1]));
        bench.onEdge(() => void expect(inForce("pixel")[0]).toBe(inForce("pixel")[1]), "pixel");
        bench.fork(async () => {
          for (;;) {
            await blank();
            expect(inForce("pixel")).toEqual(inForce("live"));
            shown.add(inForce("pixel")[0]);
          }
        });
        for (let at = 1; at <= 60; at++) {
          for (const axis of ["x", "y"]) regs.place[axis].write({ at });
          regs.commit.write({ pending: true });
          await host.drain();
          await bench.tick(1 + bench.random.below(20));
        }
        while ((await regs.commit.read()).pending);
        await bench.tick(4, "pixel");
        expect(inForce("pixel")).toEqual([60, 60]);
        expect(shown.size).toBeGreaterThan(5);
      },
      { pixel },
    ),
  );

  test("keeps its picture through a reset of the pixel clock, and commits the reset values after its own", () =>
    onBank(async ({ bench, host, regs, inForce, blank }) => {
      regs.place.x.write({ at: 1 });
      regs.commit.write({ pending: true });
      await host.drain();
      await blank();
      await bench.reset("pixel", 3);
      expect(inForce("pixel")).toEqual([1, 5]);
      await bench.reset("clk", 3);
      await blank();
      expect([...inForce("live"), ...inForce("pixel")]).toEqual([5, 5, 5, 5]);
    }));
});
