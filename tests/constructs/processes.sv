// 10.4.2: A non-blocking write is not seen at the same edge.
// = xxxxxxxx 0002e371 00015a3b 0003ffff 00000000 0001b2c5 0002a5c2 00020824
module non_blocking_pipeline (input clk, input [17:0] d, output logic [31:0] y);
  reg [31:0] first;
  always @(posedge clk) begin first <= d; y <= first; end
endmodule

// 10.4.1: A blocking write is seen by the next statement.
// = 0000313e 00003b63 00003f7e 00000000 00000510 00000219 00002444 00001e24
module blocking_in_order (input clk, input [17:0] d, output logic [31:0] y);
  reg [7:0] v, before_sum;
  always @(posedge clk) begin v = d[5:0]; before_sum = v; v = v + d[11:6]; y <= {before_sum, v}; end
endmodule

// 10.4.1: A variable that is read before its blocking write is a register.
// = xxxxxxxx 0002e371 00015a3b 0003ffff 00000000 0001b2c5 0002a5c2 00020824
module blocking_read_first (input clk, input [17:0] d, output logic [31:0] y);
  reg [31:0] v;
  always @(posedge clk) begin y <= v; v = d; end
endmodule

// 10.4.2: Two non-blocking writes swap.
// = 00000201 00000102 00000201 00000102 00000201 00000102 00000201 00000102
module non_blocking_swap (input clk, input [17:0] d, output logic [31:0] y);
  reg [7:0] p = 1, q = 2;
  always @(posedge clk) begin p <= q; q <= p; end
  assign y = {p, q};
endmodule

// 10.4.2: Of two non-blocking writes to a bit, the later wins.
// = 0002e301 00015a0b 0003ff0f 00000000 0001b205 0002a5c2 00020824 0000d19e
module last_write_wins (input clk, input [17:0] d, output logic [31:0] y);
  always @(posedge clk) begin y <= d; if (d[0]) y[7:4] <= 0; end
endmodule

// 10.4.2: The index of a non-blocking write is taken when the statement runs.
// = 00000002 00000008 00000080 00000001 00000020 00000004 00000010 00000040
module non_blocking_index_is_early (input clk, input [17:0] d, output logic [31:0] y);
  reg [2:0] at;
  always @(posedge clk) begin y <= 0; at = d[2:0]; y[at] <= 1; at = at + 1; end
endmodule

// 9.4.2: A register on the falling edge has the operand before this one.
// = 00000000 0002e371 00015a3b 0003ffff 00000000 0001b2c5 0002a5c2 00020824
module falling_edge (input clk, input [17:0] d, output logic [31:0] y);
  reg [31:0] risen = 0, fallen = 0;
  always @(posedge clk) risen <= d;
  always @(negedge clk) fallen <= risen;
  assign y = fallen;
endmodule

// 9.4.2: The edge of a vector is that of its lowest bit.
// = 00000001 00000002 00000003 00000004 00000005 00000006 00000007 00000008
module edge_of_vector (input clk, input [17:0] d, output logic [31:0] y);
  wire [1:0] pair = {d[0], clk}; reg [7:0] count = 0;
  always @(posedge pair) count <= count + 1;
  assign y = count;
endmodule

// 9.4.2.3: `iff` lets only some edges through.
// = 0002e371 00015a3b 0003ffff 0003ffff 0001b2c5 0001b2c5 0001b2c5 0001b2c5
module edge_with_iff (input clk, input [17:0] d, output logic [31:0] y);
  always @(posedge clk iff d[0]) y <= d;
endmodule

// 4.5: A register on a divided clock sees what the first clock has just written.
// = 0002e371 0002e371 0003ffff 0003ffff 0001b2c5 0001b2c5 00020824 00020824
module divided_clock (input clk, input [17:0] d, output logic [31:0] y);
  reg half = 0; reg [17:0] first;
  always @(posedge clk) begin half <= !half; first <= d; end
  always @(posedge half) y <= first;
endmodule

// 9.4.2: A clock may pass through a latch and a gate.
// = 0002e371 00015a3b 0003ffff 0003ffff 0001b2c5 0001b2c5 0001b2c5 0001b2c5
module gated_clock (input clk, input [17:0] d, output logic [31:0] y);
  reg enable;
  always @* if (!clk) enable = d[0];
  wire gated = clk & enable;
  always @(posedge gated) y <= d;
