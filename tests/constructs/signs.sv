// 11.8.2: A signed value is extended by its sign.
// = fffffff1 fffffffb ffffffff 00000000 00000005 00000002 ffffffe4 0000001e
module signed_extends (input clk, input [17:0] d, output logic [31:0] y);
  wire signed [5:0] v = d[5:0];
  assign y = v;
endmodule

// 11.8.1: A sum of signed operands is signed.
// = ffffffee fffffff3 fffffffe 00000000 00000000 00000009 ffffffe4 00000024
module signed_sum (input clk, input [17:0] d, output logic [31:0] y);
  wire signed [5:0] p = d[5:0]; wire signed [3:0] q = d[9:6];
  assign y = p + q;
endmodule

// 11.8.1: One unsigned operand makes every operand unsigned.
// = 0000003f 00000063 0000007f 00000000 00000010 0000001a 00000045 00000024
module mixed_sum (input clk, input [17:0] d, output logic [31:0] y);
  wire signed [5:0] p = d[5:0], q = d[11:6];
  assign y = p + q + d[17];
endmodule

// 11.8.1: A product of signed operands is signed.
// = ffffff3d 00000078 00000001 00000000 00000037 0000002e 00000380 000000b4
module signed_product (input clk, input [17:0] d, output logic [31:0] y);
  assign y = $signed(d[5:0]) * $signed(d[11:6]);
endmodule

// 11.8.1: A part-select is unsigned, even of all the bits.
// = 00000031 0000003b 0000003f 00000000 00000005 00000002 00000024 0000001e
module whole_select_unsigned (input clk, input [17:0] d, output logic [31:0] y);
  wire signed [5:0] v = d[5:0];
  assign y = v[5:0];
endmodule

// 11.8.1: A bit-select of a signed vector is unsigned.
// = 00000001 00000001 00000001 00000000 00000000 00000000 00000001 00000000
module bit_select_unsigned (input clk, input [17:0] d, output logic [31:0] y);
  wire signed [5:0] v = d[5:0];
  assign y = v[5];
endmodule

// 11.8.1: A concatenation is unsigned.
// = 00000031 0000003b 0000003f 00000000 00000005 00000002 00000024 0000001e
module braces_unsigned (input clk, input [17:0] d, output logic [31:0] y);
  wire signed [5:0] v = d[5:0];
  assign y = {v};
endmodule

