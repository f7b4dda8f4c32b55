// 7.2.1: The first member of a packed struct is on top.
// = 00006376 000076ac 00007fff 00000000 00000add 00000553 00004900 00003c6b
module struct_members (input clk, input [17:0] d, output logic [31:0] y);
  struct packed { logic [5:0] p, q, r; } v;
  assign v = d;
  assign y = {v.r, v.p, v.q[3:1]};
endmodule

// 7.2.1: Members may be written one by one.
// = 00000faa 000018d3 00001fbb 00000002 0000041b 0000066a 00001122 0000090b
module struct_writes (input clk, input [17:0] d, output logic [31:0] y);
  struct packed { logic [6:0] p; logic [5:0] q; } v;
  always @* begin v.p = d[5:0] + d[11:6]; v.q = d[17:12]; v.q[2] = 0; v.q[1] = 1; y = v; end
endmodule

// 7.2.1: Structs nest.
// = 0006e371 00147a3b 001fffff 00000000 000582c5 000b85c2 00104824 0003319e
module struct_nested (input clk, input [17:0] d, output logic [31:0] y);
  typedef struct packed { logic [5:0] high; logic [2:0] middle, low; } inner_t;
  struct packed { logic [5:0] tag; inner_t inner; } v;
  assign v = d;
  assign y = {v.inner.high, v.inner.middle, v.inner};
endmodule

// 7.2.1: A signed member is signed.
// = ffffffee 00000015 ffffffff 00000000 0000001b ffffffea ffffffe0 0000000d
module member_signed (input clk, input [17:0] d, output logic [31:0] y);
  struct packed { logic signed [5:0] level; logic [11:0] rest; } v;
  assign v = d;
  assign y = v.level;
endmodule

// 7.2.1: A signed member is compared as signed.
// = 00000001 00000000 00000001 00000000 00000000 00000001 00000001 00000000
module member_signed_compared (input clk, input [17:0] d, output logic [31:0] y);
  struct packed { logic signed [5:0] level; logic [11:0] rest; } v;
  assign v = d;
  assign y = v.level < 0;
endmodule

// 11.8.1: A slice of a signed member is unsigned.
// = 00000017 0000000a 0000001f 00000000 0000000d 00000015 00000010 00000006
module member_signed_slice (input clk, input [17:0] d, output logic [31:0] y);
  struct packed { logic signed [5:0] level; logic [11:0] rest; } v;
  assign v = d;
  assign y = v.level[5:1];
endmodule

// 7.2.1: A member of type byte is signed.
// = 00000071 0000003b ffffffff 00000000 ffffffc5 ffffffc2 00000024 ffffff9e
module member_integer (input clk, input [17:0] d, output logic [31:0] y);
  struct packed { logic [9:0] rest; byte level; } v;
  assign v = d;
  assign y = v.level;
endmodule

// 7.2.1: A member of a named signed type is signed.
// = fffffff1 fffffffb ffffffff 00000000 00000005 00000002 ffffffe4 0000001e
module member_signed_typedef (input clk, input [17:0] d, output logic [31:0] y);
  typedef logic signed [5:0] level_t;
  struct packed { logic [11:0] rest; level_t level; } v;
  assign v = d;
  assign y = v.level;
endmodule

// 7.2.1: A signed struct is signed as a whole.
// = 00000371 fffffa3b ffffffff 00000000 000002c5 000005c2 fffff824 0000019e
module struct_signed (input clk, input [17:0] d, output logic [31:0] y);
  struct packed signed { logic [5:0] p, q; } v;
  assign v = d[11:0];
  assign y = v;
endmodule

// 7.2.1: The members of a signed struct are not signed.
// = 0000000d 00000028 0000003f 00000000 0000000b 00000017 00000020 00000006
module struct_signed_member_plain (input clk, input [17:0] d, output logic [31:0] y);
  struct packed signed { logic [5:0] p, q; } v;
  assign v = d[11:0];
  assign y = v.p;
endmodule

// 7.2.1: In an ascending member the lowest index is the top bit.
// = 00000023 00000037 0000003f 00000000 00000028 00000010 00000009 0000001e
module member_ascending (input clk, input [17:0] d, output logic [31:0] y);
  struct packed { logic [11:0] rest; logic [0:5] up; } v;
  assign v = d;
  assign y = {v.up[5], v.up[4], v.up[3], v.up[2], v.up[1], v.up[0]};
endmodule