endmodule

// 9.4.2: An asynchronous reset acts with no clock.
// = 00000100 00000000 00000000 00000100 00000201 00000000 00000100 00000000
module async_reset (input clk, input [17:0] d, output logic [31:0] y);
  reg [7:0] count = 0, seen;
  wire reset = d[1];
  always @(posedge clk or posedge reset) if (reset) count <= 0; else count <= count + 1;
  always @(posedge clk) seen <= count;
  assign y = {count, seen};
endmodule

// 9.4.2: A reset may be active low, and set some bits.
// = 0000002e 00000015 0000003f 0000002a 0000001b 0000002a 0000002a 0000002a
module async_reset_low (input clk, input [17:0] d, output logic [31:0] y);
  wire reset_n = d[0];
  always_ff @(posedge clk, negedge reset_n) if (!reset_n) y <= 'h2a; else y <= d[17:12];
endmodule

// 9.4.2: With a set and a reset, the first that is tested wins.
// = 0000002e 00000000 00000000 00000000 000000ff 00000000 000000ff 00000000
module async_set_and_reset (input clk, input [17:0] d, output logic [31:0] y);
  wire clear = d[1], set = d[2];
  always @(posedge clk or posedge clear or posedge set)
    if (clear) y <= 0; else if (set) y <= 255; else y <= d[17:12];
endmodule

// 9.4.2: A register that the reset branch leaves out holds during a reset.
// = 0000002e 0000002e 0000002e 00000000 0000001b 0000001b 00000020 00000020
module register_without_reset (input clk, input [17:0] d, output logic [31:0] y);
  wire reset = d[1]; reg other;
  always @(posedge clk or posedge reset) if (reset) other <= 0; else begin other <= 1; y <= d[17:12]; end
endmodule

// 9.2.2.3: A latch holds while it is closed.
// = 000000b8 00000056 000000ff 000000ff 0000006c 0000006c 0000006c 0000006c
module latch (input clk, input [17:0] d, output logic [31:0] y);
  always_latch if (clk && d[0]) y = d[17:10];
endmodule

// 9.2.2: A latch may be written with <=.
// = 000000b8 00000056 000000ff 000000ff 0000006c 0000006c 0000006c 0000006c
module latch_non_blocking (input clk, input [17:0] d, output logic [31:0] y);
  always @(clk or d) if (clk && d[0]) y <= d[17:10];
endmodule

// 12.5: A case with no matching item holds.
// = 0000002e 0000002e 0000002e 0000002e 0000001b 00000002 00000002 0000001e
module latch_from_case (input clk, input [17:0] d, output logic [31:0] y);
  always @* case ({clk, d[1:0]}) 5: y = d[17:12]; 6: y = d[5:0]; endcase
endmodule

// 5.12: The attribute full_case changes nothing in a simulation.
// = 0000002e 0000002e 0000002e 0000002e 0000001b 00000002 00000002 0000001e
module latch_with_full_case (input clk, input [17:0] d, output logic [31:0] y);
  always @* (* full_case *) case ({clk, d[1:0]}) 5: y = d[17:12]; 6: y = d[5:0]; endcase
endmodule

// 5.12: Nor does parallel_case.
// = 00000001 00000001 00000001 00000004 00000001 00000002 00000004 00000002
module overlap_with_parallel_case (input clk, input [17:0] d, output logic [31:0] y);
  always @* (* parallel_case *) casez (d[1:0]) 2'b?1: y = 1; 2'b1?: y = 2; default: y = 4; endcase
endmodule

// 9.2.2.3: Two latches on opposite levels make a flip-flop.
// = 0002e371 00015a3b 0003ffff 00000000 0001b2c5 0002a5c2 00020824 0000d19e
module two_latches (input clk, input [17:0] d, output logic [31:0] y);
  reg [17:0] master;
  always @* if (!clk) master = d;
  always @* if (clk) y = master;
endmodule

// 9.4.2: A block with a whole list is combinational.
// = 0000003e 00000063 0000007e 00000000 00000010 00000019 00000044 00000024
module whole_sensitivity_list (input clk, input [17:0] d, output logic [31:0] y);
  wire [5:0] p = d[5:0], q = d[11:6];
  always @(p or q) y = p + q;
endmodule

