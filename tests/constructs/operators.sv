// 11.4.10: The shifted operand takes the width of the context.
// = 00000062 000001d8 00001f80 00000000 000000a0 00000008 00000240 00000780
module shift_left_widens (input clk, input [17:0] d, output logic [31:0] y);
  assign y = d[5:0] << d[2:0];
endmodule

// 11.6.1: A shift's amount has its own width.
// = 00000080 00000004 00000040 00000001 00000020 00000004 00000001 00000002
module shift_amount_own_width (input clk, input [17:0] d, output logic [31:0] y);
  assign y = 1 << (d[2:0] + d[5:3]);
endmodule

// 11.4.10: A shift's amount is unsigned, whatever its type.
// = 0005c6e2 000ad1d8 01ffff80 00000000 003658a0 000a9708 00208240 00346780
module shift_amount_unsigned (input clk, input [17:0] d, output logic [31:0] y);
  wire signed [2:0] amount = d[2:0];
  assign y = d << amount;
endmodule

// 11.4.10: A shift by the width or more leaves zeros.
// = 00020000 00000000 00000000 c0000001 00080020 00000084 00000000 41000000
module shift_past_width (input clk, input [17:0] d, output logic [31:0] y);
  assign y = 32'h80000001 << d[5:0] | 32'h40000000 >> d[11:6];
endmodule

