import { describe, expect, test } from "vitest";
import { designOf } from "../../../../gen/catalog/index.js";
import { input, module, output } from "../../../../hdl/core/index.js";
import { hostBus } from "../../../../hdl/lib/bus.js";
import { behindBus, BRIDGES } from "../../../../hdl/lib/host/index.js";
import { simulate } from "../../../../sim/testbench/index.js";
import { lint } from "../../../gen/lint.js";
import { apbMaster, axiLiteMaster, wishboneMaster } from "./masters.js";
import { type Access, hostTarget, type Pins, pinsOf } from "./models.js";

/** A user's design: one register, on the default clock. */
const lamp = module("lamp", { host: input(hostBus(8)), level: output(32) }, ({ host, level }, m) => {
  host.ready.set(1);
  m.when(host.valid.and(host.write), () => m.registered(level, { reset: 0 }).set(host.data));
  m.registered(host.reply.valid, { reset: 0 }).set(host.valid.and(host.write.not()));
  host.reply.data.set(level);
});

describe.each([
  ["classic Wishbone", "wishbone", (bench: Pins) => wishboneMaster(bench, false)],
  ["pipelined Wishbone", "wishbone", (bench: Pins) => wishboneMaster(bench, true)],
  ["AXI4-Lite", "axi4-lite", axiLiteMaster],
  ["APB", "apb", apbMaster],
] as const)("%s", (_, bus, masterOn) => {
  test("passes whole words, refuses some bytes, and takes no bytes as nothing to do", () =>
    simulate(BRIDGES[bus](8), async (bench) => {
      const [seen, master, { random }] = [hostTarget(pinsOf(bench)), masterOn(pinsOf(bench)), bench];
      const wanted: Access[] = [];
      for (let round = 0; round < 96; round++) {
        const [address, data] = [random.below(256), Number(random.bits(32))];
        const select = round < 16 ? round : 15;
        expect(await master.write(address, data, select)).toBe(select === 0 || select === 15);
        if (select === 15) wanted.push(["write", address, data]);
        while (random.chance(0.4)) wanted.push(["read", round, await master.read(round)]);
      }
      expect(seen).toEqual(wanted);
    }));

  test("goes in front of a user's design", () =>
    simulate(behindBus(lamp, bus), async (bench) => {
      const master = masterOn(pinsOf(bench));
      await master.write(3, 0xcafef00d, 15);
      expect([await master.read(3), bench.get("level")]).toEqual([0xcafef00d, 0xcafef00d]);
    }));
});

test("AXI4-Lite keeps reads and writes apart when they come together", () =>
  simulate(BRIDGES["axi4-lite"](8), async (bench) => {
    const [seen, master] = [hostTarget(pinsOf(bench)), axiLiteMaster(pinsOf(bench))];
    const wanted: Record<Access[0], Access[]> = { read: [], write: [] };
    const writing = async () => {
      for (let at = 0; at < 40; at++)
        if (await master.write(at, 7 * at, at % 5 ? 15 : 1)) wanted.write.push(["write", at, 7 * at]);
    };
    const reading = async () => {
      for (let at = 100; at < 140; at++) wanted.read.push(["read", at, await master.read(at)]);
    };
    await Promise.all([writing(), reading()]);
    expect(wanted.write).toHaveLength(32);
    for (const kind of ["read", "write"] as const)
      expect(seen.filter(([other]) => other === kind)).toEqual(wanted[kind]);
  }));

test("AXI4-Lite starves neither reads nor writes", () =>
  simulate(BRIDGES["axi4-lite"](8), async (bench) => {
    const seen = hostTarget(pinsOf(bench));
    bench.set({ axi: { awvalid: 1, wvalid: 1, wstrb: 15, bready: 1, arvalid: 1, rready: 1 } });
    await bench.until(() => seen.length === 4);
    expect(seen.map(([kind]) => kind)).toEqual(["write", "read", "write", "read"]);
  }));

test("Wishbone never gives an abandoned cycle's answer to the next", () =>
  simulate(BRIDGES.wishbone(8), async (bench) => {
    const [seen, master] = [hostTarget(pinsOf(bench)), wishboneMaster(pinsOf(bench), false)];
    for (let round = 0; round < 40; round++) {
      bench.set({ wb: { cyc: 1, stb: 1, we: round % 2, adr: 200, sel: 15 } });
      await bench.tick(1 + (round % 3 ? 0 : 1));
      bench.set({ wb: { cyc: 0, stb: 0, adr: 201 } });
      await bench.tick();
      const data = await master.read(round);
      expect(seen.splice(0).map(([, ...rest]) => rest)).toEqual([
        [200, expect.any(Number)],
        [round, data],
      ]);
    }
  }));

test.each(["wishbone", "axi4-lite", "apb", "uart"] as const)("a design behind %s lints", async (bus) =>
  expect(await lint(behindBus(lamp, bus))).toEqual([]),
);

test("a system keeps its own port unless it is given a bus", () => {
  const [native, wrapped] = [designOf("overlay"), designOf("overlay", { bus: "axi4-lite" })];
  expect([native.top.name, wrapped.top.name]).toEqual(["overlay", "overlay_axi4_lite"]);
  expect(Object.keys(wrapped.top.ports)).toEqual(["axi", ...Object.keys(native.top.ports).slice(1)]);
  expect(() => designOf("overlay", { bus: "pci" })).toThrow('bus cannot be "pci"');
});

test("refuses a design with no host port, and a domain that is not there", () => {
  const bare = module("bare", { one: output(1) }, (io) => io.one.set(1));
  expect(() => behindBus(bare as never, "apb")).toThrow('"bare" has no host port');
  expect(() => behindBus(lamp, "apb", { domain: "cpu" })).toThrow('has no domain "cpu"');
});
