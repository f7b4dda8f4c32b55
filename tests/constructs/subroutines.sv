// 13.4.1: Arguments and results are cut to their types.
// = 00000005 00000037 0000000b 00000000 00000019 0000000a 00000014 00000006
module function_cuts (input clk, input [17:0] d, output logic [31:0] y);
  function [5:0] times5(input [3:0] v); times5 = v * 5; endfunction
  assign y = times5(d);
endmodule

// 10.8: An argument is the context of what is passed.
// = 00003ece 000063c4 00007ec0 000000ff 000010fa 000019fd 000044db 000024e1
module function_argument_is_context (input clk, input [17:0] d, output logic [31:0] y);
  function [7:0] same(input [7:0] v); same = v; endfunction
  assign y = {same(d[5:0] + d[11:6]), same(~d[5:0])};
endmodule

// 13.4.1: A signed result is extended by its sign.
// = fffffff1 fffffffb ffffffff 00000000 00000005 00000002 ffffffe4 0000001e
module function_signed_result (input clk, input [17:0] d, output logic [31:0] y);
  function signed [5:0] level(input [5:0] v); level = v; endfunction
  assign y = level(d[5:0]);
endmodule

// 13.5.1: What is passed is extended by its own sign, not by the argument's.
// = 0000f131 0000fb3b 0000ff3f 00000000 00000505 00000202 0000e424 00001e1e
module function_signed_argument (input clk, input [17:0] d, output logic [31:0] y);
  function [7:0] plain(input [7:0] v); plain = v; endfunction
  function [7:0] level(input signed [7:0] v); level = v; endfunction
  assign y = {plain($signed(d[5:0])), level(d[5:0])};
endmodule

// 13.4.1: An integer function and its integer argument are signed.
// = 00000001 00000001 00000001 00000001 00000001 00000001 00000001 00000001
module function_integer (input clk, input [17:0] d, output logic [31:0] y);
  function integer size(input integer v); size = v < 0 ? -v : v; endfunction
  assign y = size(d[5:0] - d[11:6]) - 40 < 0;
endmodule

// 13.3: An argument with only a name has the type of the one before it.
// = fffffffe ffffffe3 fffffffe 00000000 00000010 00000019 ffffffc4 00000024
module function_inherits_type (input clk, input [17:0] d, output logic [31:0] y);
  function [31:0] add(input signed [5:0] p, q); add = p + q; endfunction
  assign y = add(d[5:0], d[11:6]);
endmodule

// 13.4.1: Arguments and results may have any range.
// = 00000008 0000000c 0000000c 00000000 00000008 00000000 00000004 00000000
module function_odd_ranges (input clk, input [17:0] d, output logic [31:0] y);
  function [1:4] ends(input [6:1] p, input [0:5] q);
    begin ends = 0; ends[1] = p[1]; ends[2] = q[0]; end
  endfunction
  assign y = ends(d[5:0], d[11:6]);
endmodule

// 13.4.1: `return` leaves the function at once.
// = 00000000 00000000 00000000 0000001f 00000000 00000001 00000002 00000001
module function_return (input clk, input [17:0] d, output logic [31:0] y);
  function automatic [4:0] lowest(input [17:0] v);
    for (int j = 0; j < 18; j++) if (v[j]) return j;
    return 31;
  endfunction
  assign y = lowest(d);
endmodule

// 13.5.1: A function changes only its own copy of an input.
// = 00000cb1 00000f3b 0000003f 00000040 00000185 000000c2 00000964 000007de
module function_changes_input (input clk, input [17:0] d, output logic [31:0] y);
  function [5:0] after(input [5:0] v); begin v = v + 1; after = v; end endfunction
  reg [5:0] p, q;
  always @* begin p = d[5:0]; q = after(p); y = {q, p}; end
endmodule

// 13.4: Each call has its own result.
// = 000002ee 000009d8 00001040 00000002 0000004e 0000004b 000004ea 000000f8
module function_twice (input clk, input [17:0] d, output logic [31:0] y);
  function [7:0] after(input [7:0] v); after = v + 1; endfunction
  assign y = after(d[5:0]) * after(after(d[11:6]));
endmodule

// 13.4: A function sees what the block that calls it has just written.
// = 0000003e 00000063 0000007e 00000000 00000010 00000019 00000044 00000024
module function_reads_module (input clk, input [17:0] d, output logic [31:0] y);
  reg [5:0] base;
  function [6:0] above(input [5:0] v); above = base + v; endfunction
  always @(posedge clk) begin base = d[5:0]; y <= above(d[11:6]); end
endmodule

// 13.4: A function may write a variable of the module.
// = 00000c72 00000efc 00000fc0 00000001 00000146 00000083 00000925 0000079f
module function_writes_module (input clk, input [17:0] d, output logic [31:0] y);
  reg [5:0] seen, v;
  function [5:0] after(input [5:0] p); begin seen = p; after = p + 1; end endfunction
  always @(posedge clk) begin seen = 0; v = after(d[5:0]); y <= {seen, v}; end
