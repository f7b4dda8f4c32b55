// 11.6.1: The left side widens the operands, so the carry is kept.
// = 0000003e 00000063 0000007e 00000000 00000010 00000019 00000044 00000024
module carry_kept (input clk, input [17:0] d, output logic [31:0] y);
  assign y = d[5:0] + d[11:6];
endmodule

// 11.6.1: An operand of a concatenation has its own width.
// = 0000003e 00000023 0000003e 00000000 00000010 00000019 00000004 00000024
module carry_lost_in_braces (input clk, input [17:0] d, output logic [31:0] y);
  assign y = {d[5:0] + d[11:6]};
endmodule

// 11.6.2: A sum of six bits loses its carry before the shift, unless a literal widens it.
// = 000007df 00000471 000007ff 00000000 00000208 0000030c 000000a2 00000492
module mean_loses_carry (input clk, input [17:0] d, output logic [31:0] y);
  wire [5:0] narrow = (d[5:0] + d[11:6]) >> 1, wide = (d[5:0] + d[11:6] + 0) >> 1;
  assign y = {narrow, wide};
endmodule

// 11.6.1: The operand of ~ is widened first.
// = ffffffce ffffffc4 ffffffc0 ffffffff fffffffa fffffffd ffffffdb ffffffe1
module invert_after_widening (input clk, input [17:0] d, output logic [31:0] y);
  assign y = ~d[5:0];
endmodule

// 11.6.1: The operand of unary minus is widened first.
// = ffffffcf ffffffc5 ffffffc1 00000000 fffffffb fffffffe ffffffdc ffffffe2
module negate_unsigned (input clk, input [17:0] d, output logic [31:0] y);
  assign y = -d[5:0];
endmodule