// 7.2.1: A member's range need not end at 0.
// = 0000000e 00000004 0000000f 00000000 0000000d 0000000b 00000000 00000003
module member_offset (input clk, input [17:0] d, output logic [31:0] y);
  struct packed { logic [5:0] top; logic [6:1] middle; logic [5:0] rest; } v;
  assign v = d;
  assign y = {v.middle[1], v.middle[4:2]};
endmodule

// 7.2.1: Such members may be read whole.
// = 00000c4d 00000ee8 00000fff 00000000 0000014b 00000097 00000920 00000786
module member_odd_ranges_whole (input clk, input [17:0] d, output logic [31:0] y);
  struct packed { logic [5:0] top; logic [6:1] middle; logic [0:5] up; } v;
  assign v = d;
  assign y = {v.up, v.middle};
endmodule

// 7.2.1: A member may be selected from at a variable place.
// = 00000002 00000005 00000007 00000000 00000005 00000005 00000000 00000005
module member_variable_select (input clk, input [17:0] d, output logic [31:0] y);
  struct packed { logic [5:0] p, q, r; } v;
  assign v = d;
  assign y = {v.q[d[1:0]], v.q[d[1:0] +: 2]};
endmodule

// 11.5.1: A bit past the end of a member is x, and not the next member's.
// = 00000000 0000000f 0000000x 00000000 00000000 0000000f 00000000 0000000x
module member_past_end (input clk, input [17:0] d, output logic [31:0] y);
  struct packed { logic [5:0] p, q, r; } v;
  assign v = d;
  assign y = {4{v.q[d[2:0]]}};
endmodule

// 11.5.1: A write past the end of a member is lost.
// = 00000080 00000200 00000000 00000040 00000800 00000100 00000400 00000000
module member_write_past_end (input clk, input [17:0] d, output logic [31:0] y);
  struct packed { logic [5:0] p, q, r; } v;
  always @* begin v = 0; v.q[d[2:0]] = 1; y = v; end
endmodule

// 7.2.1: A member may be a packed array.
// = 0000000f 0000002b 0000003f 00000000 00000008 00000014 00000022 00000005
module member_packed_array (input clk, input [17:0] d, output logic [31:0] y);
  struct packed { logic [5:0] tag; logic [2:0][3:0] digits; } v;
  assign v = d;
  assign y = {v.digits[2], v.digits[1][1:0]};
endmodule

// 7.2.1: A member may be an ascending packed array.
// = 00000013 000000ba 000000ff 00000000 00000052 00000025 00000048 000000e1
module member_ascending_array (input clk, input [17:0] d, output logic [31:0] y);
  struct packed { logic [5:0] tag; logic [0:2][3:0] digits; } v;
  assign v = d;
  assign y = {v.digits[2], v.digits[0]};
endmodule

// 7.2.1: A packed struct may be selected from as a vector.
// = 0000002e 00000007 0000003f 00000000 00000018 00000038 00000004 00000033
module struct_slice (input clk, input [17:0] d, output logic [31:0] y);
  struct packed { logic [5:0] p, q, r; } v;
  assign v = d;
  assign y = v[8:3];
endmodule

// 7.4.2: An unpacked array of structs.
// = 00000001 00000005 00000007 00000000 00000001 00000000 00000004 00000003
module struct_array (input clk, input [17:0] d, output logic [31:0] y);
  typedef struct packed { logic [2:0] high, low; } pair_t;
  pair_t m [0:1];
  always @(posedge clk) begin m[0] <= d[5:0]; m[1] <= d[11:6]; end
  assign y = m[d[0]].high;
endmodule

// 7.4.1: A packed array of structs.
// = 00000001 00000005 00000007 00000000 00000001 00000000 00000004 00000003
module struct_packed_array (input clk, input [17:0] d, output logic [31:0] y);
  typedef struct packed { logic [2:0] high, low; } pair_t;
  pair_t [1:0] v;
  assign v = d[11:0];
  assign y = v[d[0]].high;
endmodule

// 23.2.2: A port may be a struct.
// = 00000c4d 00000ee8 00000fff 00000000 0000014b 00000097 00000920 00000786
typedef struct packed { logic [5:0] high, low; } struct_port_t;
module struct_port_swap (input struct_port_t p, output struct_port_t q);
  assign q.high = p.low, q.low = p.high;
endmodule
module struct_port (input clk, input [17:0] d, output logic [31:0] y);
  wire [11:0] q;
  struct_port_swap u (d[11:0], q);
  assign y = q;
endmodule

// 13.4: A function may have a struct as a variable.
// = 00000c4d 00000ee8 00000fff 00000000 0000014b 00000097 00000920 00000786
module struct_in_function (input clk, input [17:0] d, output logic [31:0] y);
  typedef struct packed { logic [5:0] high, low; } pair_t;
  function automatic [11:0] swap(input [11:0] p);
    pair_t v;
    begin v = p; swap = {v.low, v.high}; end
  endfunction
  assign y = swap(d[11:0]);
