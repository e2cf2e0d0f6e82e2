import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { measure, placeAndRoute, type Sources, synthesize } from "../../gen/synthesis/index.js";
import { registerPorts } from "../../gen/synthesis/register-ports.js";
import { lint } from "./lint.js";

const folder = mkdtempSync(join(tmpdir(), "scanout test; "));
afterAll(() => rmSync(folder, { recursive: true }));

function written(top: string, text: string): Sources {
  const file = join(folder, `${top}.v`);
  writeFileSync(file, `${text}\n`);
  return { files: [file], top };
}

const twoClocks = written(
  "two",
  `module two(input tick, tock, d, input [23:0] a, b, output reg q, output [23:0] sum);
     reg [23:0] total;
     always @(posedge tick) q <= d;
     always @(posedge tock) total <= a + b;
     assign sum = ~total;
   endmodule`,
);

test("measures hand-written Verilog on its slower clock", async () => {
  const { speed, ...area } = await measure(twoClocks, [1]);
  expect(area).toEqual({ luts: 48, flipFlops: 25, rams: 0 });
  expect(speed!.clock).toBe("tock");
  expect(speed!.criticalPath).toMatch(/ns {2}[ab]\[\d+\]\n[^]*carry chain of \d+/);
});

test("registers each port on the clock behind it", async () => {
  const { gates } = await synthesize(twoClocks, folder);
  const { cells } = registerPorts(gates);
  const clocks = ["d[0]", "q[0]", "a[23]", "sum[0]"].map((port) => cells[`${port}_SB_PORT`].connections.C);
  expect(clocks).toEqual(["tick", "tick", "tock", "tock"].map((clock) => gates.ports[clock].bits));
});

test("keeps all of a block that has no clock and more ports than pins", async () => {
  const wide = written(
    "wide",
    "module wide(input [149:0] a, b, output [149:0] y); assign y = a ^ b; endmodule",
  );
  const { gates, luts } = await synthesize(wide, folder);
  const netlist = join(folder, "wide.json");
  writeFileSync(netlist, JSON.stringify({ modules: { wide: registerPorts(gates) } }));
  const { utilization, clocks } = await placeAndRoute(netlist, folder);
  expect(luts).toBe(150);
  expect(utilization.ICESTORM_LC.used).toBeGreaterThanOrEqual(450);
  expect(Object.keys(clocks)).toEqual(["clock"]);
  await expect(placeAndRoute(netlist, folder, { device: "lp384", package: "qn32" })).rejects.toThrow(
    /cannot fit/,
  );
});

test("says what is wrong with bad Verilog or a bad name", async () => {
  const broken = written("broken", "module broken(output y); assign y = ; endmodule");
  await expect(measure(broken)).rejects.toThrow(/broken\.v:1.*syntax error/);
  await expect(measure({ ...twoClocks, top: "two; stat" })).rejects.toThrow(/not a module's name/);
  expect(await lint(broken)).toHaveLength(3);
});