// 11.6.1: The sides of a comparison size each other, and nothing else sizes them.
// = 00000006 00000006 00000002 00000000 00000000 00000000 00000002 00000006
module compare_widens_both (input clk, input [17:0] d, output logic [31:0] y);
  assign y = {d[5:0] + d[11:6] > d[17:12], d[5:0] + d[11:6] > {1'b0, d[17:12]}, ~d[5:0] == 0};
endmodule

// 11.6.1: The condition of ?: has its own width.
// = 00000007 00000007 00000007 00000009 00000007 00000007 00000009 00000007
module condition_has_own_width (input clk, input [17:0] d, output logic [31:0] y);
  assign y = (d[11:6] + d[17:12]) ? 7 : 9;
endmodule

// 11.6.1: The branches of ?: size each other.
// = 0000003e 00000063 0000007e 00000000 00000010 000000c2 00000024 0000009e
module branches_widen (input clk, input [17:0] d, output logic [31:0] y);
  assign y = {d[0] ? d[5:0] + d[11:6] : d[7:0]};
endmodule

// 11.4.9: A reduction sees only its operand's own bits.
// = 0000001a 0000001a 00000029 00000015 00000019 0000001a 00000019 00000019
module reductions (input clk, input [17:0] d, output logic [31:0] y);
  assign y = {&d[5:0], ~&d[5:0], |d[5:0], ~|d[5:0], ^d[5:0], ~^d[5:0]};
endmodule

// 11.4.7: The operands of && and ! have their own widths.
// = 00000002 00000002 00000003 00000000 00000002 00000002 00000000 00000002
module logical_operands (input clk, input [17:0] d, output logic [31:0] y);
  assign y = 2 * ((d[11:6] + d[17:12]) && d[5:0]) + !(~d[5:0]);
endmodule

// 11.4.8: The bits that widening adds to both operands of ~^ give ones.
// = ffffffc3 ffffffec ffffffff ffffffff fffffff1 ffffffea fffffffb ffffffe7
module xnor_widens (input clk, input [17:0] d, output logic [31:0] y);
  assign y = d[5:0] ~^ d[11:6];
endmodule

// 11.6.1: A product is as wide as its wider operand.
// = 00009f7d 00024e38 0003e041 00000000 00000df7 00000bae 00012000 00002d34
module product_width (input clk, input [17:0] d, output logic [31:0] y);
  wire [11:0] whole = d[5:0] * d[11:6];
  assign y = {whole, d[5:0] * d[11:6]};
endmodule

// 11.6.1: A product of more than 64 bits.
// = 15f5eb7d 7510ffac ffff000f 00000000 b898510f c09759ed 0834d355 2ae8e21b
module wide_product (input clk, input [17:0] d, output logic [31:0] y);
  wire [95:0] product = {d, 12'd0, d} * {d, d};
  assign y = product[81:50];
endmodule

// 11.4.3: A borrow runs through more than 64 bits.
// = 0033ffff 009fffff 00fbffff 00000000 002bffff 005bffff 007fffff 0017ffff
module wide_difference (input clk, input [17:0] d, output logic [31:0] y);
  wire [79:0] difference = {d[11:6], 66'd0} - d[5:0];
  assign y = difference[79:48];
endmodule

// 11.4.12.1: Replications nest.
// = 000015ab 00003f7e 00003fff 00000000 0000152a 00002ad5 00000081 00002a54
module replication (input clk, input [17:0] d, output logic [31:0] y);
  assign y = {2{{3{d[1:0]}}, d[17]}};
endmodule

// 11.4.12.1: A replication of zero adds no bit.
// = 00000c6e 00000ed5 00000fff 00000000 0000015b 000000aa 00000920 0000078d
module empty_replication (input clk, input [17:0] d, output logic [31:0] y);
  localparam PAD = 0;
  assign y = {d[5:0], {PAD{1'b1}}, d[17:12]};
endmodule

// 10.7: A concatenation on the left widens the right side.
// = 0000007c 00000047 0000007d 00000000 00000020 00000032 00000009 00000048
module concatenation_on_left (input clk, input [17:0] d, output logic [31:0] y);
  wire carry; wire [5:0] sum;
  assign {carry, sum} = d[5:0] + d[11:6];
  assign y = {sum, carry};
endmodule

// 5.7.1: '1 fills the width of its context.
// = fffd1c8e fffea5c4 fffc0000 ffffffff fffe4d3a fffd5a3d fffdf7db ffff2e61
module ones_fill (input clk, input [17:0] d, output logic [31:0] y);
  assign y = d ^ '1;
endmodule

// 5.7.1: '1 and '0 take the width of the other side of a comparison.
// = 00000002 00000002 00000004 00000003 00000002 00000002 00000002 00000002
module ones_compared (input clk, input [17:0] d, output logic [31:0] y);
  assign y = {d[5:0] == '1, d != '1, d[5:0] == '0};
endmodule

// 5.7.1: '1 in a branch of ?: fills the result.
// = ffffffff ffffffff ffffffff 00000000 ffffffff 00000002 00000024 0000001e
module ones_in_branch (input clk, input [17:0] d, output logic [31:0] y);
  assign y = d[0] ? '1 : d[5:0];
endmodule

// 5.7.1: '1 is widened before it is shifted.
// = 00ffe7ff 00ff81ff 00f8001f 00ffffff 00fe007f 00ffc3ff 00ff00ff 00fc003f
module ones_shifted (input clk, input [17:0] d, output logic [31:0] y);
  wire [11:0] left = '1 << d[2:0], right = '1 >> d[2:0];
  assign y = {left, right};
endmodule

// 5.7.1: '1 as a case item has the width of the case expression.
// = 00000007 00000005 00000005 00000006 00000007 00000007 00000006 00000007
module ones_case_item (input clk, input [17:0] d, output logic [31:0] y);
  always @* case (d[1:0]) '1: y = 5; '0: y = 6; default: y = 7; endcase
endmodule

// 5.7.1: '1 fills the port that it is connected to.
// = 00000fce 00000fc4 00000fc0 00000fff 00000ffa 00000ffd 00000fdb 00000fe1
module ones_port_xor (input [11:0] p, q, output [11:0] r); assign r = p ^ q; endmodule
module ones_port (input clk, input [17:0] d, output logic [31:0] y);
  wire [11:0] r;
  ones_port_xor u (.p('1), .q({6'd0, d[5:0]}), .r(r));
  assign y = r;
endmodule

// 5.7.1: '1 fills the argument that it is passed as.
// = 00000fce 00000fc4 00000fc0 00000fff 00000ffa 00000ffd 00000fdb 00000fe1
module ones_argument (input clk, input [17:0] d, output logic [31:0] y);
  function [11:0] mix(input [11:0] p, input [11:0] q); mix = p ^ q; endfunction
  assign y = mix('1, d[5:0]);
endmodule

// 5.7.1: '1 fills the variable that it initialises, and an array's word.
// = 000fceff 000fc4ff 000fc0ff 000fffff 000ffaff 000ffdff 000fdbff 000fe1ff
module ones_initial (input clk, input [17:0] d, output logic [31:0] y);
  logic [11:0] r = '1; logic [7:0] m [0:1];
  initial begin m[0] = '1; m[1] = '1; end
  assign y = {r ^ {6'd0, d[5:0]}, m[d[0]]};
endmodule

// 5.7.1: '1 fills a part-select with a variable base.
// = 000000f0 0000f000 f0000000 0000000f 00f00000 00000f00 000f0000 0f000000
module ones_in_slice (input clk, input [17:0] d, output logic [31:0] y);
  always @* begin y = '0; y[4*d[2:0] +: 4] = '1; end
endmodule

// 5.7.1: '1 fills the size of a cast.
// = 00000fce 00000fc4 00000fc0 00000fff 00000ffa 00000ffd 00000fdb 00000fe1
module ones_cast (input clk, input [17:0] d, output logic [31:0] y);
  assign y = {12'('1)} ^ d[5:0];
endmodule

// 5.7.1: A literal is cut to its size, and `s` makes its top bit a sign.
// = 0000002e 00000038 0000003c fffffffd 00000002 ffffffff 00000021 0000001b
module literal_truncated (input clk, input [17:0] d, output logic [31:0] y);
  assign y = $signed({1'b0, d[5:0]}) + 4'shd;
endmodule

// 5.9: A string is eight bits a letter, the first on the left.
// = 004c4375 004c437f 004c437b 004c4344 004c4341 004c4346 004c4360 004c435a
module string_literal (input clk, input [17:0] d, output logic [31:0] y);
  assign y = "LCD" ^ d[5:0];
endmodule

// 11.3.2: == binds more tightly than &, and + more tightly than <<.
// = 0000c83d 0000f03b 0001003f 00000400 0000180f 00000c17 00009424 00007c1e
module precedence (input clk, input [17:0] d, output logic [31:0] y);
  wire [7:0] p = d[5:0] & d[11:6] == d[17:12], q = d[5:0] + 1 << 2;
  wire [7:0] r = d[5:0] | d[11:6] ^ d[17:12] & d[5:0];
  assign y = {p, q, r};
endmodule

// 6.24.1: A size cast is the context of its operand.
// = 000003ee 00000633 000007ee 00000000 00000100 00000199 00000444 00000244
module size_cast_widens (input clk, input [17:0] d, output logic [31:0] y);
  assign y = {7'(d[5:0] + d[11:6]), 4'(d[5:0] + d[11:6])};
endmodule

// 6.24.1: A size cast keeps the signedness of its operand.
// = 00000001 fffffffb ffffffff 00000000 00000005 00000002 00000004 fffffffe
module size_cast_keeps_sign (input clk, input [17:0] d, output logic [31:0] y);
  wire signed [5:0] v = d[5:0];
  assign y = 4'(v);
endmodule

// 6.24.1: A cast of an unsized decimal is still signed.
// = fffffff0 fffffffa fffffffe ffffffff 00000004 00000001 ffffffe3 0000001d
module size_cast_of_integer (input clk, input [17:0] d, output logic [31:0] y);
  localparam W = 4;
  assign y = $signed(d[5:0]) + W'(15);
endmodule

// 6.24.1: A cast extends its own operand by its sign, whatever is around it.
// = 000000fe 00000123 0000013e 00000000 00000010 00000019 00000104 00000024
module size_cast_in_unsigned (input clk, input [17:0] d, output logic [31:0] y);
  wire signed [5:0] v = d[5:0];
  assign y = 8'(v) + d[11:6];
endmodule

// 6.24.1: The bits that a cast drops do not come back in a wider context.
// = 0000001f 00000011 0000001f 00000000 00000008 0000000c 00000002 00000012
module size_cast_then_shift (input clk, input [17:0] d, output logic [31:0] y);
  assign y = 6'(d[5:0] + d[11:6]) >> 1;
endmodule

// 6.24.1: signed' and unsigned' change only the signedness.
// = fffff100 fffffb00 ffffff00 00000000 00000500 00000017 00000020 00000006
module sign_casts (input clk, input [17:0] d, output logic [31:0] y);
  wire signed [5:0] v = d[11:6];
  wire [31:0] p = signed'(d[5:0]) * 256, q = unsigned'(v);
  assign y = d[0] ? p : q;
endmodule

// 6.24.1: A cast to a type has that type's width and sign.
// = 00000071 0000003b ffffffff 00000000 ffffffc5 ffffffc2 00000024 ffffff9e
module type_cast (input clk, input [17:0] d, output logic [31:0] y);
  typedef logic signed [7:0] level_t;
  assign y = level_t'(d);
endmodule

// 6.24.1: int' widens its operand's context, and is signed.
// = 00000012 00000009 00000000 00000000 fffffffd fffffff5 00000002 0000000c
module int_cast (input clk, input [17:0] d, output logic [31:0] y);
  assign y = int'(d[5:0] - d[11:6]) >>> 1;
endmodule

// 6.12.2: A real becomes an integer by rounding, with a half going away from zero.
// = fffe7331 fffe733b fffe733f fffe7300 fffe7305 fffe7302 fffe7324 fffe731e
module real_rounds (input clk, input [17:0] d, output logic [31:0] y);
  localparam integer UP = 2.5, DOWN = -1.5, PRODUCT = 0.7 * 10.2;
  assign y = d[5:0] + UP * 256 + DOWN * 65536 + PRODUCT * 4096;
endmodule

// 5.7.1: '1 fills an array's word, at a fixed and at a variable index.
// = 00000000 000000ff 000000ff 000000ff 00000000 00000000 000000ff 00000000
module ones_in_word (input clk, input [17:0] d, output logic [31:0] y);
  logic [7:0] m [0:1];
  always @(posedge clk) begin m[0] <= '0; m[1] <= '0; m[d[0]] <= '1; end
  assign y = m[d[1]];
endmodule

// 5.7.1: '1 fills a struct's member, and a function's result.
// = 0003fff1 0003fffb 0003ffff 0003ffc0 0003ffc5 0003ffc2 0003ffe4 0003ffde
module ones_in_member (input clk, input [17:0] d, output logic [31:0] y);
  struct packed { logic [5:0] p, q, r; } v;
  function [5:0] full(input any); full = '1; endfunction
  always @* begin v.p = '1; v.q = full(d[0]); v.r = d[5:0]; y = v; end
endmodule