// 9.4.2: A block does not run for a signal that its list leaves out.
// = 0002e371 0002e371 0002e371 00000000 0001b2c5 0002a5c2 0002a5c2 0002a5c2
module short_sensitivity_list (input clk, input [17:0] d, output logic [31:0] y);
  wire listed = d[0];
  always @(listed) y = d;
endmodule

// 9.2.2.2.2: always_comb also waits on what its functions read.
// = 00000032 0000003c 00000040 00000001 00000006 00000003 00000025 0000001f
module comb_sees_into_function (input clk, input [17:0] d, output logic [31:0] y);
  function [7:0] above(input [7:0] v); above = d[5:0] + v; endfunction
  always_comb y = above(1);
endmodule

// 6.8: A register starts with its declared value.
// = 00000095 000000d0 0000010f 0000010f 00000114 00000116 0000013a 00000158
module initial_value (input clk, input [17:0] d, output logic [31:0] y);
  reg [15:0] sum = 100;
  always @(posedge clk) sum <= sum + d[5:0];
  assign y = sum;
endmodule

// 9.2.1: The statements of an initial block run in order.
// = 00000036 00000037 00000038 00000039 0000003a 0000003b 0000003c 0000003d
module initial_block (input clk, input [17:0] d, output logic [31:0] y);
  reg [7:0] count;
  initial begin count = 5; count[7:4] = 3; end
  always @(posedge clk) count <= count + 1;
  assign y = count;
endmodule

// 6.8: A declared value is set before any initial block runs.
// = 00000008 00000009 0000000a 0000000b 0000000c 0000000d 0000000e 0000000f
module initial_block_after_declaration (input clk, input [17:0] d, output logic [31:0] y);
  reg [7:0] count = 3;
  initial count = 7;
  always @(posedge clk) count <= count + 1;
  assign y = count;
endmodule

// 6.8: A register with no initial value is x until it is written.
// = xxxxxxxx xxxxxxxx xxxxxxxx 00000000 00000000 0002a5c2 00020824 0000d19e
module no_initial_value (input clk, input [17:0] d, output logic [31:0] y);
  always @(posedge clk) if (!d[0]) y <= d;
endmodule

// 6.8: A variable's initialiser is no continuous assignment.
// = 00000506 00000507 00000508 00000509 0000050a 0000050b 0000050c 0000050d
module initialiser_runs_once (input clk, input [17:0] d, output logic [31:0] y);
  logic [7:0] count = 5;
  logic [7:0] first = count;
  always @(posedge clk) count <= count + 1;
  assign y = {first, count};
endmodule

// 6.21: A block's static variable is initialised once.
// = 00000004 00000005 00000006 00000007 00000008 00000009 0000000a 0000000b
module static_block_variable (input clk, input [17:0] d, output logic [31:0] y);
  always @(posedge clk) begin : counting
    static logic [7:0] count = 3;
    count = count + 1; y <= count;
  end
endmodule

// 6.21: A block's automatic variable is initialised at each entry.
// = 00000034 0000003e 00000042 00000003 00000008 00000005 00000027 00000021
module automatic_block_variable (input clk, input [17:0] d, output logic [31:0] y);
  always @(posedge clk) begin : adding
    automatic logic [7:0] sum = 3;
    sum = sum + d[5:0]; y <= sum;
  end
endmodule

// 6.21: A block's variable is static unless it says otherwise.
// = 000000b8 00000056 000000ff 000000ff 0000006c 0000006c 0000006c 0000006c
module block_variable_holds (input clk, input [17:0] d, output logic [31:0] y);
  always @(posedge clk) begin : holding
    reg [7:0] kept;
    if (d[0]) kept = d[17:10];
    y <= kept;
  end
endmodule

// 5.7.1: An x that is assigned stays undefined.
// = 00000031 0000003b 0000003f 000000xx 00000005 000000xx 000000xx 000000xx
module assigned_x (input clk, input [17:0] d, output logic [31:0] y);
  assign y = {d[0] ? {2'd0, d[5:0]} : 8'hxx};
endmodule

// 20.2: $finish and $display change no value until they run.
// = 0002e371 00015a3b 0003ffff 00000000 0001b2c5 0002a5c2 00020824 0000d19e
module unreached_finish (input clk, input [17:0] d, output logic [31:0] y);
  always @(posedge clk) begin y <= d; if (d == 18'h12345) begin $display("rare"); $finish; end end
endmodule
