// Each rule of each model, broken on purpose.
import { describe, expect, test } from "vitest";
import { MT48LC16M16 } from "../../../hdl/memory/sdram-parts.js";
import { K6R4016 } from "../../../hdl/memory/sram.js";
import {
  AxiMemory,
  DviReceiver,
  PortMemory,
  SdramChip,
  SramChip,
  StaticColumnChips,
  WishboneMemory,
} from "../../../sim/devices/index.js";
import { SDRAM_COMMANDS, type SdramPins } from "../../../sim/devices/sdram.js";
import { Random } from "../../../sim/testbench/index.js";

/** Each case names a rule, and gives clocks of which only the last breaks it. */
function breaks<Step>(make: () => (step: Step) => unknown, cases: [rule: string, ...steps: Step[]][]): void {
  test.each(cases)("%s", (rule, ...steps) => {
    const clock = make();
    for (const step of steps.slice(0, -1)) clock(step);
    expect(() => clock(steps.at(-1)!)).toThrow(rule);
  });
}

const times = <T>(count: number, step: T): T[] => new Array<T>(count).fill(step);
const slave = () => ({ width: 32, random: new Random(1) });

describe("SRAM", () => {
  const make = () => {
    const chip = new SramChip({ clockMHz: 200, boardNs: 5, part: { ...K6R4016, tAA: 15 } });
    return (pins: object) => chip.clock({ address: 0, cs_n: 0, oe_n: 1, we_n: 1, ...pins });
  };
  const [write, hold, read] = [{ we_n: 0, data: 7 }, { data: 7 }, { oe_n: 0 }];
  breaks(make, [
    ["address changed", { ...write, address: 1 }],
    ["address changed", write, write, { ...hold, address: 1 }],
    ["tOHZ", { ...read, data: 1 }],
    ["tOHZ", read, {}, hold],
    ["still driven", hold, read],
    ["floated", write, write, {}],
    ["data changed", write, { ...write, data: 8 }],
    ["tWP", {}, {}, write, hold],
    ["tAA", write, write, hold],
  ]);

  test("gives data only after the access time", () => {
    const clock = make();
    [{}, write, write, hold, {}].forEach(clock);
    expect(times(4, read).map((pins) => clock(pins) === 7)).toEqual([false, false, false, true]);
  });
});

describe("SDRAM", () => {
  type Step = Partial<SdramPins>;
  const command = (name: (typeof SDRAM_COMMANDS)[number], more: Step = {}): Step => {
    const code = SDRAM_COMMANDS.indexOf(name);
    return { ras_n: code >> 2, cas_n: (code >> 1) & 1, we_n: code & 1, ...more };
  };
  const make =
    (part = {}) =>
    () => {
      const chip = new SdramChip({
        clockMHz: 125,
        readShift: 0,
        part: { ...MT48LC16M16, tPowerUp: 8, tRC: 80, ...part },
      });
      return (pins: Step) =>
        chip.clock({ cke: 1, cs_n: 0, ras_n: 1, cas_n: 1, we_n: 1, bank: 0, address: 0, dqm: 0, ...pins });
    };
  const idle = (clocks: number) => times<Step>(clocks, {});
  const [activate, read, refresh] = [command("activate"), command("read"), command("refresh")];
  const [write, precharge] = [command("write", { data: 7 }), command("precharge", { address: 1024 })];
  const mode = command("mode", { address: 0x30 });
  const precharged = [{}, precharge, ...idle(2)];
  const refreshed = [...precharged, refresh, ...idle(8), refresh, ...idle(8)];
  const ready = [...refreshed, mode, {}];
  const open = [...ready, activate, ...idle(9)];
  breaks(make(), [
    ["tPowerUp", precharge],
    ["CKE", {}, { ...precharge, cke: 0 }],
    ["precharging all", {}, refresh],
    ["tRP", {}, precharge, {}, refresh],
    ["tRFC", ...precharged, refresh, ...idle(7), refresh],
    ["two refreshes", ...precharged, mode],
    ["before the mode", ...refreshed, activate],
    ["bursts of 1", ...refreshed, { ...mode, address: 0x33 }],
    ["CAS latency", ...refreshed, { ...mode, address: 0x20 }],
    ["tMRD", ...refreshed, mode, activate],
    ["tRRD", ...ready, activate, { ...activate, bank: 1 }],
    ["tRCD", ...ready, activate, {}, read],
    ["tRAS", ...ready, activate, ...idle(4), precharge],
    ["tRAS", ...ready, activate, ...idle(3), { ...read, address: 1024 }],
    ["tRC is", ...ready, activate, ...idle(5), precharge, ...idle(2), activate],
    ["tWR", ...open, write, precharge],
    ["tRP", ...open, { ...write, address: 1024 }, ...idle(3), activate],
    ["no row open", ...ready, read],
    ["activate with a row still open", ...open, activate],
    ["refresh with a row still open", ...open, refresh],
    ["DQM", ...open, { ...read, dqm: 1 }],
    ["floated", ...open, command("write")],
    ["cut a read short", ...open, read, write],
    ["contention", ...open, read, ...idle(3), write],
    ["refresh is late", ...ready, ...idle(1953)],
  ]);
  breaks(make({ tREFI: 1e9 }), [["open for too long", ...ready, activate, ...idle(15_001)]]);

  test("gives data only at the CAS latency", () => {
    const clock = make()();
    [...open, write].forEach(clock);
    expect([read, ...idle(4)].map((pins) => clock(pins) === 7)).toEqual([false, false, false, true, false]);
  });
});

