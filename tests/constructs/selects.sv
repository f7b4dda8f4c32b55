// 11.5.1: A range need not end at 0.
// = 00000080 000001df 000001ff 00000000 0000002a 00000000 00000030 000000ff
module offset_vector (input clk, input [17:0] d, output logic [31:0] y);
  wire [11:4] v = d[7:0];
  assign y = {v[4 + d[2:0]], v[8:6], v[4 + d[1:0] +: 3], v[5 + d[1:0] -: 2]};
endmodule

// 11.5.1: In an ascending range the lowest index is the top bit.
// = 0000017f 0000013b 000001ff 00000000 000001d2 000000c0 00000024 0000018d
module ascending_vector (input clk, input [17:0] d, output logic [31:0] y);
  wire [0:7] v = d[7:0];
  assign y = {v[d[2:0]], v[0:2], v[d[1:0] +: 3], v[1 + d[1:0] -: 2]};
endmodule

// 11.5.1: An ascending range need not start at 0.
// = 0000007f 0000005e 0000007f 00000000 00000064 00000020 00000011 0000004b
module ascending_offset_vector (input clk, input [17:0] d, output logic [31:0] y);
  wire [3:10] v = d[7:0];
  assign y = {v[3 + d[2:0]], v[4:6], v[3 + d[1:0] +: 3]};
endmodule

// 11.5.1: A range may run below 0.
// = 00000008 00000005 0000000f 00000000 00000002 00000009 00000002 0000000f
module negative_range (input clk, input [17:0] d, output logic [31:0] y);
  wire [3:-4] v = d[7:0]; wire signed [2:0] at = d[2:0];
  assign y = {v[at], v[-1:-3]};
endmodule

// 11.5.1: A write at a variable place in a range that does not end at 0.
// = 0000020c 00000828 00008038 00000100 00002006 00000408 00001000 00004014
module write_offset_vector (input clk, input [17:0] d, output logic [31:0] y);
  logic [11:4] p, q;
  always @* begin p = 0; q = 0; p[4 + d[2:0]] = 1; q[4 + d[1:0] +: 3] = d[14:12]; y = {p, q}; end
endmodule

// 11.5.1: A write at a variable place in an ascending range.
// = 00004060 00001014 0000011c 00008000 00000430 00002010 00000800 00000228
module write_ascending_vector (input clk, input [17:0] d, output logic [31:0] y);
  logic [0:7] p, q;
  always @* begin p = 0; q = 0; p[d[2:0]] = 1; q[d[1:0] +: 3] = d[14:12]; y = {p, q}; end
endmodule

// 11.5.1: The same in an ascending range that starts above 0, with -:.
// = 00004060 00001014 0000011c 00008000 00000430 00002010 00000800 00000228
module write_ascending_offset_vector (input clk, input [17:0] d, output logic [31:0] y);
  logic [3:10] p, q;
  always @* begin p = 0; q = 0; p[3 + d[2:0]] = 1; q[5 + d[1:0] -: 3] = d[14:12]; y = {p, q}; end
endmodule

// 11.5.1: A write to a -: select.
// = 0000000c 00000028 00000380 00000000 00000060 00000008 00000000 00000140
module write_downward_slice (input clk, input [17:0] d, output logic [31:0] y);
  always @* begin y = 0; y[2 + d[2:0] -: 3] = d[14:12]; end
endmodule

// 10.7: A signed value is extended to the width of a variable part-select.
// = 0000fe00 fd000000 ff000000 00000000 00000300 00020000 00000000 00fd0000
module write_signed_into_slice (input clk, input [17:0] d, output logic [31:0] y);
  wire signed [2:0] v = d[14:12];
  always @* begin y = 0; y[8*d[1:0] +: 8] = v; end
endmodule

// 10.7: A sum is cut to the width of a variable part-select before it goes in.
// = 000007c0 00440000 007c0000 00000000 00000200 0000c000 00000002 00012000
module write_sum_into_slice (input clk, input [17:0] d, output logic [31:0] y);
  always @* begin y = 0; y[6*d[1:0] +: 6] = (d[5:0] + d[11:6]) >> 1; end
endmodule

// 10.4.2: Two non-blocking writes at variable places both take effect.
// = 0d0000e0 80005000 f0000000 00000000 00b0000b 00000a07 00000000 0d006000
module write_two_slices (input clk, input [17:0] d, output logic [31:0] y);
  always @(posedge clk) begin y <= 0; y[4*d[2:0] +: 4] <= d[15:12]; y[4*d[5:3] +: 4] <= d[9:6]; end
endmodule

// 11.4.12: A concatenation on the left may hold a variable select.
// = 00000027 0000000a 0000080f 00000000 0000000d 00000045 00000100 00000006
module write_slices_in_braces (input clk, input [17:0] d, output logic [31:0] y);
  logic [7:0] p; logic [3:0] q;
  always @* begin p = 0; {p[d[2:0]], q} = d[17:13]; y = {p, q}; end
endmodule