endmodule

// 27.4: Each pass of a generate loop has its own struct.
// = 00000029 00000003 0000003f 00000000 0000001d 0000003a 00000004 00000036
module struct_in_generate (input clk, input [17:0] d, output logic [31:0] y);
  typedef struct packed { logic [2:0] high, low; } pair_t;
  wire [5:0] lows;
  for (genvar g = 0; g < 2; g++) begin : each
    pair_t v;
    assign v = d[6*g +: 6];
    assign lows[3*g +: 3] = v.low;
  end
  assign y = lows;
endmodule

// 7.2: An unpacked struct.
// = fffffffe ffffffe3 fffffffe 00000000 00000010 00000019 ffffffc4 00000024
module struct_unpacked (input clk, input [17:0] d, output logic [31:0] y);
  typedef struct { logic signed [5:0] p, q; } pair_t;
  pair_t v;
  always @* begin v.p = d[5:0]; v.q = d[11:6]; y = v.p + v.q; end
endmodule

// 10.9.2: A pattern may name the members in any order.
// = 0003efee 00063fd5 0007efff 00000fc0 00010fdb 00019fea 00044fe0 00024fcd
module struct_pattern (input clk, input [17:0] d, output logic [31:0] y);
  typedef struct packed { logic [6:0] p; logic [5:0] q, r; } triple_t;
  triple_t v;
  always @* v = '{r: d[17:12], p: d[5:0] + d[11:6], default: '1};
  assign y = v;
endmodule

// 7.3.1: The members of a packed union share their bits.
// = 0000d371 00028a3b 0003ffff 00000000 0000b2c5 000175c2 00020824 0000619e
module union_views (input clk, input [17:0] d, output logic [31:0] y);
  typedef struct packed { logic [5:0] high, low; } pair_t;
  union packed { logic [11:0] whole; pair_t halves; } v;
  assign v.whole = d[11:0];
  assign y = {v.halves.high, v.whole};
endmodule

// 7.3.1: One member of a union may be signed and another not.
// = fffffff1 fffffffb ffffffff 00000000 00000005 00000002 00000024 0000001e
module union_signed_view (input clk, input [17:0] d, output logic [31:0] y);
  union packed { logic [5:0] plain; logic signed [5:0] level; } v;
  assign v = d[5:0];
  wire [31:0] p = v.level, q = v.plain;
  assign y = d[0] ? p : q;
endmodule

// 6.19: A name with no value is one more than the name before it.
// = 00000005 00000002 00000002 00000000 00000005 00000006 00000000 00000006
module enum_values (input clk, input [17:0] d, output logic [31:0] y);
  typedef enum logic [2:0] {IDLE, FILL = 5, HOLD, SHOW = 2} state_t;
  state_t v;
  always @* case (d[1:0]) 0: v = IDLE; 1: v = FILL; 2: v = HOLD; default: v = SHOW; endcase
  assign y = v;
endmodule

// 6.19: An enum's names have the width of its base.
// = 000002b1 000002bb 000002bf 00000280 00000285 00000282 000002a4 0000029e
module enum_width (input clk, input [17:0] d, output logic [31:0] y);
  enum logic [2:0] {IDLE, FILL, HOLD} v;
  assign y = {FILL, HOLD, d[5:0]};
endmodule

// 6.19: With no base an enum is an int, which is signed.
// = 00000001 00000001 00000001 00000001 00000000 00000000 00000001 00000000
module enum_is_int (input clk, input [17:0] d, output logic [31:0] y);
  enum {IDLE, FILL, HOLD} v;
  assign y = $signed(d[5:0]) < HOLD;
endmodule

// 6.19: An enum with a signed base is signed.
// = fffffffe fffffffe fffffffe 00000001 fffffffe 00000001 00000001 00000001
module enum_signed (input clk, input [17:0] d, output logic [31:0] y);
  typedef enum logic signed [2:0] {DOWN = -2, UP = 1} step_t;
  step_t v;
  always @* if (d[0]) v = DOWN; else v = UP;
  assign y = v;
endmodule

// 6.19: '1 fills an enum's base.
// = 000001f1 000001fb 000001ff 000001c0 000001c5 000001c2 000001e4 000001de
module enum_ones (input clk, input [17:0] d, output logic [31:0] y);
  enum logic [2:0] {NONE = '0, ALL = '1} v;
  assign y = {ALL, d[5:0]};