describe("memory port", () => {
  const make = () => {
    const memory = new PortMemory(slave());
    return ({ request, write }: { request?: object; write?: object }) =>
      memory.clock({
        request: { valid: +!!request, ready: 1, write: 1, address: 0, length: 1, ...request },
        write: { valid: +!!write, ready: 1, data: 0, last: 0, ...write },
      });
  };
  breaks(make, [
    ["request was withdrawn", { request: { ready: 0 } }, {}],
    ["word was withdrawn or changed", { write: { ready: 0 } }, { write: { data: 1 } }],
    ["gap", { request: {} }, {}],
    ["last is on the wrong word", { request: {} }, { write: { last: 1 } }],
    ["multiple of 16", { request: { address: 15 } }],
  ]);
});

describe("AXI", () => {
  const make = () => {
    const memory = new AxiMemory(slave());
    const address = (given?: object) => ({
      valid: +!!given,
      ready: 1,
      addr: 0,
      len: 0,
      size: 2,
      burst: 1,
      ...given,
    });
    const [b, r] = times(2, { valid: 0, ready: 1 });
    return ({ aw, ar, w }: { aw?: object; ar?: object; w?: object }) =>
      memory.clock({
        aw: address(aw),
        ar: address(ar),
        b,
        r,
        w: { valid: +!!w, ready: 1, data: 0, strb: 15, last: 1, ...w },
      });
  };
  breaks(make, [
    ["AW was withdrawn", { aw: { ready: 0 } }, {}],
    ["AR was withdrawn or changed", { ar: { ready: 0 } }, { ar: { addr: 4 } }],
    [": W was withdrawn", { w: { ready: 0 } }, {}],
    ["4 KB", { ar: { addr: 4088, len: 1 } }, { ar: { addr: 4092, len: 1 } }],
    ["INCR", { aw: { burst: 2 } }],
    ["SIZE", { aw: { size: 3 } }],
    ["aligned", { ar: { addr: 2 } }],
    ["WLAST", { aw: { len: 1 } }, { w: {} }],
    ["WLAST", { w: { last: 0 } }, { aw: {} }],
    ["WSTRB", { aw: {}, w: { strb: 3 } }],
  ]);
});

describe("Wishbone", () => {
  const make = () => {
    const memory = new WishboneMemory(slave());
    return (pins: object) =>
      memory.clock({
        cyc: 1,
        stb: 1,
        we: 0,
        adr: 0,
        sel: 15,
        cti: 2,
        bte: 0,
        dat_w: 0,
        ack: 0,
        err: 0,
        ...pins,
      });
  };
  breaks(make, [
    ["without CYC", { cyc: 0 }],
    ["withdrawn or changed", {}, { adr: 1 }],
    ["end tag", { ack: 1 }, { cyc: 0, stb: 0 }],
    ["not linear", { bte: 1 }],
    ["SEL", { sel: 3 }],
    ["next word", { ack: 1 }, { adr: 2 }],
  ]);
});

describe("DVI", () => {
  const make = () => {
    const receiver = new DviReceiver(10);
    return ([blue, green, red, clock = 0x01f]: number[]) =>
      receiver.clock({ data: [blue, green, red], clock });
  };
  // A symbol is judged once the next begins.
  const [blank, black] = [times(3, 0x354), times(3, 0x100)];
  breaks(make, [
    ["period", blank, [...blank, 0x063]],
    ["control 00", blank, [0x354, 0x354, 0x0ab], blank],
    ["among pixels", blank, blank, [0x100, 0x354, 0x100], blank],
    ["fewest transitions", blank, blank, [0x155, 0x100, 0x100], blank],
    ["disparity", blank, blank, black, black, blank],
  ]);
});

describe("static-column DRAM", () => {
  const [open, select, refresh] = [{ ras_n: 0 }, { ras_n: 0, cs_n: 0 }, { cs_n: 0 }];
  const make = (refreshes = 8) => {
    const chips = new StaticColumnChips({ clockMHz: 200, chips: 1, chip: "256Kx4" });
    const clock = (pins: object) => chips.clock({ address: 0, ras_n: 1, cs_n: 1, we_n: 1, oe_n: 1, ...pins });
    const cycle = [...times(2, refresh), ...times(20, select), ...times(20, {})];
    [...times(40_000, {}), ...times(refreshes, cycle).flat()].forEach(clock);
    return clock;
  };
  const opened = [...times(5, open), ...times(9, select)];
  const [held, write, read] = [
    { ...select, data: 7 },
    { ...select, data: 7, we_n: 0 },
    { ...select, oe_n: 0 },
  ];
  breaks(make, [
    ["tASR", { ...open, address: 1 }],
    ["tRAH", open, { ...open, address: 1 }],
    ["tRCD", open, select],
    ["tRAS", ...opened, {}],
    ["tRAS", ...times(20_002, open)],
    ["tRP", ...times(30, open), ...times(15, {}), open],
    ["tRC", ...times(20, open), ...times(16, {}), open],
    ["tCSR", refresh, select],
    ["tCHR", refresh, refresh, select, open],
    ["low in a refresh", refresh, refresh, { ...select, we_n: 0 }],
    ["tSC", ...opened, ...times(8, { ...select, address: 1 }), select],
    ["outside an access", { we_n: 0 }],
    ["address changed", ...opened, held, { ...write, address: 1 }],
    ["not steady", ...opened, write],
    ["tWP", ...opened, held, write, held],
    ["contention", ...opened, read, select, held],
  ]);
  breaks(() => make(7), [["before 8 refreshes", open]]);

  test("gives data only after the access time", () => {
    const clock = make();
    const column = (pins: object) => ({ ...pins, address: 1 });
    [...opened, held, ...times(4, write), ...times(2, held), ...times(9, column(read))].forEach(clock);
    const right = times(12, read).map((pins) => (clock(pins) & 15) === 7);
    expect(right.lastIndexOf(false)).toBe(7);
  });
});
