// Hand-written Verilog, and the ways in which a fault could slip past a prover.
import { describe, expect, test } from "vitest";
import { type Design, type Edit, judged } from "./fixtures.js";

const m = (ports: string, body: string): string => `module m(${ports});\n${body}\nendmodule\n`;
const clocked = (body: string): string => m("input clk, input rst, input [3:0] d, output reg [3:0] q", body);
const gates = (body: string): string => m("input [3:0] a, input [3:0] b, output [3:0] y", body);

const register = clocked("always @(posedge clk) if (rst) q <= 0; else q <= d;");
const delay = clocked("reg [3:0] s; always @(posedge clk) begin s <= d; q <= s; end");
const memory = (last: number) =>
  m(
    "input clk, input we, input [11:0] wa, input [11:0] ra, input [7:0] d, output reg [7:0] q",
    `reg [7:0] words [0:${last}];\nalways @(posedge clk) begin if (we) words[wa] <= d; q <= words[ra]; end`,
  );
const twoClocks = m(
  "input a_clk, input b_clk, input d, output reg q",
  "reg s; always @(posedge a_clk) s <= d; always @(posedge b_clk) q <= s;",
);
const asynchronous = m(
  "input clk, input rst_n, input d, output reg q",
  "always @(posedge clk or negedge rst_n) if (!rst_n) q <= 0; else q <= d;",
);
const CHILD =
  "module c #(parameter N = 1) (input [3:0] a, output [3:0] y); assign y = N > 1 ? ~a : a; endmodule\n";
const parent = { "m.v": gates("c #(.N(2)) u(.a(a & b), .y(y));"), "c.v": CHILD };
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