// 11.5.1: An index has its own width, so this sum wraps.
// = 00000000 00000000 00000001 00000000 00000000 00000000 00000000 00000001
module index_own_width (input clk, input [17:0] d, output logic [31:0] y);
  assign y = d[d[2:0] + d[5:3]];
endmodule

// 11.5.1: An inverted index is not widened first.
// = 00000140 00000110 00000101 00000080 00000104 00000020 00000008 00000102
module index_inverted (input clk, input [17:0] d, output logic [31:0] y);
  logic [7:0] v;
  always @* begin v = 0; v[~d[2:0]] = 1; y = {d[~d[2:0]], v}; end
endmodule

// 11.5.1: An index keeps its own width in a range that does not end at 0.
// = 00000000 00000000 00000001 00000000 00000000 00000000 00000001 00000001
module index_wraps_offset_vector (input clk, input [17:0] d, output logic [31:0] y);
  wire [8:1] v = d[7:0];
  assign y = v[{d[1:0] + d[3:2], 1'b1}];
endmodule

// 11.5.1: The base of an indexed part-select has its own width.
// = 00000006 0000000e 0000000f 00000000 00000006 00000000 00000004 0000000f
module base_own_width (input clk, input [17:0] d, output logic [31:0] y);
  assign y = d[d[2:0] + d[5:3] +: 4];
endmodule

// 11.5.1: A bit past the end of a vector is x.
// = 0000000f 00000000 0000000x 00000000 00000000 00000000 00000000 0000000x
module read_past_vector (input clk, input [17:0] d, output logic [31:0] y);
  wire [5:0] v = d[17:12];
  assign y = {4{v[d[2:0]]}};
endmodule

// 11.5.1: A bit below a vector's range is x.
// = 0000000x 00000000 0000000f 0000000x 0000000f 00000000 00000000 00000000
module read_below_vector (input clk, input [17:0] d, output logic [31:0] y);
  wire [7:2] v = d[17:12];
  assign y = {4{v[d[2:0]]}};
endmodule

// 11.5.1: A negative index is outside a range that ends at 0.
// = 00000000 00000000 0000000x 00000000 0000000x 00000000 0000000x 0000000x
module read_negative_bit (input clk, input [17:0] d, output logic [31:0] y);
  wire [7:0] v = d[17:10]; wire signed [2:0] at = d[2:0];
  assign y = {4{v[at]}};
endmodule

// 11.5.1: Only the bits of a part-select that are past the end are x.
// = 000000b8 000000xx 000000xx 00000000 0000006c 000000xa 00000020 000000x3
module read_partly_past (input clk, input [17:0] d, output logic [31:0] y);
  wire [11:0] v = d[17:6];
  assign y = v[4*d[1:0] +: 8];
endmodule

// 11.5.1: Only the bits of a part-select that are below the start are x.
// = 000000dc 00000056 000000ff 0000000x 000000b1 00000097 0000009x 00000046
module read_partly_below (input clk, input [17:0] d, output logic [31:0] y);
  wire [15:0] v = d[17:2];
  assign y = v[4*d[1:0] + 3 -: 8];
endmodule

// 11.5.1: A write past the end of a vector is lost.
// = 00000002 00000008 00000000 00000001 00000020 00000004 00000010 00000000
module write_past_vector (input clk, input [17:0] d, output logic [31:0] y);
  logic [5:0] v;
  always @* begin v = 0; v[d[2:0]] = 1; y = v; end
endmodule

// 11.5.1: A write is lost even if the low bits of its index are in range.
// = 00000000 00000000 00000000 00000001 00000020 00000004 00000010 00000000
module write_far_past_vector (input clk, input [17:0] d, output logic [31:0] y);
  logic [7:0] v;
  always @* begin v = 0; v[d[4:0]] = 1; y = v; end
endmodule

// 11.5.1: The part of a write that is within the vector takes effect.
// = 0000001e 00000078 00000080 0000000f 000000e0 0000003c 000000f0 000000c0
module write_partly_past (input clk, input [17:0] d, output logic [31:0] y);
  logic [7:0] v;
  always @* begin v = 0; v[d[2:0] +: 4] = 4'hf; y = v; end
endmodule

// 11.5.1: The same holds for a write that starts below the vector.
// = 00000003 0000000f 000000f0 00000001 0000003c 00000007 0000001e 00000078
module write_partly_below (input clk, input [17:0] d, output logic [31:0] y);
  logic [7:0] v;
  always @* begin v = 0; v[d[2:0] -: 4] = 4'hf; y = v; end
endmodule

// 11.5.1: A write at a negative index is lost.
// = 00000002 00000008 00000000 00000001 00000000 00000004 00000000 00000000
module write_negative_bit (input clk, input [17:0] d, output logic [31:0] y);
  logic [7:0] v; wire signed [2:0] at = d[2:0];
  always @* begin v = 0; v[at] = 1; y = v; end
endmodule

// 7.4.1: A packed array is a vector of words.
// = 00000036 00000024 00000027 00000000 0000002d 000000ab 00000090 00000037
module packed_words (input clk, input [17:0] d, output logic [31:0] y);
  wire [3:0][5:0] v = {6'd9, d};
  assign y = {v[d[1:0]], v[1][2:1]};
endmodule

// 7.4.1: In an ascending packed array the first word is on top.
// = 0002eb8d 0003b568 0003ffff 00009000 0001b6cb 00017a97 00009820 00006346
module packed_ascending (input clk, input [17:0] d, output logic [31:0] y);
  wire [0:3][5:0] v = {6'd9, d};
  assign y = {v[d[1:0]], v[1:2]};
endmodule

// 7.4.1: Neither range of a packed array need end at 0.
// = 000000d9 0000009d 0000009f 00000000 000000b9 000002a2 00000244 000000d8
module packed_offsets (input clk, input [17:0] d, output logic [31:0] y);
  wire [4:1][6:1] v = {6'd9, d};
  assign y = {v[1 + d[1:0]], v[1 + d[1:0]][1], v[2][6:4]};
endmodule

// 7.4.1: A write to a packed array's word, and to one of its bits.
// = 00002e80 15800000 bf000000 00000080 00009b00 002a0080 00008020 800d0000
module packed_write (input clk, input [17:0] d, output logic [31:0] y);
  logic [3:0][7:0] v;
  always @* begin v = 0; v[d[1:0]] = d[17:12]; v[d[3:2]][7] = 1; y = v; end
endmodule

// 7.4.5: The rightmost packed dimension varies fastest.
// = 00000003 00000002 00000003 00000000 00000003 00000000 00000002 00000002
module packed_three_dimensions (input clk, input [17:0] d, output logic [31:0] y);
  wire [1:0][3:0][1:0] v = d[15:0];
  assign y = v[d[0]][d[2:1]];
endmodule

// 7.4.1: The words of a signed packed array are unsigned.
// = 00000371 fffffa3b ffffffff 00000000 000002c5 00000017 00000020 00000006
module packed_signed_whole (input clk, input [17:0] d, output logic [31:0] y);
  logic signed [1:0][5:0] v;
  assign v = d[11:0];
  wire [31:0] whole = v, word = v[1];
  assign y = d[0] ? whole : word;
endmodule

// 7.4.1: The words of a packed array of a signed type are signed.
// = 0000000d ffffffe8 ffffffff 00000000 0000000b 00000002 ffffffe4 0000001e
module packed_of_signed_type (input clk, input [17:0] d, output logic [31:0] y);
  typedef logic signed [5:0] level_t;
  level_t [1:0] v;
  assign v = d[11:0];
  assign y = v[d[0]];
endmodule

// 7.4.1: A packed array of a named type has words of that type.
// = 0000000d 00000028 0000003f 00000000 0000000b 00000002 00000024 0000001e
module packed_of_named_type (input clk, input [17:0] d, output logic [31:0] y);
  typedef logic [5:0] level_t;
  level_t [1:0] v;
  assign v = d[11:0];
  assign y = v[d[0]];
endmodule

// 7.4.6: A word past the end of a packed array is x.
// = 00000007 0000000x 0000000x 00000000 0000000c 00000005 00000004 00000001
module packed_past_end (input clk, input [17:0] d, output logic [31:0] y);
  wire [2:0][3:0] v = d[11:0];
  assign y = v[d[1:0]];
endmodule

// 7.4.6: A bit past the end of a packed array's word is x, and not the next word's.
// = 00000000 0000000f 0000000x 00000000 00000000 00000000 00000000 0000000x
module packed_past_word (input clk, input [17:0] d, output logic [31:0] y);
  wire [2:0][5:0] v = d;
  assign y = {4{v[0][d[2:0]]}};
endmodule

// 6.18: A named type keeps its range.
// = 00000009 0000001d 0000001f 00000000 00000003 00000000 00000002 0000000f
module typedef_offset_range (input clk, input [17:0] d, output logic [31:0] y);
  typedef logic [11:4] high_t;
  typedef logic [0:7] up_t;
  high_t p; up_t q;
  assign p = d[7:0], q = d[7:0];
  assign y = {p[4 + d[2:0]], p[8:6], q[d[2:0]]};
endmodule

// 11.5.1: Part of a write takes effect if a signed base is just below the vector.
// = 0000001e 00000078 00000007 0000000f 00000001 0000003c 00000000 00000003
module write_partly_below_signed (input clk, input [17:0] d, output logic [31:0] y);
  logic [7:0] v; wire signed [2:0] at = d[2:0];
  always @* begin v = 0; v[at +: 4] = 4'hf; y = v; end
endmodule

// 11.5.1: An integer may be the base of a write.
// = 000001fc 000007e8 00007f80 00000000 00000060 00000008 00000000 00003f40
module write_by_integer (input clk, input [17:0] d, output logic [31:0] y);
  integer at; wire [7:0] v = $signed(d[14:12]);
  always @* begin at = d[2:0]; y = 0; y[at +: 8] = v; end
endmodule
