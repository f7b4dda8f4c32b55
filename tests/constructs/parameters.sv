// 6.20.2: '1 fills a parameter that has a range.
// = 0002e371 00015a3b 0003ffff 00000000 0001b2c5 0002a5c2 00020824 0000d19e
module ones_parameter (input clk, input [17:0] d, output logic [31:0] y);
  localparam logic [17:0] ALL = '1;
  assign y = d & ALL;
endmodule

// 6.20.2: The same holds with a range and no type.
// = 0002ec8e 000155c4 0003f000 00000fff 0001bd3a 0002aa3d 000207db 0000de61
module ones_parameter_plain (input clk, input [17:0] d, output logic [31:0] y);
  parameter [11:0] ALL = '1;
  assign y = d ^ ALL;
endmodule

// 6.20.2: '1 fills an int.
// = fffd1c8e fffea5c4 fffc0000 ffffffff fffe4d3a fffd5a3d fffdf7db ffff2e61
module ones_parameter_int (input clk, input [17:0] d, output logic [31:0] y);
  localparam int ALL = '1;
  assign y = d ^ ALL;
endmodule

// 6.20.2: '1 fills a parameter of a named type.
// = 0002ec8e 000155c4 0003f000 00000fff 0001bd3a 0002aa3d 000207db 0000de61
module ones_parameter_typedef (input clk, input [17:0] d, output logic [31:0] y);
  typedef logic [11:0] mask_t;
  localparam mask_t ALL = '1;
  assign y = d ^ ALL;
endmodule

// 6.20.2: '1 in a parameter's expression has the parameter's width.
// = 0002ec89 000155c3 0003f007 00000ff8 0001bd3d 0002aa3a 000207dc 0000de66
module ones_parameter_expression (input clk, input [17:0] d, output logic [31:0] y);
  localparam logic [11:0] HIGH = '1 << 3;
  assign y = d ^ HIGH;
endmodule

// 5.7.1: '1 with no context is one bit, and a parameter with no type gives it none.
// = 0002e370 00015a3a 0003fffe 00000001 0001b2c4 0002a5c3 00020825 0000d19f
module ones_parameter_untyped (input clk, input [17:0] d, output logic [31:0] y);
  localparam ONE = '1;
  assign y = d ^ ONE;
endmodule

// 6.20.2: '0 fills a parameter, whose width then shows in a concatenation.
// = 00031000 0003b000 0003f000 00000000 00005000 00002000 00024000 0001e000
module zeros_parameter (input clk, input [17:0] d, output logic [31:0] y);
  localparam logic [11:0] NONE = '0;
  assign y = {d[5:0], NONE};
endmodule

// 23.10: '1 fills the parameter that it overrides.
// = 0002ec8e 000155c4 0003f000 00000fff 0001bd3a 0002aa3d 000207db 0000de61
module ones_override_xor #(parameter logic [11:0] MASK = 0) (input [17:0] p, output [31:0] q);
  assign q = p ^ MASK;
endmodule
module ones_override (input clk, input [17:0] d, output logic [31:0] y);
  ones_override_xor #(.MASK('1)) u (d, y);
endmodule

// 6.20.2: A parameter with a range is unsigned, and its value is cut to fit.
// = 0000043e 00000448 0000044c 0000040d 00000412 0000040f 00000431 0000042b
module parameter_cut_to_range (input clk, input [17:0] d, output logic [31:0] y);
  localparam [3:0] P = -3, Q = 20;
  assign y = d[5:0] + P + Q * 256;
endmodule