endmodule

// 11.4.11: A call in the branch of ?: that is not taken does not happen.
// = 00000c72 00000efc 00000fc0 00000009 00000146 00000009 00000009 00000009
module function_in_untaken_branch (input clk, input [17:0] d, output logic [31:0] y);
  reg [5:0] seen, v;
  function [5:0] after(input [5:0] p); begin seen = p; after = p + 1; end endfunction
  always @(posedge clk) begin seen = 0; v = d[0] ? after(d[5:0]) : 6'd9; y <= {seen, v}; end
endmodule

// 13.4: A function may have an output.
// = 0000003e 00000063 0000007e 00000000 00000010 00000019 00000044 00000024
module function_output (input clk, input [17:0] d, output logic [31:0] y);
  function automatic [5:0] add(input [5:0] p, q, output carry); {carry, add} = p + q; endfunction
  logic carry; logic [5:0] sum;
  always @* begin sum = add(d[5:0], d[11:6], carry); y = {carry, sum}; end
endmodule

// 13.4.1: A void function is called as a statement.
// = 00000062 00000076 0000007e 00000000 0000000a 00000004 00000048 0000003c
module function_void (input clk, input [17:0] d, output logic [31:0] y);
  function automatic void double(input [5:0] p, output [31:0] q); q = 2 * p; endfunction
  always @* double(d[5:0], y);
endmodule

// 13.5.3: An argument that is left out has its default.
// = 00000034 0000003e 00000042 00000003 00000008 00000005 00000027 00000021
module function_default_argument (input clk, input [17:0] d, output logic [31:0] y);
  function automatic [7:0] add(input [5:0] p, input [5:0] q = 3); add = p + q; endfunction
  assign y = add(d[5:0]);
endmodule

// 13.5.4: Arguments may be passed by name.
// = 000000dc 000000ed 00000000 00000000 00000006 00000015 000000fc 000000e8
module function_named_arguments (input clk, input [17:0] d, output logic [31:0] y);
  function automatic [7:0] less(input [5:0] p, input [5:0] q); less = p - q; endfunction
  assign y = less(.q(d[5:0]), .p(d[11:6]));
endmodule

// 13.4.2: An automatic function may call itself.
// = 000000a9 000000b3 000000b7 00000078 0000007d 0000007a 0000009c 00000096
module function_recursive (input clk, input [17:0] d, output logic [31:0] y);
  function automatic integer factorial(input integer v);
    factorial = v < 2 ? 1 : v * factorial(v - 1);
  endfunction
  localparam P = factorial(5);
  assign y = P + d[5:0];
endmodule

// 13.4.2: A static function's variable keeps its value between calls.
// = 000000b8 00000056 000000ff 000000ff 0000006c 0000006c 0000006c 0000006c
module function_static_variable (input clk, input [17:0] d, output logic [31:0] y);
  function [7:0] held(input take, input [7:0] v);
    reg [7:0] kept;
    begin if (take) kept = v; held = kept; end
  endfunction
  always @(posedge clk) y <= held(d[0], d[17:10]);
endmodule

// 13.4.2: So does its result.
// = 000000b8 00000056 000000ff 000000ff 0000006c 0000006c 0000006c 0000006c
module function_static_result (input clk, input [17:0] d, output logic [31:0] y);
  function [7:0] held(input take, input [7:0] v); if (take) held = v; endfunction
  always @(posedge clk) y <= held(d[0], d[17:10]);
endmodule

// 6.21: An automatic variable is initialised at each call.
// = 00000036 00000040 00000044 00000005 0000000a 00000007 00000029 00000023
module function_automatic_initialiser (input clk, input [17:0] d, output logic [31:0] y);
  function automatic [7:0] add(input [5:0] v);
    logic [7:0] sum = 5;
    sum = sum + v; add = sum;
  endfunction
  always @(posedge clk) y <= add(d[5:0]);
endmodule

// 13.4: A function may have an array.
// = 0000000d 00000028 0000003f 00000000 0000000b 00000002 00000024 0000001e
module function_local_array (input clk, input [17:0] d, output logic [31:0] y);
  function automatic [5:0] choose(input [11:0] v, input at);
    reg [5:0] m [0:1];
    begin m[0] = v[5:0]; m[1] = v[11:6]; choose = m[at]; end
  endfunction
  assign y = choose(d[11:0], d[0]);
endmodule

// 12.7.1: A function's loop ends early if its body sets the variable.
// = 00000000 00000000 00000000 00000000 00000000 00000001 00000002 00000001
module function_loop_exit (input clk, input [17:0] d, output logic [31:0] y);
  function [4:0] lowest(input [17:0] v);
    integer j;
    begin lowest = 0; for (j = 0; j < 18; j = j + 1) if (v[j]) begin lowest = j; j = 18; end end
  endfunction
  assign y = lowest(d);
endmodule

