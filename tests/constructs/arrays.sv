// 7.4.6: A word at a variable index.
// = 0000000d 00000009 00000009 00000000 0000000b 0000002a 00000024 0000000d
module array_read (input clk, input [17:0] d, output logic [31:0] y);
  reg [5:0] m [0:3];
  always @* {m[3], m[2], m[1], m[0]} = {6'd9, d};
  assign y = m[d[1:0]];
endmodule

// 7.4.2: An array of nets, with a descending range that does not end at 0.
// = 0000000d 00000009 00000009 00000000 0000000b 0000002a 00000024 0000000d
module array_of_nets (input clk, input [17:0] d, output logic [31:0] y);
  wire [5:0] m [5:2];
  assign m[2] = d[5:0], m[3] = d[11:6], m[4] = d[17:12], m[5] = 9;
  assign y = m[2 + d[1:0]];
endmodule

// 7.4.2: [4] is [0:3].
// = 0000000d 00000009 00000009 00000000 0000000b 0000002a 00000024 0000000d
module array_by_size (input clk, input [17:0] d, output logic [31:0] y);
  logic [5:0] m [4];
  always @(posedge clk) begin m[0] <= d[5:0]; m[1] <= d[11:6]; m[2] <= d[17:12]; m[3] <= 9; end
  assign y = m[d[1:0]];
endmodule

// 7.4.6: A memory keeps each word until it is written.
// = 000000xx 00000056 000000ff 00000000 00000000 00000000 00000082 000000ff
module memory (input clk, input [17:0] d, output logic [31:0] y);
  reg [7:0] m [0:3];
  always @(posedge clk) m[d[1:0]] <= d[17:10];
  assign y = m[d[4:3]];
endmodule

// 10.4.2: A read at the edge of a non-blocking write gets the old word.
// = 000000xx 000000b8 00000056 000000xx 000000ff 00000000 000000a9 00000082
module memory_reads_old_word (input clk, input [17:0] d, output logic [31:0] y);
  reg [7:0] m [0:1];
  always @(posedge clk) begin m[d[0]] <= d[17:10]; y <= m[d[0]]; end
endmodule

// 10.4.1: A read after a blocking write gets the new word.
// = 000000xx 00000056 000000ff 00000000 00000000 0000006c 00000082 0000006c
module memory_reads_new_word (input clk, input [17:0] d, output logic [31:0] y);
  reg [7:0] m [0:1];
  always @(posedge clk) begin m[d[0]] = d[17:10]; y <= m[d[1]]; end
endmodule

// 10.4.2: Of two writes to one word, the later wins.
// = 00000031 00000028 0000003f 00000000 00000005 00000002 00000020 0000001e
module memory_last_write_wins (input clk, input [17:0] d, output logic [31:0] y);
  reg [5:0] m [0:1];
  always @(posedge clk) begin m[d[0]] <= d[5:0]; m[d[1]] <= d[11:6]; end
  assign y = m[d[0]];
endmodule

// 11.5.2: A write to part of a word keeps the rest.
// = 0000fffe 0000ff5f 0000ffff 0000fff0 0000fbff 0000ffaf 0000f0ff 0000dfff
module memory_part_write (input clk, input [17:0] d, output logic [31:0] y);
  reg [15:0] m [0:1];
  always @(posedge clk) begin m[d[0]] <= 16'hffff; m[d[0]][4*d[2:1] +: 4] <= d[15:12]; end
  assign y = m[d[0]];
endmodule

// 11.5.2: A slice of a word, at a fixed and at a variable place.
// = 0000000d 00000008 0000001f 00000000 0000000a 00000001 00000005 0000001f
module word_slice (input clk, input [17:0] d, output logic [31:0] y);
  reg [5:0] m [0:1];
  always @(posedge clk) begin m[0] <= d[5:0]; m[1] <= d[11:6]; end
  assign y = {m[d[0]][4:2], m[d[0]][d[2:1] +: 2]};
endmodule

// 11.5.2: A bit of a word whose range does not end at 0.
// = 00000000 00000001 00000001 00000000 00000001 00000001 00000000 00000000
module word_offset (input clk, input [17:0] d, output logic [31:0] y);
  reg [6:1] m [1:3];
  always @* {m[3], m[2], m[1]} = d;
  assign y = m[2 + d[0]][1];
endmodule

// 11.5.2: The same at a fixed index.
// = 00000006 00000004 00000007 00000000 00000005 00000003 00000000 00000003
module word_offset_fixed_index (input clk, input [17:0] d, output logic [31:0] y);
  reg [6:1] m [1:3];
  always @* {m[3], m[2], m[1]} = d;
  assign y = m[2][4:2];
endmodule

// 11.5.2: The same in a memory with a clock.
// = 0000000d 00000008 0000000f 00000000 0000000b 00000003 00000004 0000000e
module word_offset_clocked (input clk, input [17:0] d, output logic [31:0] y);
  reg [6:1] m [0:1];
  always @(posedge clk) begin m[0] <= d[5:0]; m[1] <= d[11:6]; end
  assign y = {m[d[0]][4:2], m[1][1]};
endmodule

// 11.5.2: A write to a slice of such a word.
// = 0000000c 0000000a 0000000e 00000000 00000006 00000004 00000000 0000000a
module word_offset_write (input clk, input [17:0] d, output logic [31:0] y);
  reg [6:1] m [0:1];
  always @(posedge clk) begin m[d[0]] <= 0; m[d[0]][4:2] <= d[14:12]; end
  assign y = m[d[0]];
endmodule

// 7.4.6: Such a word may be read and written whole.
// = 0000002e 00000015 0000003f 00000000 0000001b 0000002a 00000020 0000000d
module word_offset_whole (input clk, input [17:0] d, output logic [31:0] y);
  reg [6:1] m [0:1];
  always @(posedge clk) m[d[0]] <= d[17:12];
  assign y = m[d[0]];
endmodule

// 11.5.2: A bit and a slice of a word whose range ascends.
// = 00000003 0000000a 0000000f 00000000 00000002 00000000 00000009 00000007
module word_ascending (input clk, input [17:0] d, output logic [31:0] y);
  reg [0:5] m [0:1];
  always @(posedge clk) begin m[0] <= d[5:0]; m[1] <= d[11:6]; end
  assign y = {m[d[0]][0], m[d[0]][1:3]};
endmodule

// 11.5.2: A write to a bit of such a word.
// = 00000020 00000010 00000004 00000020 00000008 00000010 00000008 00000004
module word_ascending_write (input clk, input [17:0] d, output logic [31:0] y);
  reg [0:5] m [0:1];
  always @(posedge clk) begin m[d[0]] <= 0; m[d[0]][d[2:1]] <= 1; end
  assign y = m[d[0]];
endmodule

// 11.5.2: A slice of a word whose named type does not end at 0.
// = 00000006 00000004 00000007 00000000 00000005 00000001 00000002 00000007
module word_of_named_type (input clk, input [17:0] d, output logic [31:0] y);
  typedef logic [6:1] level_t;
  level_t m [0:1];
  always @(posedge clk) begin m[0] <= d[5:0]; m[1] <= d[11:6]; end
  assign y = m[d[0]][4:2];
endmodule

// 7.4.6: A word of a signed array is signed.
// = 0000000d ffffffe8 ffffffff 00000000 0000000b 00000002 ffffffe4 0000001e
module word_signed (input clk, input [17:0] d, output logic [31:0] y);
  reg signed [5:0] m [0:1];
  always @(posedge clk) begin m[0] <= d[5:0]; m[1] <= d[11:6]; end
  assign y = m[d[0]];
endmodule

// 7.4.6: The same with no clock, at a fixed and at a variable index.
// = 0000001a ffffffd0 fffffffe 00000000 00000016 00000019 ffffffc4 00000024
module word_signed_unclocked (input clk, input [17:0] d, output logic [31:0] y);
  reg signed [5:0] m [0:1];
  always @* {m[1], m[0]} = d[11:0];
  assign y = m[d[0]] + m[1];
endmodule

// 11.8.1: A slice of a signed word is unsigned.
// = 00000006 00000014 0000001f 00000000 00000005 00000001 00000012 0000000f
module word_signed_slice (input clk, input [17:0] d, output logic [31:0] y);
  reg signed [5:0] m [0:1];
  always @(posedge clk) begin m[0] <= d[5:0]; m[1] <= d[11:6]; end
  assign y = m[d[0]][5:1];
endmodule

// 10.7: A signed value is extended to the width of a word.
// = 00000ff1 00000ffb 00000fff 00000000 00000005 00000002 00000fe4 0000001e
module word_signed_write (input clk, input [17:0] d, output logic [31:0] y);
  reg [11:0] m [0:1]; wire signed [5:0] v = d[5:0];
  always @(posedge clk) m[d[0]] <= v;
  assign y = m[d[0]];
endmodule

// 10.7: A word is the context of what is written to it.
// = 0000001f 00000031 0000003f 00000000 00000008 0000000c 00000022 00000012
module word_write_is_context (input clk, input [17:0] d, output logic [31:0] y);
  reg [6:0] m [0:1];
  always @(posedge clk) m[d[0]] <= (d[5:0] + d[11:6]) >> 1;
  assign y = m[d[0]];
endmodule

// 7.4.6: A word of an integer array is signed.
// = 00000000 00000000 00000000 00000000 00000001 00000001 00000000 00000000
module word_of_integers (input clk, input [17:0] d, output logic [31:0] y);
  integer m [0:1];
  always @(posedge clk) m[d[0]] <= d[5:0] - d[11:6];
  assign y = m[d[0]] < 0;
endmodule

// 11.5.2: A bit past the end of a word is x.
// = 0000000f 00000000 0000000x 00000000 00000000 00000000 00000000 0000000x
module word_bit_past_end (input clk, input [17:0] d, output logic [31:0] y);
  reg [5:0] m [0:1];
  always @(posedge clk) m[d[3]] <= d[17:12];
  assign y = {4{m[d[3]][d[2:0]]}};
endmodule

// 7.4.6: An index has its own width, so this sum wraps.
// = 0000000d 00000028 0000003f 00000000 0000001b 0000002a 00000020 00000006
module array_index_wraps (input clk, input [17:0] d, output logic [31:0] y);
  reg [5:0] m [0:7];
  always @(posedge clk) begin
    {m[3], m[2], m[1], m[0]} <= {6'd9, d}; {m[7], m[6], m[5], m[4]} <= 0;
  end
  assign y = m[d[1:0] + d[3:2]];
endmodule

// 7.4.6: A word past the end is x.
// = 00000007 0000000x 0000000x 00000000 0000000c 00000005 00000004 00000001
module array_past_end (input clk, input [17:0] d, output logic [31:0] y);
  reg [3:0] m [0:2];
  always @(posedge clk) begin m[0] <= d[3:0]; m[1] <= d[7:4]; m[2] <= d[11:8]; end
  assign y = m[d[1:0]];
endmodule

// 7.4.6: A word is x even if the low bits of its index are in range.
// = 00000007 0000000x 0000000x 00000000 0000000x 0000000x 0000000x 0000000x
module array_far_past_end (input clk, input [17:0] d, output logic [31:0] y);
  reg [3:0] m [0:1];
  always @(posedge clk) begin m[0] <= d[3:0]; m[1] <= d[7:4]; end
  assign y = m[d[2:0]];
endmodule

// 7.4.6: The same with no clock.
// = 00000007 0000000x 0000000x 00000000 0000000x 0000000x 0000000x 0000000x
module array_far_past_end_unclocked (input clk, input [17:0] d, output logic [31:0] y);
  reg [3:0] m [0:1];
  always @* {m[1], m[0]} = d[7:0];
  assign y = m[d[2:0]];
endmodule

// 7.4.6: A word below the start is x.
// = 00000001 0000000a 0000000f 0000000x 00000005 0000000c 0000000x 00000009
module array_below_start (input clk, input [17:0] d, output logic [31:0] y);
  reg [3:0] m [1:3];
  always @(posedge clk) begin m[1] <= d[3:0]; m[2] <= d[7:4]; m[3] <= d[11:8]; end
  assign y = m[d[1:0]];
endmodule

// 7.4.6: A write past the end is lost.
// = 00000b80 00000000 00000000 00000000 000006c0 0002a000 00000020 0000d000
module array_write_past_end (input clk, input [17:0] d, output logic [31:0] y);
  reg [5:0] m [0:2];
  always @(posedge clk) begin m[0] <= 0; m[1] <= 0; m[2] <= 0; m[d[1:0]] <= d[17:12]; end
  assign y = {m[2], m[1], m[0]};
endmodule

// 7.4.6: A write is lost even if the low bits of its index are in range.
// = 00000b80 00000000 00000000 00000000 00000000 00000000 00000000 00000000
module array_write_far_past_end (input clk, input [17:0] d, output logic [31:0] y);
  reg [5:0] m [0:1];
  always @(posedge clk) begin m[0] <= 0; m[1] <= 0; m[d[2:0]] <= d[17:12]; end
  assign y = {m[1], m[0]};
endmodule

// 7.4.6: A negative index is outside an array that starts at 0.
// = 00000007 0000000x 0000000x 00000000 0000000c 0000000x 00000004 0000000x
module array_negative_read (input clk, input [17:0] d, output logic [31:0] y);
  reg [3:0] m [0:3]; wire signed [1:0] at = d[1:0];
  always @(posedge clk) begin m[0] <= d[3:0]; m[1] <= d[7:4]; m[2] <= 5; m[3] <= 6; end
  assign y = m[at];
endmodule

// 7.4.6: A write at a negative index is lost.
// = 00000b80 00000000 00000000 00000000 000006c0 00000000 00000020 00000000
module array_negative_write (input clk, input [17:0] d, output logic [31:0] y);
  reg [5:0] m [0:3]; wire signed [1:0] at = d[1:0];
  always @(posedge clk) begin m[0] <= 0; m[1] <= 0; m[2] <= 0; m[3] <= 0; m[at] <= d[17:12]; end
  assign y = {m[3], m[2], m[1], m[0]};
endmodule

// 7.4.2: An array's range may run below 0.
// = 00000009 00000028 0000003f 00000000 00000009 00000002 00000020 0000001e
module array_negative_range (input clk, input [17:0] d, output logic [31:0] y);
  reg [5:0] m [-2:1]; wire signed [1:0] at = d[1:0];
  always @(posedge clk) begin m[-2] <= d[5:0]; m[-1] <= d[11:6]; m[0] <= d[17:12]; m[1] <= 9; end
  assign y = m[at];
endmodule

// 7.4.5: An array of two dimensions.
// = 0000000d 00000009 00000009 00000000 0000000b 0000002a 00000024 0000000d
module rows_and_columns (input clk, input [17:0] d, output logic [31:0] y);
  reg [5:0] m [0:1][0:1];
  always @(posedge clk) begin
    m[0][0] <= d[5:0]; m[0][1] <= d[11:6]; m[1][0] <= d[17:12]; m[1][1] <= 9;
  end
  assign y = m[d[1]][d[0]];
endmodule

// 7.4.5: An array of two dimensions that only loops index.
// = 0000005c 0000004a 00000093 00000000 00000033 00000047 00000034 0000003d
module rows_in_loops (input clk, input [17:0] d, output logic [31:0] y);
  reg [2:0] m [0:1][0:2];
  always @* begin
    y = 0;
    for (int r = 0; r < 2; r++) for (int c = 0; c < 3; c++) m[r][c] = d[9*r + 3*c +: 3];
    for (int r = 0; r < 2; r++) for (int c = 0; c < 3; c++) y = y + m[r][c] * (3*r + c + 1);
  end
endmodule

// 7.4.5: Neither dimension need start at 0, or ascend.
// = 0000000d 00000009 00000009 00000000 0000000b 0000002a 00000024 0000000d
module rows_with_offsets (input clk, input [17:0] d, output logic [31:0] y);
  reg [5:0] m [1:2][3:2];
  always @(posedge clk) begin
    m[1][2] <= d[5:0]; m[1][3] <= d[11:6]; m[2][2] <= d[17:12]; m[2][3] <= 9;
  end
  assign y = m[1 + d[1]][2 + d[0]];
endmodule

// 11.5.2: A slice of a word in two dimensions.
// = 00000006 00000004 00000004 00000000 00000005 00000005 00000002 00000006
module row_word_slice (input clk, input [17:0] d, output logic [31:0] y);
  reg [5:0] m [0:1][0:1];
  always @* {m[1][1], m[1][0], m[0][1], m[0][0]} = {6'd9, d};
  assign y = m[d[1]][d[0]][3:1];
endmodule

// 7.4.6: Each index of two has its own width.
// = 00000009 00000028 0000003f 00000000 0000001b 00000002 00000009 00000006
module row_index_wraps (input clk, input [17:0] d, output logic [31:0] y);
  reg [5:0] m [0:1][0:1];
  always @* {m[1][1], m[1][0], m[0][1], m[0][0]} = {6'd9, d};
  assign y = m[~d[1]][d[0] + d[2]];
endmodule

// 7.4.6: A column past the end is x, and not a word of the next row.
// = 00000002 0000000x 0000000x 00000001 00000002 00000003 00000001 00000003
module row_overrun (input clk, input [17:0] d, output logic [31:0] y);
  reg [3:0] m [0:1][0:2];
  always @* {m[0][0], m[0][1], m[0][2], m[1][0], m[1][1], m[1][2]} = {12'h123, d[11:0]};
  assign y = m[0][d[1:0]];
endmodule

// 7.4.6: A write to a column past the end is lost.
// = 00000000 00000000 00000000 00000000 00000000 00000a80 00000000 00000340
module row_overrun_write (input clk, input [17:0] d, output logic [31:0] y);
  reg [5:0] m [0:1][0:2];
  always @(posedge clk) begin m[0][2] <= 0; m[1][0] <= 0; m[0][d[1:0]] <= d[17:12]; end
  assign y = {m[0][2], m[1][0]};
endmodule

// 7.4.5: Unpacked dimensions are indexed before packed ones.
// = 00000003 00000005 0000000f 00000000 00000002 0000000c 00000004 00000009
module array_of_packed (input clk, input [17:0] d, output logic [31:0] y);
  logic [1:0][3:0] m [0:1];
  always @(posedge clk) begin m[0] <= d[7:0]; m[1] <= d[15:8]; end
  assign y = m[d[0]][d[1]];
endmodule

// 7.4.2: An array of single bits.
// = 00000001 00000000 00000001 00000000 00000000 00000001 00000000 00000000
module array_of_bits (input clk, input [17:0] d, output logic [31:0] y);
  reg m [0:3];
  always @(posedge clk) begin m[0] <= d[4]; m[1] <= d[5]; m[2] <= d[6]; m[3] <= d[7]; end
  assign y = m[d[1:0]];
endmodule

// 6.18: A named array type.
// = 0000000d 00000028 0000003f 00000000 0000000b 00000002 00000024 0000001e
module array_typedef (input clk, input [17:0] d, output logic [31:0] y);
  typedef logic [5:0] pair_t [0:1];
  pair_t m;
  always @(posedge clk) begin m[0] <= d[5:0]; m[1] <= d[11:6]; end
  assign y = m[d[0]];
endmodule

// 7.6: Arrays are assigned from left to left, whatever their ranges.
// = 00000371 00000a3b 00000fff 00000000 000002c5 000005c2 00000824 0000019e
module array_copy (input clk, input [17:0] d, output logic [31:0] y);
  logic [5:0] up [0:1], down [1:0];
  always @* begin up[0] = d[5:0]; up[1] = d[11:6]; down = up; y = {down[0], down[1]}; end
endmodule

// 7.4.6: A slice of an unpacked array.
// = 0000036e 00000a15 00000fff 00000000 000002db 000005ea 00000820 0000018d
module array_slice (input clk, input [17:0] d, output logic [31:0] y);
  logic [5:0] m [0:2], part [0:1];
  always @* begin {m[2], m[1], m[0]} = d; part = m[1:2]; y = {part[0], part[1]}; end
endmodule

// 7.4.3: Arrays may be compared whole.
// = 00000000 00000000 00000001 00000001 00000000 00000000 00000001 00000000
module array_equality (input clk, input [17:0] d, output logic [31:0] y);
  logic [5:0] p [0:1], q [0:1];
  always @* begin p[0] = 1; q[0] = 1; p[1] = d[11:6]; q[1] = d[17:12]; y = p == q; end
endmodule

// 23.3.3.5: An array port is joined from left to left.
// = 00000371 00000a3b 00000fff 00000000 000002c5 000005c2 00000824 0000019e
module array_port_join (input logic [5:0] m [1:0], output [31:0] q); assign q = {m[0], m[1]}; endmodule
module array_port (input clk, input [17:0] d, output logic [31:0] y);
  logic [5:0] m [0:1];
  assign m[0] = d[5:0], m[1] = d[11:6];
  array_port_join u (m, y);
endmodule

// 10.9.1: A pattern's first item goes to the left index.
// = 0000002e 0000003b 0000003f 00000009 0000001b 00000017 00000009 00000006
module pattern_by_position (input clk, input [17:0] d, output logic [31:0] y);
  logic [5:0] m [3:0];
  always @* m = '{d[5:0], d[11:6], d[17:12], 9};
  assign y = m[d[1:0]];
endmodule

// 10.9.1: `default` gives every other word its value.
// = 00000007 00000007 00000007 00000007 00000007 00000002 00000007 0000001e
module pattern_default (input clk, input [17:0] d, output logic [31:0] y);
  logic [5:0] m [0:3];
  always @* m = '{2: d[5:0], default: 7};
  assign y = m[d[1:0]];
endmodule

// 10.9.1: Each item of a pattern is cut or widened to its word.
// = 003e7101 00633b01 007eff01 00000001 0010c501 0019c201 00442401 00249e01
module pattern_packed (input clk, input [17:0] d, output logic [31:0] y);
  logic [2:0][7:0] v;
  always @* v = '{d[5:0] + d[11:6], d[7:0], 1};
  assign y = v;
endmodule

// 10.4.2: Words move up one place an edge, in whatever order the loop goes.
// = 000000xx 000000xx 00000071 0000003b 000000ff 00000000 000000c5 000000c2
module shift_register_array (input clk, input [17:0] d, output logic [31:0] y);
  reg [7:0] m [0:2]; integer j;
  always @(posedge clk) begin m[0] <= d[7:0]; for (j = 1; j < 3; j = j + 1) m[j] <= m[j-1]; end
  assign y = m[2];
endmodule

// 9.2.1: An initial block may fill a table.
// = 00000002 0000000a 00000032 00000001 0000001a 00000005 00000011 00000025
module rom_from_initial (input clk, input [17:0] d, output logic [31:0] y);
  reg [7:0] m [0:7]; integer j;
  initial for (j = 0; j < 8; j = j + 1) m[j] = j * j + 1;
  assign y = m[d[2:0]];
endmodule

// 9.2.1: An initial block may read the words that it has written.
// = 00000003 0000001b 0000001b 00000001 00000003 00000009 00000001 00000009
module rom_reads_itself (input clk, input [17:0] d, output logic [31:0] y);
  reg [7:0] m [0:3]; integer j;
  initial begin m[0] = 1; for (j = 1; j < 4; j = j + 1) m[j] = 3 * m[j-1]; end
  assign y = m[d[1:0]];
endmodule

// 11.5.2: A slice of a word in an array of nets, whose range does not end at 0.
// = 00000006 00000004 00000007 00000000 00000005 00000001 00000002 00000007
module word_offset_net (input clk, input [17:0] d, output logic [31:0] y);
  wire [6:1] m [0:1];
  assign m[0] = d[5:0], m[1] = d[11:6];
  assign y = m[d[0]][4:2];
endmodule

// 7.4.6: A column past the end of a signed array is x, and the others keep their sign.
// = 0000000d xxxxxxxx xxxxxxxx 00000000 0000000b ffffffea ffffffe4 0000000d
module row_overrun_signed (input clk, input [17:0] d, output logic [31:0] y);
  reg signed [5:0] m [0:1][0:2];
  always @* {m[1][0], m[0][2], m[0][1], m[0][0]} = {6'd9, d};
  assign y = m[0][d[1:0]];
endmodule

// 7.4.6: An index may itself come from an array.
// = 0000000d 0000000x 0000000x 00000000 0000000b 00000009 00000009 00000004
module row_index_from_array (input clk, input [17:0] d, output logic [31:0] y);
  reg [3:0] m [0:1][0:2]; reg [1:0] at [0:1][0:2];
  always @* begin
    {m[1][0], m[0][2], m[0][1], m[0][0]} = d[17:2];
    at[0][0] = d[1:0]; at[0][1] = d[1:0]; at[0][2] = d[1:0];
  end
  wire [1:0] column = d[17] ? 2 : 0;
  assign y = m[0][at[0][column]];
endmodule

// 27.4: A generate loop may name the column before, where there is one.
// = 000000d9 000000f1 0000017b 00000001 00000057 00000087 000000c9 00000063
module rows_of_nets_in_generate (input clk, input [17:0] d, output logic [31:0] y);
  wire [7:0] sum [0:1][0:2];
  for (genvar r = 0; r < 2; r++) for (genvar c = 0; c < 3; c++) begin : each
    if (c == 0) assign sum[r][c] = d[5:0] + r;
    else assign sum[r][c] = sum[r][c-1] + d[6*c +: 6];
  end
  assign y = sum[0][2] + sum[1][2];
endmodule

// 7.4.6: A loop that runs one column too far writes nothing there.
// = 00000c49 00000ec9 00000fc9 00000009 00000149 00000089 00000909 00000789
module row_overrun_in_loop (input clk, input [17:0] d, output logic [31:0] y);
  reg [5:0] m [0:1][0:2];
  always @(posedge clk) begin m[1][0] <= 9; for (int c = 0; c <= 3; c++) m[0][c] <= d[5:0]; end
  assign y = {m[0][2], m[1][0]};
endmodule

// 7.4.6: The index of a ring buffer wraps at its own width.
// = 0000002e 0000003b 0000003f 00000000 0000001b 00000009 00000020 00000009
module ring_index_wraps (input clk, input [17:0] d, output logic [31:0] y);
  reg [5:0] m [0:3];
  always @* {m[3], m[2], m[1], m[0]} = {6'd9, d};
  assign y = m[d[1:0] + 1'b1];
endmodule
