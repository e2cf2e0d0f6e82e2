// Hand-written Verilog, and the ways in which a fault could slip past a prover.
import { describe, expect, test } from "vitest";
import { CHILD, clocked, gates, m, memory, parent } from "./designs.js";
import { type Design, type Edit, judged } from "./fixtures.js";

const register = clocked("always @(posedge clk) if (rst) q <= 0; else q <= d;");
const delay = clocked("reg [3:0] s; always @(posedge clk) begin s <= d; q <= s; end");
const twoClocks = m(
  "input a_clk, input b_clk, input d, output reg q",
  "reg s; always @(posedge a_clk) s <= d; always @(posedge b_clk) q <= s;",
);
const asynchronous = m(
  "input clk, input rst_n, input d, output reg q",
  "always @(posedge clk or negedge rst_n) if (!rst_n) q <= 0; else q <= d;",
);
const ROM = `module rom #(parameter FILE = "blank.hex") (input a, output [3:0] y);
reg [3:0] words [0:1]; initial $readmemh(FILE, words); assign y = words[a]; endmodule\n`;

type Case = [what: string, design: Design, ...edits: Edit[]];

describe("different, as a simulator confirms", () => {
  test.each<Case>([
    ["a reset value", register, ["q <= 0", "q <= 1"]],
    ["a lost reset", register, ["if (rst) q <= 0; else", ""]],
    ["the other clock edge", register, ["posedge", "negedge"]],
    ["a blocking assignment", delay, ["s <= d", "s = d"]],
    ["an initial value", m("input clk, output reg q = 0", "always @(posedge clk) q <= !q;"), ["= 0", "= 1"]],
    ["a register that is only initialised", gates("reg [3:0] k = 5; assign y = a ^ k;"), ["5", "4"]],
    ["a reset that no longer is asynchronous", asynchronous, [" or negedge rst_n", ""]],
    ["the wrong clock", twoClocks, ["posedge b_clk", "posedge a_clk"]],
    ["one input in 2^32", m("input [31:0] a, output y", "assign y = a == 32'hdeadbeef;"), ["beef", "beee"]],
    [
      "a table filled by a loop",
      gates(
        "reg [3:0] t [0:15]; integer i; initial for (i = 0; i < 16; i = i + 1) t[i] = i * i; assign y = t[a];",
      ),
      ["i * i", "i * i + i / 15"],
    ],
    ["signedness", gates("assign y = $signed(a) >>> b;"), ["$signed(a)", "a"]],
    ["a narrower output", gates("assign y = a;"), ["output [3:0]", "output [2:0]"]],
    [
      "a large memory that is read while it is written",
      memory(4095),
      ["q <= words[ra]", "q <= we && wa == ra ? d : words[ra]"],
    ],
    ["a child, for the parameters that its parent gives", parent, ["~a", "-a"]],
    ["a child's parameter", parent, [".N(2)", ".N(1)"]],
    ["what an unchanged child is given", parent, ["a & b", "a | b"]],
    ["a macro in another file", { "m.v": gates("assign y = `K;"), "z.v": "`define K 3\n" }, ["3\n", "4\n"]],
    [
      "a module in a header",
      { "m.v": `\`include "c.vh"\n${parent["m.v"]}`, "c.vh": CHILD },
      ["N > 1", "N > 2"],
    ],
    ["an included source", { ...parent, "m.v": `\`include "c.v"\n${parent["m.v"]}` }, ["N > 1", "N > 2"]],
    [
      "a file that a parameter names",
      {
        "m.v": gates('rom #(.FILE("font.hex")) u(a[0], y);'),
        "rom.v": ROM,
        "blank.hex": "0 0",
        "font.hex": "a 7\n",
      },
      ["a 7", "a 6"],
    ],
    [
      "one of two files with one name",
      {
        "a/m.v": gates('reg [3:0] w [0:1]; initial $readmemh("w.hex", w); assign y = w[a[0]];'),
        "a/w.hex": "a 7\n",
        "b/w.hex": "0 0\n",
      },
      ["a 7", "a 6"],
    ],
    [
      "SystemVerilog",
      { "m.sv": m("input logic clk, input logic d, output logic q", "always_ff @(posedge clk) q <= d;") },
      ["<= d", "<= !d"],
    ],
  ])("%s", async (_, design, ...edits) =>
    expect(await judged(design, edits)).toMatchObject({ verdict: "different" }),
  );

  test("64 clocks deep, behind a key that no random run finds", async () => {
    const lock = m(
      "input clk, input rst, input [15:0] key, output open",
      "reg [5:0] n; always @(posedge clk) n <= !rst && key == {n, ~n, 4'h9} ? n + 1 : 0; assign open = &n;",
    );
    const { counterexample } = await judged(lock, [["&n;", "0;"]], "m", 10);
    expect(counterexample).toMatchObject({ clock: 64, outputs: ["open"] });
  });
});

describe("equivalent", () => {
  test.each<Case>([
    ["logic with no clock", gates("assign y = a - b;"), ["a - b", "a + ~b + 4'd1"]],
    ["a renamed register with no reset", delay, [/\bs\b/g, "t"]],
    [
      "a register stored inverted",
      register,
      [/always.*/, "reg [3:0] n; always @(posedge clk) n <= rst ? 15 : ~d; always @* q = ~n;"],
    ],
    ["two clocks", twoClocks, ["s <= d", "s <= !(!d)"]],
    ["an asynchronous reset", asynchronous, ["else q <= d", "else if (q != d) q <= !q"]],
    ["a large memory, renamed", memory(4095), [/words/g, "ram"]],
    ["a child taken into its parent", parent, [/c #\(\.N.*/, "assign y = ~a | ~b;"]],
    ["a black box that is given the same", gates("pad u(.i(a & b), .o(y));"), ["a & b", "b & a"]],
    [
      "a select that may pass the end in both",
      gates("assign y = a[b];"),
      ["assign y", "wire [3:0] t; assign y = t, t"],
    ],
  ])("%s", async (_, design, ...edits) =>
    expect(await judged(design, edits)).toMatchObject({ verdict: "equivalent" }),
  );

  test("says what it took for granted", async () => {
    const design = register.replace("m(", "m #(parameter W = 4) (");
    expect((await judged(design, [["<= 0", "<= 4'd0"]])).reason).toBe("from reset by rst=1; with W=4");
  });
});