// 13.3: A task's outputs are copied out when it ends.
// = 00000c4d 00000ee8 00000fff 00000000 0000014b 00000097 00000920 00000786
module task_outputs (input clk, input [17:0] d, output logic [31:0] y);
  task swap(input [5:0] p, q, output [5:0] r, s); begin r = q; s = p; end endtask
  reg [5:0] high, low;
  always @* begin {high, low} = d[11:0]; swap(high, low, high, low); y = {high, low}; end
endmodule

// 13.5.1: A signed output is extended by its sign.
// = fffffff1 fffffffb ffffffff 00000000 00000005 00000002 ffffffe4 0000001e
module task_signed_output (input clk, input [17:0] d, output logic [31:0] y);
  task level(input [5:0] p, output signed [5:0] q); q = p; endtask
  always @* level(d[5:0], y);
endmodule

// 13.3: An inout is copied in and out.
// = 00011c8e 0002a5c4 00000000 00000000 00024d3a 0002a5c2 00020824 0000d19e
module task_inout (input clk, input [17:0] d, output logic [31:0] y);
  task automatic flip(inout logic [17:0] v); v = ~v; endtask
  logic [17:0] w;
  always_comb begin w = d; if (d[0]) flip(w); end
  assign y = w;
endmodule

// 13.3: The same with no condition.
// = 0002e371 00015a3b 0003ffff 00000000 0001b2c5 0002a5c2 00020824 0000d19e
module task_inout_step (input clk, input [17:0] d, output logic [31:0] y);
  task automatic step(inout logic [17:0] v); v = v + 1; endtask
  logic [17:0] w;
  always_comb begin w = d - 1; step(w); end
  assign y = w;
endmodule

// 13.3: The same with the arguments declared in the body.
// = 00000032 0000003c 00000040 00000001 00000006 00000003 00000025 0000001f
module task_inout_old_style (input clk, input [17:0] d, output logic [31:0] y);
  task step; inout [7:0] v; v = v + 1; endtask
  reg [7:0] w;
  always @(posedge clk) begin w = d[5:0]; step(w); y <= w; end
endmodule

// 13.5.2: A ref argument is the caller's variable.
// = 00000032 0000003c 00000040 00000001 00000006 00000003 00000025 0000001f
module task_reference (input clk, input [17:0] d, output logic [31:0] y);
  task automatic step(ref logic [7:0] v); v = v + 1; endtask
  logic [7:0] w;
  always @(posedge clk) begin w = d[5:0]; step(w); y <= w; end
endmodule

// 13.3: A task may make a non-blocking write to the module's register.
// = 000000xx 00000071 0000003b 000000ff 00000000 000000c5 000000c2 00000024
module task_non_blocking (input clk, input [17:0] d, output logic [31:0] y);
  reg [7:0] held;
  task take(input [7:0] v); held <= v; endtask
  always @(posedge clk) begin take(d[7:0]); y <= held; end
endmodule

// 13.3.1: A static task's variable is shared by its calls.
// = 00000031 0000003b 0000003f 00000000 00000005 00000002 00000024 0000001e
module task_static_variable (input clk, input [17:0] d, output logic [31:0] y);
  task hold(input take, input [5:0] v, output [5:0] q);
    reg [5:0] kept;
    begin if (take) kept = v; q = kept; end
  endtask
  reg [5:0] first, second;
  always @(posedge clk) begin hold(1, d[5:0], first); hold(0, d[11:6], second); y <= second; end
endmodule

// 13.3: `return` leaves a task, and its outputs are still copied.
// = 00000001 00000001 00000001 00000002 00000001 00000002 00000002 00000002
module task_return (input clk, input [17:0] d, output logic [31:0] y);
  task automatic pick(input early, output [31:0] q); q = 1; if (early) return; q = 2; endtask
  always @* pick(d[0], y);
endmodule

// 13.4: A function's inout is copied back too.
// = 00003231 00003c3b 0000403f 00000100 00000605 00000302 00002524 00001f1e
module function_inout (input clk, input [17:0] d, output logic [31:0] y);
  function automatic [7:0] step(inout [7:0] v); begin step = v; v = v + 1; end endfunction
  reg [7:0] w, old;
  always @(posedge clk) begin w = d[5:0]; old = step(w); y <= {w, old}; end
endmodule

// 11.4.7: The right operand of && is not evaluated if the left is false.
// = 00000031 0000003b 0000003f 00000000 00000005 00000000 00000000 00000000
module function_after_and (input clk, input [17:0] d, output logic [31:0] y);
  reg [5:0] seen; reg both;
  function note(input [5:0] p); begin seen = p; note = 1; end endfunction
  always @(posedge clk) begin seen = 0; both = d[0] && note(d[5:0]); y <= seen; end
endmodule

// 13.3: A task's input is a copy, which a write to the caller's variable leaves alone.
// = 00000031 0000003b 0000003f 00000000 00000005 00000002 00000024 0000001e
module task_writes_between (input clk, input [17:0] d, output logic [31:0] y);
  reg [5:0] v, q;
  task clear(input [5:0] p); begin v = 0; q = p; end endtask
  always @(posedge clk) begin v = d[5:0]; clear(v); y <= q; end
endmodule