// 10.8: A parameter's range is the context of its expression.
// = 00f61231 00f6123b 00f6123f 00f61200 00f61205 00f61202 00f61224 00f6121e
module parameter_range_is_context (input clk, input [17:0] d, output logic [31:0] y);
  localparam [7:0] SUM = 4'd9 + 4'd9, INVERSE = ~4'd9;
  assign y = {INVERSE, SUM, 2'd0, d[5:0]};
endmodule

// 10.8: The same holds when the operands are parameters.
// = 00005131 0000513b 0000513f 00005100 00005105 00005102 00005124 0000511e
module parameter_range_from_parameters (input clk, input [17:0] d, output logic [31:0] y);
  localparam [3:0] NINE = 9;
  localparam [7:0] SQUARE = NINE * NINE;
  assign y = {SQUARE, 2'd0, d[5:0]};
endmodule

// 6.20.2: A signed parameter is extended by its sign.
// = ffffffee fffffff8 fffffffc fffffffd 00000002 ffffffff ffffffe1 0000001b
module parameter_signed_range (input clk, input [17:0] d, output logic [31:0] y);
  localparam signed [3:0] P = 4'hd;
  assign y = $signed(d[5:0]) + P;
endmodule

// 6.20.2: `signed` with no range keeps the value's width.
// = ffffffee fffffff8 fffffffc fffffffd 00000002 ffffffff ffffffe1 0000001b
module parameter_signed_only (input clk, input [17:0] d, output logic [31:0] y);
  localparam signed P = 4'hd;
  assign y = $signed(d[5:0]) + P;
endmodule

// 6.20.2: A value is widened to a parameter's range by its own sign.
// = 003f4371 003f437b 003f437f 003f4340 003f4345 003f4342 003f4364 003f435e
module parameter_extends_by_value (input clk, input [17:0] d, output logic [31:0] y);
  localparam [7:0] P = 4'shd;
  localparam signed [7:0] Q = 4'hd;
  assign y = {P, Q, d[5:0]};
endmodule

// 6.20.2: A parameter with no type has its value's width and sign.
// = 00000571 0000057b 0000017f 00000340 00000145 00000342 00000564 0000015e
module parameter_untyped (input clk, input [17:0] d, output logic [31:0] y);
  localparam NEGATIVE = -2, SHORT = 3'd5;
  wire signed [5:0] v = d[5:0];
  assign y = {v < NEGATIVE, v < SHORT, SHORT, v};
endmodule

// 6.20.2: An integer parameter is signed, whatever its value was.
// = 00000002 00000002 00000002 00000003 00000000 00000003 00000002 00000000
module parameter_integer (input clk, input [17:0] d, output logic [31:0] y);
  localparam integer P = 3'd5;
  localparam int unsigned Q = 5;
  assign y = {$signed(d[5:0]) < P, $signed(d[5:0]) < Q};
endmodule

// 6.20.2: A parameter of type logic or bit has one bit.
// = 00000071 0000007b 0000007f 00000040 00000045 00000042 00000064 0000005e
module parameter_bit (input clk, input [17:0] d, output logic [31:0] y);
  localparam logic P = 2;
  localparam bit Q = 3;
  assign y = {P, Q, d[5:0]};
endmodule

// 6.20.2: A parameter of a named signed type is signed.
// = ffffffee fffffff8 fffffffc fffffffd 00000002 ffffffff ffffffe1 0000001b
module parameter_signed_typedef (input clk, input [17:0] d, output logic [31:0] y);
  typedef logic signed [3:0] small_t;
  localparam small_t P = 4'hd;
  assign y = $signed(d[5:0]) + P;
endmodule

// 23.10: An untyped parameter takes the width and sign of its override.
// = 000001b1 000001bb 000000bf 00000080 00000085 00000082 000001a4 0000009e
module override_untyped_use #(parameter LIMIT = 4'd1, TAG = 0) (input signed [5:0] p, output [31:0] q);
  assign q = {p < LIMIT, TAG, p};
endmodule
module override_untyped (input clk, input [17:0] d, output logic [31:0] y);
  override_untyped_use #(.LIMIT(-2), .TAG(2'd2)) u (d[5:0], y);
endmodule

// 23.10: A parameter with a range keeps it, and stays unsigned, when overridden.
// = 0000003e 00000048 0000004c 0000000d 00000012 0000000f 00000031 0000002b
module override_ranged_use #(parameter [3:0] P = 0) (input signed [5:0] p, output [31:0] q);
  assign q = p + P;
endmodule
module override_ranged (input clk, input [17:0] d, output logic [31:0] y);
  override_ranged_use #(-3) u (d[5:0], y);
endmodule

// 23.10: An integer parameter stays signed when overridden.
// = 00000001 00000001 00000001 00000001 00000000 00000001 00000001 00000000
module override_integer_use #(parameter integer P = 0) (input signed [5:0] p, output [31:0] q);
  assign q = p < P;
endmodule
module override_integer (input clk, input [17:0] d, output logic [31:0] y);
  override_integer_use #(3'd5) u (d[5:0], y);
endmodule

// 10.8: A parameter's range is the context of its override.
// = 00000043 0000004d 00000051 00000012 00000017 00000014 00000036 00000030
module override_is_in_context_use #(parameter [7:0] P = 0) (input [5:0] p, output [31:0] q);
  assign q = p + P;
endmodule
module override_is_in_context (input clk, input [17:0] d, output logic [31:0] y);
  override_is_in_context_use #(4'd9 + 4'd9) u (d[5:0], y);
endmodule

// 23.10: Two overrides with the same bits and other signs make two modules.
// = 00000002 00000002 00000002 00000003 00000000 00000003 00000002 00000000
module override_same_bits_use #(parameter P = 0) (input signed [5:0] p, output q); assign q = p < P; endmodule
module override_same_bits (input clk, input [17:0] d, output logic [31:0] y);
  wire p, q;
  override_same_bits_use #(3) first (d[5:0], p);
  override_same_bits_use #(32'd3) second (d[5:0], q);
  assign y = {p, q};
endmodule

// 23.10.3: A parameter that depends on another follows its override.
// = 0000ff71 0000ff3b 0000ffff 0000ff00 0000ffc5 0000ffc2 0000ff24 0000ff9e
module override_dependent_use #(parameter W = 4, parameter [W-1:0] TOP = 2 ** W - 1)
    (input [W-1:0] p, output [31:0] q);
  assign q = {TOP, p};
endmodule
module override_dependent (input clk, input [17:0] d, output logic [31:0] y);
  override_dependent_use #(.W(8)) u (d[7:0], y);
endmodule

// 23.10.1: defparam overrides.
// = 00000038 00000042 00000046 00000007 0000000c 00000009 0000002b 00000025
module override_by_defparam_use (input [5:0] p, output [31:0] q); parameter P = 1; assign q = p + P; endmodule
module override_by_defparam (input clk, input [17:0] d, output logic [31:0] y);
  override_by_defparam_use u (d[5:0], y);
  defparam u.P = 7;
endmodule

// 6.20.2: A decimal from -G, which is 0 here, is signed.
// = 00000001 00000000 00000001 00000000 00000000 00000001 00000001 00000000
module override_by_option #(parameter FROM_G = 1) (input clk, input [17:0] d, output logic [31:0] y);
  assign y = $signed(d[17:12]) < FROM_G;
endmodule

// 6.20.3: A type parameter carries a width and a sign.
// = 00000071 0000003b ffffffff 00000000 ffffffc5 ffffffc2 00000024 ffffff9e
module type_parameter_use #(parameter type T = logic) (input [17:0] p, output [31:0] q);
  T v;
  assign v = p;
  assign q = v;
endmodule
module type_parameter (input clk, input [17:0] d, output logic [31:0] y);
  type_parameter_use #(.T(logic signed [7:0])) u (d, y);
endmodule

// 6.20.2: A string parameter is compared as a vector.
// = 00000031 0000003b 0000003f 00000000 00000005 00000002 00000024 0000001e
module string_parameter (input clk, input [17:0] d, output logic [31:0] y);
  localparam KIND = "tft";
  assign y = KIND == "tft" ? d[5:0] : d[11:6];
endmodule

// 11.5.1: A parameter may be selected from, at a variable place.
// = 00000017 0000000f 00000013 00000003 00000007 00000012 0000000f 0000001c
module parameter_select (input clk, input [17:0] d, output logic [31:0] y);
  localparam [31:0] TABLE = 32'h9e3779b1;
  assign y = {TABLE[4*d[2:0] +: 4], TABLE[d[4:0]]};
endmodule

// 11.5.1: A parameter's range need not end at 0.
// = 0000000b 0000000b 0000001b 0000000b 0000001b 0000001b 0000001b 0000000b
module parameter_offset_select (input clk, input [17:0] d, output logic [31:0] y);
  localparam [11:4] TABLE = 8'hb4;
  assign y = {TABLE[4 + d[2:0]], TABLE[8:6], TABLE[11]};
endmodule

// 11.5.1: A parameter's range may ascend.
// = 0000000a 0000001a 0000000a 0000001a 0000001a 0000001a 0000000a 0000000a
module parameter_ascending_select (input clk, input [17:0] d, output logic [31:0] y);
  localparam [0:7] TABLE = 8'hb4;
  assign y = {TABLE[d[2:0]], TABLE[0:2], TABLE[7]};
endmodule

// 6.20.2: A parameter may be an unpacked array.
// = 0000000e 0000005c 0000005c 00000003 0000000e 0000000f 00000003 0000000f
module parameter_array (input clk, input [17:0] d, output logic [31:0] y);
  localparam logic [7:0] TABLE [0:3] = '{3, 14, 15, 92};
  assign y = TABLE[d[1:0]];
endmodule

// 6.20.2: A parameter may be a packed array.
// = 0000000f 00000003 00000003 0000005c 0000000f 0000000e 0000005c 0000000e
module parameter_packed_array (input clk, input [17:0] d, output logic [31:0] y);
  localparam logic [3:0][7:0] TABLE = {8'd3, 8'd14, 8'd15, 8'd92};
  assign y = TABLE[d[1:0]];
endmodule

// 6.20.2: A parameter may be a struct.
// = 000000fe 00000130 00000144 00000009 00000022 00000013 000000bd 0000009f
module parameter_struct (input clk, input [17:0] d, output logic [31:0] y);
  typedef struct packed { logic [3:0] gain, offset; } line_t;
  localparam line_t LINE = 8'h59;
  assign y = d[5:0] * LINE.gain + LINE.offset;
endmodule

// 13.4.3: A function with a loop may give a parameter its value.
// = 00000071 0000003b 0000007f 00000000 00000045 00000042 00000024 0000001e
module constant_function (input clk, input [17:0] d, output logic [31:0] y);
  function integer log2(input integer n);
    begin log2 = 0; while ((1 << log2) < n) log2 = log2 + 1; end
  endfunction
  localparam W = log2(80);
  assign y = d[W-1:0];
endmodule

// 13.4.3: A constant function cuts and extends as any other does.
// = 00003fb1 00003fbb 00003fbf 00003f80 00003f85 00003f82 00003fa4 00003f9e
module constant_function_widths (input clk, input [17:0] d, output logic [31:0] y);
  function [7:0] widen(input signed [3:0] v); widen = v >>> 1; endfunction
  localparam [7:0] P = widen(8'h1c);
  assign y = {P, d[5:0]};
endmodule

// 13.4.3: A constant function's variables may have any range.
// = 00029431 0002943b 0002943f 00029400 00029405 00029402 00029424 0002941e
module constant_function_selects (input clk, input [17:0] d, output logic [31:0] y);
  function [15:0] mark(input integer at);
    reg [8:1] p; reg [0:7] q;
    begin p = 0; q = 0; p[at] = 1; p[4] = 1; q[at-1] = 1; q[3] = 1; mark = {p, q}; end
  endfunction
  localparam [15:0] P = mark(2);
  assign y = {P, d[5:0]};
endmodule

// 3.12.1: '1 fills a parameter that stands outside any module.
// = 0002ec8e 000155c4 0003f000 00000fff 0001bd3a 0002aa3d 000207db 0000de61
localparam logic [11:0] ONES_OUTSIDE = '1;
module ones_parameter_outside (input clk, input [17:0] d, output logic [31:0] y);
  assign y = d ^ ONES_OUTSIDE;
endmodule

// 23.10.1: '1 fills the parameter that a defparam overrides.
// = 0002ec8e 000155c4 0003f000 00000fff 0001bd3a 0002aa3d 000207db 0000de61
module ones_by_defparam_xor (input [17:0] p, output [31:0] q);
  parameter [11:0] MASK = 0;
  assign q = p ^ MASK;
endmodule
module ones_by_defparam (input clk, input [17:0] d, output logic [31:0] y);
  ones_by_defparam_xor u (d, y);
  defparam u.MASK = '1;
endmodule

// 5.7.1: '1 in a parameter's comparison has the width of the other side.
// = 00000071 0000007b 0000007f 00000040 00000045 00000042 00000064 0000005e
module ones_parameter_compared (input clk, input [17:0] d, output logic [31:0] y);
  localparam [3:0] TOP = 15;
  localparam [0:0] IS_FULL = TOP == '1;
  assign y = {IS_FULL, d[5:0]};
endmodule

// 11.5.1: A parameter of a named type keeps that type's range.
// = 00000000 00000000 00000001 00000000 00000001 00000001 00000001 00000000
module parameter_word_select (input clk, input [17:0] d, output logic [31:0] y);
  typedef logic [11:4] table_t;
  localparam table_t TABLE = 8'hb4;
  assign y = TABLE[4 + d[2:0]];
endmodule

// 5.7.1: '1 has the width of a parameter that it is compared with.
// = 00000031 0000003b 0000003f 00000000 00000005 00000002 00000024 0000001e
module ones_compared_with_parameter (input clk, input [17:0] d, output logic [31:0] y);
  localparam [3:0] TOP = 15;
  assign y = TOP == '1 ? d[5:0] : d[11:6];
endmodule

// 5.7.1: '1 has the width of its context in a constant difference.
// = 00003c31 00003c3b 00003c3f 00003c00 00003c05 00003c02 00003c24 00003c1e
module ones_less_parameter (input clk, input [17:0] d, output logic [31:0] y);
  localparam [3:0] TOP = 15;
  wire [7:0] rest = '1 - TOP;
  assign y = {rest, d[5:0]};
endmodule

// 12.5: '1 as a case item has the width of a parameter that is the case expression.
// = 00000031 0000003b 0000003f 00000000 00000005 00000002 00000024 0000001e
module ones_case_of_parameter (input clk, input [17:0] d, output logic [31:0] y);
  localparam [3:0] TOP = 15;
  always @* case (TOP) '1: y = d[5:0]; default: y = 0; endcase
endmodule