endmodule

// 6.24.1: A cast makes an enum of a vector.
// = 00000000 00000000 00000000 00000000 00000000 00000001 00000000 00000001
module enum_cast (input clk, input [17:0] d, output logic [31:0] y);
  typedef enum logic [1:0] {IDLE, FILL, HOLD, SHOW} state_t;
  state_t v;
  assign v = state_t'(d[1:0]);
  assign y = v == HOLD;
endmodule

// 6.19.5: next wraps from the last name to the first.
// = 00000004 00000006 00000001 00000004 00000006 00000001 00000004 00000006
module enum_next (input clk, input [17:0] d, output logic [31:0] y);
  typedef enum logic [2:0] {RED = 1, GREEN = 4, BLUE = 6} colour_t;
  colour_t v = RED;
  always @(posedge clk) v <= v.next();
  assign y = v;
endmodule

// 6.8: A variable of two states starts at 0.
// = 00000101 00000202 00000303 00000403 00000504 00000604 00000704 00000804
module two_state_starts_at_zero (input clk, input [17:0] d, output logic [31:0] y);
  int edges; bit [7:0] odd;
  always @(posedge clk) begin edges <= edges + 1; odd <= odd + d[0]; end
  assign y = {edges[7:0], odd};
endmodule

// 6.11.2: An x becomes 0 in a variable of two states.
// = 00000001 00000000 00000000 00000000 00000000 00000000 00000000 00000000
module two_state_drops_x (input clk, input [17:0] d, output logic [31:0] y);
  wire [5:0] v = d[17:12]; bit chosen;
  always @* begin chosen = v[d[2:0]]; y = chosen; end
endmodule

// 11.8.1: A slice of a nested struct's signed member is unsigned.
// = 00000018 0000001d 0000001f 00000000 00000002 00000001 00000012 0000000f
module member_nested_signed_slice (input clk, input [17:0] d, output logic [31:0] y);
  typedef struct packed { logic [5:0] tag; logic signed [5:0] level; } inner_t;
  struct packed { logic [5:0] top; inner_t inner; } v;
  assign v = d;
  assign y = v.inner.level[5:1];
endmodule

// 11.8.1: A bit of a signed member is unsigned.
// = 00000001 00000000 00000001 00000000 00000000 00000001 00000001 00000000
module member_signed_bit (input clk, input [17:0] d, output logic [31:0] y);
  struct packed { logic signed [5:0] level; logic [11:0] rest; } v;
  assign v = d;
  assign y = v.level[5];
endmodule

// 23.3.3: A slice of a signed member is extended by zeros into a port.
// = 00000017 0000000a 0000001f 00000000 0000000d 00000015 00000010 00000006
module member_signed_slice_into_port_pass (input [11:0] p, output [31:0] q); assign q = p; endmodule
module member_signed_slice_into_port (input clk, input [17:0] d, output logic [31:0] y);
  struct packed { logic signed [5:0] level; logic [11:0] rest; } v;
  assign v = d;
  member_signed_slice_into_port_pass u (v.level[5:1], y);
endmodule

// 11.8.1: A slice of a signed struct is unsigned.
// = 00000006 00000014 0000001f 00000000 00000005 0000000b 00000010 00000003
module struct_signed_slice (input clk, input [17:0] d, output logic [31:0] y);
  struct packed signed { logic [5:0] p, q; } v;
  assign v = d[11:0];
  assign y = v[11:7];
endmodule

// 7.2.1: A member of a named type keeps that type's range.
// = 00000000 00000005 00000007 00000000 00000002 00000001 00000002 00000007
module member_of_offset_type (input clk, input [17:0] d, output logic [31:0] y);
  typedef logic [6:1] level_t;
  struct packed { logic [11:0] rest; level_t level; } v;
  assign v = d;
  assign y = v.level[4:2];
endmodule

// 7.2.1: A write to a bit of an ascending member.
// = 00000010 00000010 00000010 00000000 00000010 00000000 00000000 00000000
module member_write_ascending (input clk, input [17:0] d, output logic [31:0] y);
  struct packed { logic [11:0] rest; logic [0:5] up; } v;
  always @* begin v = 0; v.up[1] = d[0]; y = v; end
endmodule

// 7.2.1: A write at a variable place within a member.
// = 00000020 00000080 00000080 00000010 00000020 00000040 00000010 00000040
module member_variable_write (input clk, input [17:0] d, output logic [31:0] y);
  struct packed { logic [3:0] p, q, r; } v;
  always @* begin v = 0; v.q[d[1:0]] = 1; y = v; end
endmodule