// 11.4.4: A comparison is signed only if both sides are.
// = 00000014 00000005 00000005 00000001 00000019 00000019 00000004 00000001
module signed_comparisons (input clk, input [17:0] d, output logic [31:0] y);
  wire signed [5:0] p = d[5:0], q = d[11:6];
  assign y = {p < q, p < d[11:6], p < 0, p < 'd0, p >= -5};
endmodule

// 11.4.5: The narrower side of == is extended by its sign only if both are signed.
// = 00000000 00000000 00000005 00000000 00000000 00000000 00000000 00000000
module signed_equality (input clk, input [17:0] d, output logic [31:0] y);
  wire signed [5:0] v = d[5:0];
  assign y = {v == -1, v == 8'hff, v == 8'h3f};
endmodule

// 11.8.1: The result of a comparison is unsigned.
// = 00000032 0000003c 00000040 00000000 00000005 00000002 00000025 0000001e
module comparison_is_unsigned (input clk, input [17:0] d, output logic [31:0] y);
  wire signed [5:0] v = d[5:0];
  assign y = v + (v < 0);
endmodule

// 11.8.1: ?: is signed if both branches are.
// = fffffff1 fffffffb ffffffff 00000000 00000005 00000007 00000000 00000006
module signed_branches (input clk, input [17:0] d, output logic [31:0] y);
  wire signed [5:0] p = d[5:0]; wire signed [3:0] q = d[9:6];
  assign y = d[0] ? p : q;
endmodule

// 11.8.1: An unsigned branch makes ?: unsigned, even if it is never taken.
// = 00000031 0000003b 0000003f 00000000 00000005 00000002 00000024 0000001e
module mixed_branches (input clk, input [17:0] d, output logic [31:0] y);
  wire signed [5:0] v = d[5:0];
  localparam FIRST = 1;
  assign y = FIRST ? v : d[11:6];
endmodule

// 5.7.1: '0 is unsigned, and so is a ?: that has it as a branch.
// = 00000031 0000003b 0000003f 00000000 00000005 00000000 00000000 00000000
module zero_fill_is_unsigned (input clk, input [17:0] d, output logic [31:0] y);
  wire signed [5:0] v = d[5:0];
  assign y = d[0] ? v : '0;
endmodule

// 11.7: The argument of $signed has its own width.
// = fffffffe ffffffe3 fffffffe 00000000 00000010 00000019 00000004 ffffffe4
module signed_of_sum (input clk, input [17:0] d, output logic [31:0] y);
  assign y = $signed(d[5:0] + d[11:6]);
endmodule

// 11.7: The argument of $unsigned has its own width.
// = 0000000f 00000005 00000001 00000000 0000003b 0000003e 0000001c 00000022
module unsigned_of_negation (input clk, input [17:0] d, output logic [31:0] y);
  wire signed [5:0] v = d[5:0];
  assign y = $unsigned(-v);
endmodule

// 11.8.2: $signed does not extend a sign within an unsigned expression.
// = 0000003e 00000063 0000007e 00000000 00000010 00000019 00000044 00000024
module signed_in_unsigned (input clk, input [17:0] d, output logic [31:0] y);
  assign y = $signed(d[5:0]) + d[11:6];
endmodule

// 11.8.2: Signed operands of & and ~ are extended by their signs.
// = 0000000c 00000000 00000000 00000000 fffffffa 00000005 00000000 00000000
module signed_bitwise (input clk, input [17:0] d, output logic [31:0] y);
  wire signed [5:0] p = d[5:0]; wire signed [3:0] q = d[9:6];
  assign y = ~p & q;
endmodule

// 11.8.2: One signed bit is 0 or -1.
// = ffffffff ffffffff ffffffff 00000000 ffffffff 00000000 00000000 00000000
module signed_bit (input clk, input [17:0] d, output logic [31:0] y);
  wire signed v = d[0];
  assign y = v;
endmodule

// 6.11: byte and shortint are signed.
// = ffffe3e2 00005a76 fffffffe 00000000 ffffb28a ffffa584 00000848 ffffd13c
module integer_types (input clk, input [17:0] d, output logic [31:0] y);
  byte p; shortint q;
  always @* begin p = d; q = d; y = p + q; end
endmodule

// 6.11.3: `unsigned` makes an integer type unsigned.
// = 00000071 0000003b 000000ff 00000000 000200c5 000200c2 00000024 0000009e
module unsigned_integer_types (input clk, input [17:0] d, output logic [31:0] y);
  int unsigned p; int q; byte unsigned r; logic [15:0] wide;
  always @* begin p = d[5:0] - d[11:6]; q = p; r = d; wide = r; y = {p > 100, q > 100, wide}; end
endmodule

// 6.11: longint has 64 bits and a sign.
// = 00000000 00000000 00000000 00000000 ffffffff ffffffff 00000000 00000000
module longint_sign (input clk, input [17:0] d, output logic [31:0] y);
  longint v;
  always @* begin v = d[5:0] - d[11:6]; y = v >>> 40; end
endmodule

// 6.18: A type's name carries its sign.
// = fffffff1 fffffffb ffffffff 00000000 00000005 00000002 ffffffe4 0000001e
module signed_typedef (input clk, input [17:0] d, output logic [31:0] y);
  typedef logic signed [5:0] level_t;
  level_t v;
  assign v = d[5:0];
  assign y = v;
endmodule

// 23.3.3: A signed value is extended by its sign into a wider port.
// = 00ff1031 00ffb03b 00fff03f 00000000 00005005 00002002 00fe4024 0001e01e
module signed_into_wide_port_pass (input [11:0] p, output [11:0] q); assign q = p; endmodule
module signed_into_wide_port (input clk, input [17:0] d, output logic [31:0] y);
  wire signed [5:0] v = d[5:0]; wire [11:0] p, q;
  signed_into_wide_port_pass whole (v, p), selected (v[5:0], q);
  assign y = {p, q};
endmodule

// 23.3.3: An unsigned value is extended by zeros into a signed port.
// = 00000031 0000003b 0000003f 00000000 00000005 00000002 00000024 0000001e
module unsigned_into_signed_port_pass (input signed [11:0] p, output [31:0] q); assign q = p; endmodule
module unsigned_into_signed_port (input clk, input [17:0] d, output logic [31:0] y);
  unsigned_into_signed_port_pass u (d[5:0], y);
endmodule

// 23.3.3: A signed output is extended by its sign into a wider net.
// = fffffff1 fffffffb ffffffff 00000000 00000005 00000002 ffffffe4 0000001e
module signed_out_of_port_pass (input [5:0] p, output signed [5:0] q); assign q = p; endmodule
module signed_out_of_port (input clk, input [17:0] d, output logic [31:0] y);
  wire [31:0] wide;
  signed_out_of_port_pass u (d[5:0], wide);
  assign y = wide;
endmodule

// 10.8: A port is the context of the expression that is connected to it.
// = 0000003e 00000063 0000007e 00000000 00000010 00000019 00000044 00000024
module sum_into_port_pass (input [6:0] p, output [31:0] q); assign q = p; endmodule
module sum_into_port (input clk, input [17:0] d, output logic [31:0] y);
  sum_into_port_pass u (d[5:0] + d[11:6], y);
endmodule

// 10.8: The operand of ~ is widened to the port first.
// = 000000ce 000000c4 000000c0 000000ff 000000fa 000000fd 000000db 000000e1
module inverse_into_port_pass (input [7:0] p, output [31:0] q); assign q = p; endmodule
module inverse_into_port (input clk, input [17:0] d, output logic [31:0] y);
  inverse_into_port_pass u (~d[5:0], y);
endmodule

// 10.8: A negative literal is extended by its sign into a wider port.
// = ffffffcf ffffffc5 ffffffc1 fffffffe fffffffb fffffffc ffffffda ffffffe0
module negative_into_port_pass (input [39:0] p, output [31:0] q); assign q = {p[39:32], p[23:0]}; endmodule
module negative_into_port (input clk, input [17:0] d, output logic [31:0] y);
  wire [31:0] q;
  negative_into_port_pass u (-2, q);
  assign y = q ^ d[5:0];
endmodule

// 10.8: $signed at a port extends the sign, and $unsigned does not.
// = 00ff1031 00ffb03b 00fff03f 00000000 00005005 00002002 00fe4024 0001e01e
module sign_cast_into_port_pass (input [11:0] p, output [11:0] q); assign q = p; endmodule
module sign_cast_into_port (input clk, input [17:0] d, output logic [31:0] y);
  wire signed [5:0] v = d[5:0]; wire [11:0] p, q;
  sign_cast_into_port_pass first ($signed(d[5:0]), p), second ($unsigned(v), q);
  assign y = {p, q};
endmodule

// 23.2.2.1: A port is signed if either of its two declarations says so.
// = fffffffe ffffffe3 fffffffe 00000000 00000010 00000019 ffffffc4 00000024
module port_signed_once_add (p, q, r);
  input signed [5:0] p; wire [5:0] p;
  input [5:0] q; wire signed [5:0] q;
  output [31:0] r;
  assign r = p + q;
endmodule
module port_signed_once (input clk, input [17:0] d, output logic [31:0] y);
  port_signed_once_add u (d[5:0], d[11:6], y);
endmodule

// 23.2.2.3: A port with only a name has the type of the one before it.
// = fffffffe ffffffe3 fffffffe 00000000 00000010 00000019 ffffffc4 00000024
module port_inherits_sign_add (input signed [5:0] p, q, output [31:0] r); assign r = p + q; endmodule
module port_inherits_sign (input clk, input [17:0] d, output logic [31:0] y);
  port_inherits_sign_add u (d[5:0], d[11:6], y);
endmodule
