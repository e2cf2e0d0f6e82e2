// Yosys's own gates give some value where Verilog gives x. These rules, run once before its own, keep the x.

const BINARY = `(A, B, Y);
  parameter _TECHMAP_CELLTYPE_ = "", A_SIGNED = 0, B_SIGNED = 0, A_WIDTH = 1, B_WIDTH = 1, Y_WIDTH = 1;
  input [A_WIDTH-1:0] A;
  input [B_WIDTH-1:0] B;
  output [Y_WIDTH-1:0] Y;
  wire [Y_WIDTH-1:0] value;`;

const cell = (type: string, name: string, signed: string, a: string, y: string): string =>
  `\\${type} #(.A_SIGNED(${signed}), .B_SIGNED(B_SIGNED), .A_WIDTH(A_WIDTH), .B_WIDTH(B_WIDTH), .Y_WIDTH(Y_WIDTH))
    ${name} (.A(${a}), .B(B), .Y(${y}));`;

const division = (type: string): string => `
(* techmap_celltype = "${type}" *)
module by_zero_${type} ${BINARY}
  ${cell(type, "divider", "A_SIGNED", "A", "value")}
  assign Y = B ? value : {Y_WIDTH{1'bx}};
endmodule`;

/** A map for `techmap`: selects that pass the end of a vector, and division by 0. */
export const UNKNOWNS = `
(* techmap_celltype = "$shiftx" *)
module past_the_end ${BINARY}
  wire [Y_WIDTH-1:0] known;
  ${cell("$shift", "shifter", "0", "A", "value")}
  ${cell("$shift", "mask", "0", "{A_WIDTH{1'b1}}", "known")}
  assign Y = value | (~known & {Y_WIDTH{1'bx}});
endmodule
${["$div", "$mod"].map(division).join("")}
`;
