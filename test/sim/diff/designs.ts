// Small pieces of hand-written Verilog. The module under test is `m`.

export const m = (ports: string, body: string): string => `module m(${ports});\n${body}\nendmodule\n`;
export const clocked = (body: string): string =>
  m("input clk, input rst, input [3:0] d, output reg [3:0] q", body);
export const gates = (body: string): string => m("input [3:0] a, input [3:0] b, output [3:0] y", body);

export const memory = (last: number) =>
  m(
    "input clk, input we, input [11:0] wa, input [11:0] ra, input [7:0] d, output reg [7:0] q",
    `reg [7:0] words [0:${last}];\nalways @(posedge clk) begin if (we) words[wa] <= d; q <= words[ra]; end`,
  );
export const CHILD =
  "module c #(parameter N = 1) (input [3:0] a, output [3:0] y); assign y = N > 1 ? ~a : a; endmodule\n";
export const parent = { "m.v": gates("c #(.N(2)) u(.a(a & b), .y(y));"), "c.v": CHILD };
