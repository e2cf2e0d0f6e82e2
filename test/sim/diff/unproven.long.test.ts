// Edits that a careless prover would call equivalent.
import { describe, expect, test } from "vitest";
import { CHILD, clocked, gates, m, memory, parent } from "./designs.js";
import { type Design, type Edit, judged } from "./fixtures.js";

describe("unproven, with the reason", () => {
  const wrapped = "module boot(input go); SB_WARMBOOT u(.BOOT(go)); endmodule\n";
  test.each<[string, RegExp, Design, ...Edit[]]>([
    [
      "a lost initial value",
      /initial value/,
      m("input clk, output reg q = 0", "always @(posedge clk) q <= !q;"),
      [" = 0", ""],
    ],
    ["an x in place of a value", /every x/, gates("assign y = b ? a : 0;"), [": 0", ": 4'bx"]],
    [
      "a select that now passes the end",
      /x in only one/,
      m("input [2:0] a, input [1:0] i, output y", "wire [3:0] t = {a[2], a}; assign y = t[i];"),
      ["t[i]", "a[i]"],
    ],
    [
      "a division that now may be by 0",
      /every x|x in only one/,
      gates("assign y = b ? a / b : 4'hf;"),
      ["b ? a / b : 4'hf", "a / b"],
    ],
    ["a latch", /a latch/, m("input e, input d, output reg q", "always @* if (e) q = d;"), ["= d", "= !d"]],
    [
      "a divided clock",
      /clock made by logic/,
      clocked("reg h; always @(posedge clk) h <= !h; always @(posedge h) q <= d;"),
      ["<= d", "<= ~d"],
    ],
    ["a tri-state output", /tri-state/, gates("assign y = b ? a : 4'bz;"), ["4'bz", "4'b0"]],
    ["a loop", /loop/, gates("assign y = a & y;"), ["&", "|"]],
    ["a new input", /ports/, gates("assign y = a;"), ["input [3:0] b", "input [3:0] b, input c"]],
    ["an output that became signed", /ports/, gates("assign y = a;"), ["output", "output signed"]],
    ["the far end of a large memory", /memory words/, memory(4095), ["if (we)", "if (we && wa != 4000)"]],
    ["what a black box is given", /black box/, gates("pad u(.i(a), .o(y));"), ["(a)", "(b)"]],
    ["a black box's parameter", /black box/, gates("pad #(.K(1)) u(.i(a), .o(y));"), ["K(1)", "K(2)"]],
    [
      "what an empty module is given",
      /black box/,
      { "m.v": gates("ip u(a, y);"), "ip.v": "module ip(input [3:0] i, output [3:0] o); endmodule" },
      ["u(a", "u(b"],
    ],
    [
      "the model inside a black box",
      /black box/,
      { ...parent, "c.v": `(* blackbox *) ${CHILD}` },
      ["~a", "-a"],
    ],
    [
      "a child with no outputs",
      /black box/,
      { "m.v": gates("boot u(a[0]); assign y = a;"), "b.v": wrapped },
      ["a[0]", "a[1]"],
    ],
    [
      "a reference into a child",
      /hierarchical/,
      { ...parent, "m.v": gates("c u(.a(a)); assign y = u.y;") },
      [": a;", ": ~a;"],
    ],
    [
      "code that `ifdef leaves out",
      /ifdef FAST/,
      gates("`ifdef FAST\nassign y = a + 1;\n`else\nassign y = a;\n`endif"),
      ["+ 1", "+ 2"],
    ],
    [
      "code that synthesis leaves out",
      /translate_off/,
      gates("// synthesis translate_off\nassign y = a;\n// synthesis translate_on\nwire t = a;"),
      ["y = a", "y = b"],
    ],
    [
      "a name that is also a bit's",
      /two signals/,
      m("input [1:0] a, input \\a[1] , output y", "assign y = a[1];"),
      ["= a[1]", "= \\a[1] "],
    ],
    [
      "a testbench",
      /Yosys cannot read/,
      "module m; reg c; initial forever #5 c = !c; endmodule",
      ["#5", "#6"],
    ],
  ])("%s", async (_, reason, design, ...edits) =>
    expect(await judged(design, edits)).toMatchObject({
      verdict: "unproven",
      reason: expect.stringMatching(reason),
    }),
  );

  test("a fault too deep for the time", async () => {
    const slow = clocked(
      "reg [39:0] n; always @(posedge clk) begin n <= rst ? 0 : n + 1; q <= n == 40'hfedcba9876; end",
    );
    expect(await judged(slow, [["9876", "9877"]], "m", 1)).toMatchObject({
      verdict: "unproven",
      reason: expect.stringMatching(/^out of time, with no difference in the first \d+ clocks/),
    });
  });
});
