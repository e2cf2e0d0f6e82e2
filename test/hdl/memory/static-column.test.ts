import { describe, expect, test } from "vitest";
import { connect, inout, input, later, module, output } from "../../../hdl/core/index.js";
import { memoryPort } from "../../../hdl/memory/port.js";
import {
  STATIC_COLUMN_SHAPE,
  staticColumn,
  staticColumnPins,
  staticColumnSettings,
} from "../../../hdl/memory/static-column.js";
import { solder, StaticColumnChips } from "../../../sim/devices/index.js";
import { simulate } from "../../../sim/testbench/index.js";

const port = () => input(memoryPort(STATIC_COLUMN_SHAPE));
const top = module(
  "on_pins",
  {
    settings: input(staticColumnSettings),
    display: port(),
    drawing: port(),
    dram: output(staticColumnPins),
    dram_data: inout(16),
  },
  (io, m) => {
    const { data, ...ports } = m.instance("controller", staticColumn(), later);
    connect(
      [ports.settings, ports.display, ports.drawing, io.dram],
      [io.settings, io.display, io.drawing, ports.pins],
    );
    io.dram_data.drive(data.out, data.enable);
    data.in.set(io.dram_data);
  },
);

/** At a low clock rate, so that the chips wake soon. */
function onChips(work, { chips = 4, chip = "1Mx4", clockMHz = 4, ...settings } = {}) {
  const inputs = {
    settings: { chips: Math.log2(chips), is_large: chip === "1Mx4", refresh: 62, ...settings },
  };
  return simulate(
    top,
    async (bench) => {
      const device = solder(bench, "dram", new StaticColumnChips({ chips, chip, clockMHz }));
      const client = (name) => {
        const [requests, words, replies] = [
          bench.source(`${name}.request`),
          bench.source(`${name}.write`),
          [],
        ];
        bench.onEdge(
          () => void (bench.get(`${name}.reply.valid`) && replies.push(bench.get(`${name}.reply.data`))),
        );
        return {
          async write(address, data) {
            void requests.send([{ write: 1, address, length: data.length - 1 }]);
            await words.send(data.map((word, n) => ({ data: word, last: n === data.length - 1 })));
          },
          async read(address, count) {
            await requests.send([{ write: 0, address, length: count - 1 }]);
            await bench.until(() => replies.length === count);
            return replies.splice(0);
          },
        };
      };
      await work({ bench, device, display: client("display"), drawing: client("drawing") });
    },
    { inputs },
  );
}

describe.each(["256Kx4", "1Mx4"])("on %s", (chip) =>
  test.each([1, 2, 4])("%i chips use every address bit, and wrap at their size", (chips) =>
    onChips(
      async ({ display, drawing }) => {
        const size = chips * (chip === "1Mx4" ? 2 ** 18 : 2 ** 16);
        const addresses = Array.from({ length: Math.log2(size) - 4 }, (_, bit) => 16 * 2 ** bit + (bit % 7));
        const burst = (n) =>
          Array.from({ length: 1 + (n % 9) }, (_, word) => (0x9e37 * (16 * n + word + 1)) & 0xffff);
        for (const [n, address] of [3, ...addresses].entries()) await drawing.write(address, burst(n));
        for (const [n, address] of [3 + (size % 2 ** 20), ...addresses].entries())
          expect(await (n % 2 ? display : drawing).read(address, burst(n).length)).toEqual(burst(n));
      },
      { chips, chip, access: 2 },
    ),
  ),
);

test.each([
  ["single", { access: 0 }, "DDDDwwww", 32],
  ["dual", { access: 1 }, "DwDwDwDw", 32],
  ["two-cycle", { access: 2 }, "Dwwww", 60],
  ["drawing first", { access: 0, drawing_first: 1 }, "wwwwDDDD", 32],
])("%s access takes turns as it should", (_, settings, order, clocks) =>
  onChips(async ({ bench, device, display, drawing }) => {
    await drawing.write(0, [0]);
    await bench.tick(40);
    const cycles = [];
    device.onCycle = (cycle) => cycles.push(cycle);
    await Promise.all([display.read(0, 16), drawing.write(16, Array(16).fill(1))]);
    await bench.tick(20);
    const used = cycles.filter(({ kind }) => kind !== "refresh");
    expect(used.map(({ kind }) => (kind === "read" ? "D" : "w")).join("")).toBe(order);
    const at = cycles.findLastIndex(({ kind }) => kind === "read");
    // RAS# is high for 6 clocks of each cycle.
    expect([cycles[at].accesses, cycles[at].closed - cycles[at].opened + 6]).toEqual([
      clocks === 32 ? 4 : 16,
      clocks,
    ]);
  }, settings),
);

test.each([
  ["tREF", { chip: "256Kx4", refresh: 70 }],
  ["pause", { clockMHz: 5 }],
  ["tRP", { clockMHz: 80, refresh: 1300 }],
])("the chips notice a controller that is set wrong: %s", (rule, settings) =>
  expect(onChips(({ bench }) => bench.tick(40_000), settings)).rejects.toThrow(rule),
);
