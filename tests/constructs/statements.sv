// 12.5: The first item that matches is taken, and `default` may stand anywhere.
// = 0000000a 0000001e 00000014 00000014 00000014 0000000a 00000014 00000014
module case_first_match (input clk, input [17:0] d, output logic [31:0] y);
  always @* case (d[2:0]) 1, 2: y = 10; default: y = 20; 2, 3: y = 30; endcase
endmodule

// 12.5: The case expression is as wide as the widest item.
// = 00000003 00000003 00000003 00000002 00000003 00000003 00000003 00000003
module case_widens (input clk, input [17:0] d, output logic [31:0] y);
  always @* case (d[1:0] + d[3:2]) 3'd4: y = 1; 3'd0: y = 2; default: y = 3; endcase
endmodule

// 12.5: A case is signed if all of its expressions are.
// = 00000003 00000004 00000001 00000004 00000004 00000004 00000004 00000002
module case_signed (input clk, input [17:0] d, output logic [31:0] y);
  always @* case ($signed(d[2:0])) -1: y = 1; -2: y = 2; 1: y = 3; default: y = 4; endcase
endmodule

// 12.5: One unsigned item makes the whole case unsigned.
// = 00000003 00000003 00000002 00000003 00000003 00000003 00000003 00000003
module case_mixed_signs (input clk, input [17:0] d, output logic [31:0] y);
  always @* case ($signed(d[2:0])) -4'sd1: y = 1; 4'd7: y = 2; default: y = 3; endcase
endmodule

