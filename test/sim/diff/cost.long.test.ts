import { expect, test } from "vitest";
import { compared, edited } from "./fixtures.js";

test("gives the cost before and after, of SystemVerilog with a header in another folder", async () => {
  const before = {
    "include/size.svh": "`define BITS 4\n",
    "rtl/m.sv": `\`include "size.svh"
      module m(input logic clk, input logic [7:0] a, output logic [\`BITS-1:0] n, output logic [15:0] q);
        always_ff @(posedge clk) n <= n + 1;
        assign q = 0;
      endmodule`,
  };
  const rom =
    "logic [15:0] w [0:255]; initial for (int i = 0; i < 256; i++) w[i] = i * 251; always_ff @(posedge clk) q <= w[a];";
  const { modules } = await compared(before, edited(before, ["BITS 4", "BITS 48"], ["assign q = 0;", rom]), {
    cost: true,
  });
  const { cost, changes } = modules[0];
  expect(changes).toContainEqual(expect.objectContaining({ kind: "memory", after: "256 words of 16 bits" }));
  expect(cost).toMatchObject({
    before: { luts: 4, flipFlops: 4, rams: 0 },
    after: { flipFlops: 48, rams: 1 },
  });
  expect(cost!.after!.luts).toBeGreaterThanOrEqual(48);
  expect(cost!.after!.mhz).toBeLessThan(cost!.before!.mhz!);
});