// 11.4.10: Every bit of a wide amount counts.
// = 000171b8 00000000 00000000 00000000 00000000 0000a970 00020824 00000000
module shift_by_wide_amount (input clk, input [17:0] d, output logic [31:0] y);
  assign y = d >> {d[12], 34'd0, d[1:0]};
endmodule

// 11.4.10: >>> of a signed operand fills with the sign, however far it goes.
// = ffffffff 00000000 ffffffff 00000000 00000d96 ffffa970 ffffffff 00000000
module arithmetic_shift (input clk, input [17:0] d, output logic [31:0] y);
  assign y = $signed(d) >>> d[5:0];
endmodule

// 11.4.10: >>> fills with zeros in an unsigned expression.
// = 000171b9 00002b48 00000800 00000001 00000d97 0000a971 00002083 00000347
module arithmetic_shift_unsigned (input clk, input [17:0] d, output logic [31:0] y);
  assign y = ($signed(d) >>> d[2:0]) + 1'b1;
endmodule

// 11.4.10: >> of a signed operand extends it first, and then fills with zeros.
// = 7fff71b8 00002b47 01ffffff 00000000 00000d96 3fffa970 0fffe082 00000346
module logical_shift_signed (input clk, input [17:0] d, output logic [31:0] y);
  assign y = $signed(d) >> d[2:0];
endmodule

// 11.4.10: Two shifts in a row go as far as the whole sum of their amounts.
// = 00180000 00010000 00000000 00000000 00010000 00000000 00120000 00000000
module two_shifts (input clk, input [17:0] d, output logic [31:0] y);
  wire [3:0] p = {1'b1, d[2:0]}, q = {1'b1, d[5:3]};
  wire [15:0] gone = (d[17:2] >> p) >> q, some = ({10'd0, d[5:0]} >> d[1:0]) >> d[3:2];
  assign y = {some, gone};
endmodule

// 11.4.10: The same holds for two shifts to the left.
// = 0171b880 0568ec00 ffffc000 00000000 003658a0 000a9708 02082400 01a33c00
module two_left_shifts (input clk, input [17:0] d, output logic [31:0] y);
  wire [31:0] wide = d;
  assign y = (wide << d[2:0]) << d[5:3];
endmodule

// 11.4.10: Bits that leave on the left do not come back.
// = 0000e371 00005a3b 000007ff 00000000 000012c5 0000a5c2 00000824 0000019e
module shift_there_and_back (input clk, input [17:0] d, output logic [31:0] y);
  wire [17:0] v = (d << d[2:0]) >> d[2:0];
  assign y = v;
endmodule

// 11.4.10: >>> of more than 64 bits.
// = fffffdc6 00000000 ffffffff 00000000 00000000 00000000 ff820900 0d19e000
module wide_arithmetic_shift (input clk, input [17:0] d, output logic [31:0] y);
  wire signed [79:0] wide = {d, 62'd0};
  wire signed [79:0] moved = wide >>> (d[5:0] + 20);
  assign y = moved[31:0];
endmodule

// 11.4.3: Unsigned division drops the fraction.
// = 00012023 0007c00f 00041000 00000000 0001a007 0002200c 0003f005 0001f00b
module division (input clk, input [17:0] d, output logic [31:0] y);
  wire [11:0] by = d[17:12] | 1;
  assign y = {d[11:0] / by, d[11:0] % by};
endmodule

// 11.4.3: A quotient goes towards zero, and a remainder has the dividend's sign.
// = fffa000b 00020011 00010000 00000000 fffefffb 0002ffec ffff0005 fff9fff9
module signed_division (input clk, input [17:0] d, output logic [31:0] y);
  wire signed [7:0] p = d[7:0]; wire signed [5:0] q = d[17:12] | 1;
  wire signed [15:0] quotient = p / q, rest = p % q;
  assign y = {quotient, rest};
endmodule

// 11.4.3: Signed division by a power of two is no shift.
// = fffdfffd ffffffff 0000ffff 00000000 00010001 00000002 fff90000 00070002
module signed_division_by_four (input clk, input [17:0] d, output logic [31:0] y);
  wire signed [5:0] v = d[5:0];
  wire signed [15:0] quotient = v / 4, rest = v % 4;
  assign y = {quotient, rest};
endmodule

// 11.8.1: An unsigned divisor makes the dividend unsigned.
// = 00000010 00000013 00000015 00000000 00000001 00000000 0000000c 0000000a
module mixed_division (input clk, input [17:0] d, output logic [31:0] y);
  wire signed [5:0] v = d[5:0];
  assign y = v / 2'd3;
endmodule

// 11.4.3: A zero divisor gives x.
// = 00003700 00003601 00005500 0000xxxx 00002c00 00002e00 0000xxxx 00000c01
module division_by_zero (input clk, input [17:0] d, output logic [31:0] y);
  wire [7:0] quotient = d[11:4] / d[1:0], rest = d[11:4] % d[1:0];
  assign y = {quotient, rest};
endmodule

// 11.4.3: 2 ** n.
// = 00000002 00000008 00000080 00000001 00000020 00000004 00000010 00000040
module power_of_two (input clk, input [17:0] d, output logic [31:0] y);
  assign y = 2 ** d[2:0];
endmodule

// 11.4.3: The base takes the width of the context, and 0 ** 0 is 1.
// = 00000031 00032243 0003d0bf 00000001 00000005 00000004 00000001 00000384
module power_of_variable (input clk, input [17:0] d, output logic [31:0] y);
  assign y = d[5:0] ** d[1:0];
endmodule

// 11.6.1: A power is as wide as its base.
// = 00000021 00000019 00000001 00000000 00000019 00000004 00000010 00000004
module power_own_width (input clk, input [17:0] d, output logic [31:0] y);
  assign y = {d[5:0] ** 2};
endmodule

// 11.4.3: An odd power of a negative base is negative.
// = fffff2d1 ffffff83 ffffffff 00000000 0000007d 00000008 ffffaa40 00006978
module power_negative_base (input clk, input [17:0] d, output logic [31:0] y);
  assign y = $signed(d[5:0]) ** 3;
endmodule

// 11.8.1: The exponent has no say in a power's sign.
// = fffffff1 ffffff83 ffffffff 00000001 00000005 00000004 00000001 00000384
module power_signed_base_only (input clk, input [17:0] d, output logic [31:0] y);
  assign y = $signed(d[5:0]) ** d[1:0];
endmodule

// 11.4.3: A negative power is 0, unless the base is 1 or -1.
// = 0001ff31 0001ff3b 0001ff3f 0001ff00 0001ff05 0001ff02 0001ff24 0001ff1e
module power_negative_exponent (input clk, input [17:0] d, output logic [31:0] y);
  localparam [7:0] OF_TWO = 2 ** -1, OF_ONE = 1 ** -2, OF_MINUS_ONE = (-1) ** -3;
  assign y = {OF_TWO, OF_ONE, OF_MINUS_ONE, 2'd0, d[5:0]};
endmodule

// 11.4.6: ? on the right of ==? matches anything.
// = 00000003 00000003 00000000 00000001 00000001 00000001 00000001 00000000
module wildcard_equality (input clk, input [17:0] d, output logic [31:0] y);
  assign y = {d[2:0] ==? 3'b0?1, d[2:0] !=? 3'b11?};
endmodule

// 11.4.5: === of known bits is ==.
// = 00000001 00000001 00000003 00000003 00000000 00000001 00000003 00000001
module case_equality (input clk, input [17:0] d, output logic [31:0] y);
  assign y = {d[11:6] === d[17:12], d[5:0] !== 6'd5};
endmodule

// 11.4.13: inside takes values, ranges and wildcards.
// = 00000003 00000001 00000000 00000002 00000002 00000000 00000002 00000002
module inside_set (input clk, input [17:0] d, output logic [31:0] y);
  assign y = {d[5:0] inside {0, 5, [30:49]}, d[2:0] inside {3'b0?1}};
endmodule

// 11.4.13: A range of signed values may span zero.
// = 00000000 00000001 00000001 00000001 00000000 00000001 00000000 00000000
module inside_signed (input clk, input [17:0] d, output logic [31:0] y);
  wire signed [5:0] v = d[5:0];
  assign y = v inside {[-5:2]};
endmodule

// 11.4.14.2: << reverses the bits.
// = 00023b1d 0003716a 0003ffff 00000000 00028d36 00010e95 00009041 0001e62c
module stream_bits (input clk, input [17:0] d, output logic [31:0] y);
  wire [17:0] v = {<<{d}};
  assign y = v;
endmodule

// 11.4.14.2: << with a size reverses the slices.
// = 0003136e 0003ba15 0003ffff 00000000 000052db 000025ea 00024820 0001e18d
module stream_slices (input clk, input [17:0] d, output logic [31:0] y);
  wire [17:0] v = {<<6{d}};
  assign y = v;
endmodule

// 11.4.14.2: Slices are cut from the right, and the last may be short.
// = 0000005f 000002ce 000003ff 00000000 00000172 000000b1 00000108 000003a5
module stream_short_slice (input clk, input [17:0] d, output logic [31:0] y);
  wire [9:0] v = {<<4{d[9:0]}};
  assign y = v;
endmodule

// 11.4.14: A stream is placed at the left of a wider target.
// = 0000008c 000000dc 000000fc 00000000 000000a0 00000040 00000024 00000078
module stream_into_wider (input clk, input [17:0] d, output logic [31:0] y);
  logic [7:0] v;
  always @* begin v = {<<{d[5:0]}}; y = v; end
endmodule

// 11.4.14.3: A stream on the left unpacks.
// = 0000dc6e 00028ed5 0003ffff 00000000 0000b15b 000170aa 00020920 0000678d
module stream_on_left (input clk, input [17:0] d, output logic [31:0] y);
  logic [5:0] p, q, r;
  always @* begin {>>{p, q, r}} = d; y = {q, r, p}; end
endmodule

// 11.4.1: Each compound assignment is its operator and an assignment.
// = 0002e140 00015e6a 0003fb12 00000001 0001b290 0002a547 00020a95 0000d0e3
module compound_assignments (input clk, input [17:0] d, output logic [31:0] y);
  always @* begin
    y = d[5:0]; y += d[11:6]; y *= 3; y -= d[17:12]; y <<= 2; y |= 1; y ^= d; y &= 'hfffff;
  end
endmodule

// 11.4.1: The whole right side of a compound assignment is one operand, in its context.
// = 0002e333 000159d8 0003ff81 00000000 0001b2b5 0002a5a9 000207e0 0000d17a
module compound_whole_right (input clk, input [17:0] d, output logic [31:0] y);
  always @* begin y = d; y -= d[5:0] + d[11:6]; end
endmodule

// 11.4.1: += and >>>= of signed operands are signed.
// = fffffffb 0000000f 00000017 00000019 00000023 0000001d ffffffe1 00000055
module compound_signed (input clk, input [17:0] d, output logic [31:0] y);
  logic signed [11:0] v; logic signed [8:0] step;
  always @* begin step = {d[5:0], 3'd0}; v = 100; v += step; v >>>= 2; y = v; end
endmodule

// 11.4.1: += on a part-select wraps within it.
// = 0002e301 0001ea3b 00038fff 00000009 0001b255 0002aec2 0002082d 0000da9e
module compound_on_slice (input clk, input [17:0] d, output logic [31:0] y);
  always @* begin y = d; y[4*d[1:0] +: 4] += 4'd9; end
endmodule

// 11.4.2: ++ and -- wrap at their variable's width.
// = 00000c8c 00000f27 0000003e 0000007f 0000018a 000000d6 0000095f 000007c5
module increment (input clk, input [17:0] d, output logic [31:0] y);
  logic [5:0] p, q;
  always @* begin p = d[5:0]; q = d[11:6]; p++; --q; y = {p, q}; end
endmodule

// 11.4.2: p++ gives the old value, and ++p the new.
// = 00031cf3 0003bf7d 0003f041 00000082 000051c7 00002104 000249a6 0001e820
module increment_in_expression (input clk, input [17:0] d, output logic [31:0] y);
  logic [5:0] p, q, r;
  always @* begin p = d[5:0]; q = p++; r = ++p; y = {q, r, p}; end
endmodule

// 20.9: $countones, $onehot and $onehot0.
// = 0000002b 00000028 00000048 00000001 00000024 00000023 00000013 00000024
module count_ones (input clk, input [17:0] d, output logic [31:0] y);
  wire [7:0] count = $countones(d);
  assign y = {count, $onehot(d[2:0]), $onehot0(d[2:0])};
endmodule

// 20.9: $countones gives a signed int.
// = 00000003 00000001 00000000 00000106 00000104 00000105 00000104 00000002
module count_ones_is_int (input clk, input [17:0] d, output logic [31:0] y);
  wire [7:0] zeros = $countones(~d[5:0]);
  assign y = {$countones(d[5:0]) - 3 < 0, zeros};
endmodule

// 20.9: $countbits counts the levels that it is given.
// = 00000008 00000008 00000000 00000012 00000009 0000000a 0000000e 00000009
module count_bits (input clk, input [17:0] d, output logic [31:0] y);
  assign y = $countbits(d, 1'b0);
endmodule

// 20.8.1: $clog2 rounds up, and is 0 for 0 and 1.
// = 000059f1 000059fb 000059ff 000059c0 000059c5 000059c2 000059e4 000059de
module clog2_constants (input clk, input [17:0] d, output logic [31:0] y);
  localparam [3:0] P = $clog2(0), Q = $clog2(1), R = $clog2(2), S = $clog2(64), T = $clog2(65);
  assign y = {P, Q, R, S, T, d[5:0]};
endmodule

// 20.8.1: $clog2 gives a signed integer.
// = 00000001 00000001 00000001 00000001 00000000 00000001 00000001 00000000
module clog2_is_integer (input clk, input [17:0] d, output logic [31:0] y);
  assign y = $signed(d[5:0]) < $clog2(8);
endmodule

// 20.8.1: $clog2 of a variable.
// = 00000006 00000006 00000006 00000000 00000003 00000001 00000006 00000005
module clog2_variable (input clk, input [17:0] d, output logic [31:0] y);
  assign y = $clog2(d[5:0]);
endmodule

// 20.6.2: $bits gives an expression's own width.
// = 12061831 1206183b 1206183f 12061800 12061805 12061802 12061824 1206181e
module bits_of_expressions (input clk, input [17:0] d, output logic [31:0] y);
  logic [5:0] m [0:3];
  wire [7:0] p = $bits(d), q = $bits(d[5:0] + d[3:0]), r = $bits(m);
  assign y = {p, q, r, 2'd0, d[5:0]};
endmodule

// 20.6.2: $bits and $size give signed integers.
// = 00000003 00000003 00000003 00000003 00000003 00000002 00000003 00000001
module bits_is_integer (input clk, input [17:0] d, output logic [31:0] y);
  assign y = {$signed(d[5:0]) < $bits(d), $signed(d[11:6]) < $size(d)};
endmodule

// 20.6.2: $bits of a type's name.
// = 0000003a 00000044 00000048 00000009 0000000e 0000000b 0000002d 00000027
module bits_of_type (input clk, input [17:0] d, output logic [31:0] y);
  typedef struct packed { logic [5:0] p; logic [2:0] q; } pair_t;
  assign y = $bits(pair_t) + d[5:0];
endmodule

// 20.7: $left, $right, $low, $high and $size of an ascending vector.
// = 009c9db1 009c9dbb 009c9dbf 009c9d80 009c9d85 009c9d82 009c9da4 009c9d9e
module vector_queries (input clk, input [17:0] d, output logic [31:0] y);
  wire [2:7] v = d[5:0];
  wire [3:0] p = $left(v), q = $right(v), r = $low(v), s = $high(v), t = $size(v);
  assign y = {p, q, r, s, t, v};
endmodule

// 20.7: An array's unpacked dimensions are numbered before its packed ones.
// = 00d84db1 00d84dbb 00d84dbf 00d84d80 00d84d85 00d84d82 00d84da4 00d84d9e
module array_queries (input clk, input [17:0] d, output logic [31:0] y);
  logic [6:1] m [1:3];
  wire [3:0] p = $size(m), q = $size(m, 2), r = $left(m), s = $high(m), t = $left(m, 2);
  assign y = {p, q, r, s, t, d[5:0]};
endmodule

// 20.7: $left and $right of a descending array, and $size of a word.
// = 000109b1 000109bb 000109bf 00010980 00010985 00010982 000109a4 0001099e
module descending_array_queries (input clk, input [17:0] d, output logic [31:0] y);
  logic [5:0] m [4:2];
  wire [3:0] p = $left(m), q = $right(m), r = $size(m[2]);
  assign y = {p, q, r, d[5:0]};
endmodule