// 12.5.2: Items may be variables, and the first that is true wins.
// = 00000000 00000000 00000000 00000009 00000000 00000001 00000002 00000001
module case_of_true (input clk, input [17:0] d, output logic [31:0] y);
  always @* case (1'b1) d[0]: y = 0; d[1]: y = 1; d[2]: y = 2; default: y = 9; endcase
endmodule

// 12.5.1: ? in a casez item matches anything.
// = 00000001 00000002 00000003 00000000 00000003 00000002 00000003 00000003
module casez_wildcards (input clk, input [17:0] d, output logic [31:0] y);
  always @* casez (d[2:0]) 3'b1??: y = 3; 3'b?1?: y = 2; 3'b??1: y = 1; default: y = 0; endcase
endmodule

// 5.7.1: A ? at the top of a literal fills its size, and no more.
// = 00000001 00000002 00000002 00000002 00000001 00000002 00000002 00000002
module casez_short_item (input clk, input [17:0] d, output logic [31:0] y);
  always @* casez (d[3:0]) 3'b?1: y = 1; default: y = 2; endcase
endmodule

// 12.5.1: A wildcard may come from a parameter.
// = 00000001 00000001 00000002 00000002 00000002 00000002 00000002 00000002
module casez_parameter_item (input clk, input [17:0] d, output logic [31:0] y);
  localparam [2:0] ODD_LOW = 3'b0?1;
  always @* casez (d[2:0]) ODD_LOW: y = 1; default: y = 2; endcase
endmodule

// 12.5.1: x in a casex item matches anything.
// = 00000002 00000002 00000002 00000003 00000002 00000003 00000001 00000001
module casex_wildcards (input clk, input [17:0] d, output logic [31:0] y);
  always @* casex (d[2:0]) 3'b1x0: y = 1; 3'bxx1: y = 2; default: y = 3; endcase
endmodule

// 12.5: In a plain case, an item with an x or a ? matches no known value.
// = 00000003 00000003 00000003 00000003 00000002 00000003 00000003 00000003
module case_x_item (input clk, input [17:0] d, output logic [31:0] y);
  always @* case (d[2:0]) 3'b1x0, 3'b0?1: y = 1; 3'b101: y = 2; default: y = 3; endcase
endmodule

// 12.5.4: `case inside` takes ranges and wildcards.
// = 00000001 00000003 00000002 00000003 00000002 00000001 00000003 00000003
module case_inside (input clk, input [17:0] d, output logic [31:0] y);
  always @* case (d[2:0]) inside [1:2]: y = 1; 3'b1?1: y = 2; default: y = 3; endcase
endmodule

// 12.5.3: `unique` changes no value.
// = 0000000d 00000009 00000009 00000000 0000000b 0000002a 00000024 0000000d
module unique_case (input clk, input [17:0] d, output logic [31:0] y);
  always_comb unique case (d[1:0]) 0: y = d[5:0]; 1: y = d[11:6]; 2: y = d[17:12]; 3: y = 9; endcase
endmodule

// 12.5.3: A unique0 case in which nothing matches does nothing.
// = 00000002 00000007 00000007 00000001 00000002 00000007 00000001 00000007
module unique0_case (input clk, input [17:0] d, output logic [31:0] y);
  always @* begin y = 7; unique0 case (d[1:0]) 0: y = 1; 1: y = 2; endcase end
endmodule

// 12.5.3: In a priority case the first match wins.
// = 00000001 00000001 00000001 00000003 00000001 00000002 00000003 00000002
module priority_case (input clk, input [17:0] d, output logic [31:0] y);
  always @* priority casez (d[1:0]) 2'b?1: y = 1; 2'b1?: y = 2; default: y = 3; endcase
endmodule

// 12.4.2: `priority if` changes no value.
// = 00000001 00000001 00000001 00000003 00000001 00000002 00000003 00000002
module priority_if (input clk, input [17:0] d, output logic [31:0] y);
  always @* priority if (d[0]) y = 1; else if (d[1]) y = 2; else y = 3;
endmodule

// 12.4: An else belongs to the nearest if.
// = 00000002 00000001 00000001 00000000 00000002 00000000 00000000 00000000
module dangling_else (input clk, input [17:0] d, output logic [31:0] y);
  always @* begin y = 0; if (d[0]) if (d[1]) y = 1; else y = 2; end
endmodule

// 12.4: A condition is true if any of its own bits is 1.
// = 00000003 00000003 00000002 00000001 00000003 00000003 00000001 00000003
module if_of_vector (input clk, input [17:0] d, output logic [31:0] y);
  always @* begin y = 0; if (d[11:6] + d[17:12]) y[1] = 1; if (~d[5:0]) y[0] = 1; end
endmodule

// 12.7.1: A loop may add up.
// = 0000000a 0000000a 00000012 00000000 00000009 00000008 00000004 00000009
module loop_counts (input clk, input [17:0] d, output logic [31:0] y);
  always @* begin y = 0; for (int j = 0; j < 18; j++) y = y + d[j]; end
endmodule

// 12.7.1: A loop may count down to 0, as an integer is signed.
// = 00000000 00000000 00000000 0000001f 00000000 00000001 00000002 00000001
module loop_downwards (input clk, input [17:0] d, output logic [31:0] y);
  integer j;
  always @* begin y = 31; for (j = 17; j >= 0; j = j - 1) if (d[j]) y = j; end
endmodule

// 12.7.1: The variable keeps its last value after the loop.
// = 00000017 00000018 00000019 00000014 00000017 00000015 00000014 00000017
module loop_variable_after (input clk, input [17:0] d, output logic [31:0] y);
  integer j;
  always @* begin y = 0; for (j = 0; j < 18; j = j + 4) y = y + d[j]; y = y + j; end
endmodule

// 12.7.1: A narrow variable wraps, and is unsigned.
// = 0000000a 00000003 0000000f 00000000 0000000e 0000000d 00000000 00000005
module loop_variable_wraps (input clk, input [17:0] d, output logic [31:0] y);
  reg [2:0] j;
  always @* begin y = 0; for (j = 6; j != 2; j = j + 1) y = {y[30:0], d[j]}; end
endmodule

// 12.7.1: A narrow variable keeps its width and has no sign.
// = 000031b1 000031bb 000031bf 00000180 00003185 00002182 000031a4 0000319e
module loop_variable_width (input clk, input [17:0] d, output logic [31:0] y);
  reg [1:0] j; reg [5:0] all; reg [3:0] count;
  always @* begin
    all = 0; count = 0;
    for (j = 0; j < 3; j = j + 1) begin all = {all, j}; count = count + ($signed(d[5:0]) > j); end
    y = {count, all, d[5:0]};
  end
endmodule

// 12.7.1: A loop ends early if its body sets the variable past the limit.
// = 00000000 00000000 00000000 00000000 00000000 00000001 00000002 00000001
module loop_exit (input clk, input [17:0] d, output logic [31:0] y);
  integer j;
  always @* begin y = 0; for (j = 0; j < 18; j = j + 1) if (d[j]) begin y = j; j = 18; end end
endmodule

// 12.7.1: A loop's body may step the variable too.
// = 00000005 00000005 00000009 00000000 00000005 00000003 00000001 00000005
module loop_skip (input clk, input [17:0] d, output logic [31:0] y);
  integer j;
  always @* begin y = 0; for (j = 0; j < 18; j = j + 1) begin y = y + d[j]; j = j + 1; end end
endmodule

// 12.7.1: A task may set the variable of the loop that calls it.
// = 00000000 00000000 00000000 00000000 00000000 00000001 00000002 00000001
module loop_exit_by_task (input clk, input [17:0] d, output logic [31:0] y);
  integer j;
  task leave; j = 18; endtask
  always @(d) begin y = 0; for (j = 0; j < 18; j = j + 1) if (d[j]) begin y = j; leave; end end
endmodule

// 12.7.1: A loop's condition may read a flag that its body sets.
// = 00000000 00000000 00000000 00000000 00000000 00000001 00000002 00000001
module loop_exit_by_flag (input clk, input [17:0] d, output logic [31:0] y);
  integer j; reg found;
  always @* begin
    y = 0; found = 0;
    for (j = 0; j < 18 && !found; j = j + 1) if (d[j]) begin y = j; found = 1; end
  end
endmodule

// 12.7.1: A loop's limit may be a variable.
// = 00000000 00000003 00000015 00000000 0000000a 00000001 00000006 0000000f
module loop_variable_limit (input clk, input [17:0] d, output logic [31:0] y);
  always @* begin y = 0; for (int j = 0; j < d[2:0]; j++) y = y + j; end
endmodule

// 12.7.1: A loop that is not reached leaves its variable alone.
// = 00000004 00000004 00000004 00000009 00000004 00000009 00000009 00000009
module loop_in_branch (input clk, input [17:0] d, output logic [31:0] y);
  integer j; reg [3:0] v;
  always @* begin j = 9; v = 0; if (d[0]) for (j = 0; j < 4; j = j + 1) v[j] = 1; y = j; end
endmodule

// 12.8: `break` leaves the loop.
// = 00000000 00000000 00000000 0000001f 00000000 00000001 00000002 00000001
module loop_break (input clk, input [17:0] d, output logic [31:0] y);
  always @* begin y = 31; for (int j = 0; j < 18; j++) if (d[j]) begin y = j; break; end end
endmodule

// 12.8: `continue` goes on to the next pass.
// = 00000008 00000008 00000000 00000012 00000009 0000000a 0000000e 00000009
module loop_continue (input clk, input [17:0] d, output logic [31:0] y);
  always @* begin y = 0; for (int j = 0; j < 18; j++) begin if (d[j]) continue; y++; end end
endmodule

// 9.6.2: `disable` leaves a named block.
// = 00000000 00000000 00000000 0000001f 00000000 00000001 00000002 00000001
module loop_disable (input clk, input [17:0] d, output logic [31:0] y);
  integer j;
  always @* begin : search
    y = 31;
    for (j = 0; j < 18; j = j + 1) if (d[j]) begin y = j; disable search; end
  end
endmodule

// 12.7.4: A while loop.
// = 00000003 00000005 00000006 00000000 00000002 00000001 00000002 00000004
module loop_while (input clk, input [17:0] d, output logic [31:0] y);
  integer j;
  always @* begin y = 0; j = 0; while (j < 6) begin y = y + d[j]; j = j + 1; end end
endmodule

// 12.7.5: A do loop runs once before its test.
// = 00000032 0000003c 00000040 00000001 00000006 00000003 00000025 0000001f
module loop_do_while (input clk, input [17:0] d, output logic [31:0] y);
  integer j;
  always @* begin y = d[5:0]; j = 5; do begin y = y + 1; j = j + 1; end while (j < 3); end
endmodule

// 12.7.2: `repeat` runs a fixed number of times.
// = 0000052b 00000639 000006a5 00000000 00000087 00000036 000003cc 0000032a
module loop_repeat (input clk, input [17:0] d, output logic [31:0] y);
  always @* begin y = d[5:0]; repeat (3) y = y * 3; end
endmodule

// 12.7.3: `foreach` goes from the left index to the right.
// = 0002e371 00015a3b 0003ffff 00000000 0001b2c5 0002a5c2 00020824 0000d19e
module loop_foreach (input clk, input [17:0] d, output logic [31:0] y);
  logic [5:0] m [3:1];
  always @* begin {m[3], m[2], m[1]} = d; y = 0; foreach (m[j]) y = {y[25:0], m[j]}; end
endmodule

// 12.7.1: A loop's own variable hides another of its name.
// = 000002e3 00000155 000003f6 00000000 000001b2 000002a1 00000202 000000d4
module loop_shadows (input clk, input [17:0] d, output logic [31:0] y);
  logic [5:0] j;
  always @* begin j = d[17:12]; y = 0; for (int j = 0; j < 6; j++) y = y + d[j]; y = y + j * 16; end
endmodule

// 9.3.4: A block's own variable hides another of its name.
// = 00000c4d 00000ee8 00000fff 00000000 0000014b 00000097 00000920 00000786
module block_shadows (input clk, input [17:0] d, output logic [31:0] y);
  reg [5:0] v;
  always @* begin
    v = d[5:0]; y = 0;
    begin : inner
      reg [5:0] v;
      v = d[11:6]; y[5:0] = v;
    end
    y[11:6] = v;
  end
endmodule

// 12.7.1: A loop's body may step the variable with ++.
// = 00000005 00000005 00000009 00000000 00000005 00000003 00000001 00000005
module loop_skip_by_increment (input clk, input [17:0] d, output logic [31:0] y);
  always @* begin y = 0; for (int j = 0; j < 18; j++) begin y = y + d[j]; j++; end end
endmodule

// 12.7.1: An inner loop that uses the same variable ends the outer one.
// = 00000003 00000005 00000006 00000000 00000002 00000001 00000002 00000004
module loop_shares_variable (input clk, input [17:0] d, output logic [31:0] y);
  integer j;
  always @* begin y = 0; for (j = 0; j < 3; j = j + 1) for (j = 0; j < 6; j = j + 1) y = y + d[j]; end
endmodule

// 12.7.1: A narrow variable that never wraps counts as an integer does.
// = 00023b1d 0003716a 0003ffff 00000000 00028d36 00010e95 00009041 0001e62c
module loop_narrow_variable (input clk, input [17:0] d, output logic [31:0] y);
  reg [4:0] j;
  always @* begin y = 0; for (j = 0; j < 18; j = j + 1) y[j] = d[17 - j]; end
endmodule
