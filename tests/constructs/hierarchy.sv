// 27.4: A generate loop makes one copy a pass.
// = 00023b1d 0003716a 0003ffff 00000000 00028d36 00010e95 00009041 0001e62c
module generate_loop (input clk, input [17:0] d, output logic [31:0] y);
  wire [17:0] v;
  for (genvar g = 0; g < 18; g++) begin : each assign v[g] = d[17-g]; end
  assign y = v;
endmodule

// 27.4: A genvar is a signed integer.
// = 00000007 00000007 00000006 00000004 00000000 00000000 00000007 00000000
module genvar_is_integer (input clk, input [17:0] d, output logic [31:0] y);
  wire [2:0] v;
  for (genvar g = 1; g >= -1; g = g - 1) begin : each assign v[g+1] = $signed(d[5:0]) < g; end
  assign y = v;
endmodule

// 27.4: One pass may name a net of the pass before it.
// = 0000006c 00000078 000000bd 00000000 0000002b 00000043 00000064 00000031
module generate_chain (input clk, input [17:0] d, output logic [31:0] y);
  genvar g;
  for (g = 0; g < 3; g = g + 1) begin : stage
    wire [7:0] sum;
    if (g == 0) assign sum = d[5:0];
    else assign sum = stage[g-1].sum + d[6*g +: 6];
  end
  assign y = stage[2].sum;
endmodule

// 27.5: A generate case keeps one branch.
// = 0000000d 00000028 0000003f 00000000 0000000b 00000017 00000020 00000006
module generate_choice (input clk, input [17:0] d, output logic [31:0] y);
  localparam MODE = 2;
  case (MODE) 1: assign y = d[5:0]; 2, 3: assign y = d[11:6]; default: assign y = 0; endcase
endmodule

// 27.5: A generate block's names hide the module's.
// = 00000c4f 00000eea 00000fc1 00000002 0000014d 00000099 00000922 00000788
module generate_shadows (input clk, input [17:0] d, output logic [31:0] y);
  localparam STEP = 1; wire [5:0] v = d[5:0]; wire [5:0] q;
  if (1) begin : inner
    localparam STEP = 2; wire [5:0] v = d[11:6];
    assign q = v + STEP;
  end
  assign y = {v, q};
endmodule

// 23.3.3.5: An array of instances shares out a wide net, and copies a narrow one.
// = 00011c8e 0002a5c4 00000000 00000000 00024d3a 0002a5c2 00020824 0000d19e
module instance_array_flip (input [5:0] p, input flip, output [5:0] q); assign q = p ^ {6{flip}}; endmodule
module instance_array (input clk, input [17:0] d, output logic [31:0] y);
  wire [17:0] v;
  instance_array_flip u [2:0] (d, d[0], v);
  assign y = v;
endmodule

// 23.3.2: .name and .* connect nets of the same name.
// = 00000024 00000013 00000000 00000000 000000fa 000000eb 00000004 00000018
module ports_by_name_less (input [5:0] p, q, output [7:0] r); assign r = p - q; endmodule
module ports_by_name (input clk, input [17:0] d, output logic [31:0] y);
  wire [5:0] q = d[11:6], p = d[5:0]; wire [7:0] r;
  ports_by_name_less u (.q, .*);
  assign y = r;
endmodule

// 23.3.3: Ports are joined by position, whatever their ranges.
// = 00000003 00000003 00000003 00000000 00000001 00000000 00000002 00000000
module port_ranges_differ_ends (input [0:5] p, input [6:1] q, output [31:0] r);
  assign r = {p[0], q[1]};
endmodule
module port_ranges_differ (input clk, input [17:0] d, output logic [31:0] y);
  port_ranges_differ_ends u (d[5:0], d[5:0], y);
endmodule

// 23.3.3: A narrow port takes the low bits, and a narrow output is extended by zeros.
// = 00000031 0000003b 0000003f 00000000 00000005 00000002 00000024 0000001e
module port_cuts_pass (input [5:0] p, output [5:0] q); assign q = p; endmodule
module port_cuts (input clk, input [17:0] d, output logic [31:0] y);
  wire [11:0] wide;
  port_cuts_pass u (d, wide);
  assign y = wide;
endmodule

// 23.3.3: An input that is left open floats.
// = 00000x31 00000x3b 00000x3f 00000x00 00000x05 00000x02 00000x24 00000x1e
module port_left_open_join (input [3:0] p, input [7:0] q, output [31:0] r); assign r = {~p, q}; endmodule
module port_left_open (input clk, input [17:0] d, output logic [31:0] y);
  port_left_open_join u (.p(), .q({2'd0, d[5:0]}), .r(y));
endmodule

// 23.2.2.4: An input that is left out has its default.
// = 00000034 0000003e 00000042 00000003 00000008 00000005 00000027 00000021
module port_default_add (input [5:0] p, input [5:0] q = 3, output [31:0] r); assign r = p + q; endmodule
module port_default (input clk, input [17:0] d, output logic [31:0] y);
  port_default_add u (.p(d[5:0]), .r(y));
endmodule

// 6.10: A net that is never declared has one bit.
// = 00000001 00000001 00000001 00000000 00000001 00000000 00000000 00000000
module implicit_net (input clk, input [17:0] d, output logic [31:0] y);
  assign undeclared = d[5:0];
  assign y = undeclared;
endmodule

// 23.6: A path reads a net of another module.
// = 0000000e 00000004 00000000 0000003f 0000003a 0000003d 0000001b 00000021
module path_into_instance_inner (input [5:0] p); wire [5:0] inverse = ~p; endmodule
module path_into_instance (input clk, input [17:0] d, output logic [31:0] y);
  path_into_instance_inner u (d[5:0]);
  assign y = u.inverse;
endmodule

// 26.3: A package's parameters and types are reached with ::.
// = ffffffd3 fffffff1 fffffffd 00000000 0000000f 00000006 ffffffac 0000005a
package package_names_pkg; localparam int GAIN = 3; typedef logic signed [5:0] level_t; endpackage
module package_names (input clk, input [17:0] d, output logic [31:0] y);
  package_names_pkg::level_t v;
  assign v = d[5:0];
  assign y = v * package_names_pkg::GAIN;
endmodule

// 26.3: A module's own name hides one that is imported with *.
// = 00000095 000000b3 000000bf 00000002 00000011 00000008 0000006e 0000005c
package package_import_pkg; localparam GAIN = 3, OFFSET = 1; endpackage
module package_import (input clk, input [17:0] d, output logic [31:0] y);
  import package_import_pkg::*;
  localparam OFFSET = 2;
  assign y = d[5:0] * GAIN + OFFSET;
endmodule

// 26.2: A package's function sees the package's names, not the caller's.
// = 00000098 000000b6 000000c2 00000005 00000014 0000000b 00000071 0000005f
package package_function_pkg;
  localparam GAIN = 3;
  function automatic [7:0] scale(input [5:0] v); scale = v * GAIN; endfunction
endpackage
module package_function (input clk, input [17:0] d, output logic [31:0] y);
  localparam GAIN = 5;
  assign y = package_function_pkg::scale(d[5:0]) + GAIN;
endmodule

// 26.2: '1 fills a package's parameter.
// = 0002ec8e 000155c4 0003f000 00000fff 0001bd3a 0002aa3d 000207db 0000de61
package package_ones_pkg; localparam logic [11:0] ALL = '1; endpackage
module package_ones (input clk, input [17:0] d, output logic [31:0] y);
  assign y = d ^ package_ones_pkg::ALL;
endmodule

// 26.2: A package's enum.
// = 00000005 00000005 00000005 00000006 00000005 00000006 00000006 00000006
package package_enum_pkg; typedef enum logic [2:0] {FILL = 5, HOLD} state_t; endpackage
module package_enum (input clk, input [17:0] d, output logic [31:0] y);
  assign y = d[0] ? package_enum_pkg::FILL : package_enum_pkg::HOLD;
endmodule

// 25.5: A module reads and drives an interface through a modport.
// = 00000032 0000003c 00000040 00000001 00000006 00000003 00000025 0000001f
interface interface_modport_if; logic [5:0] p; logic [6:0] q; modport adder(input p, output q); endinterface
module interface_modport_add (interface_modport_if.adder bus); assign bus.q = bus.p + 1; endmodule
module interface_modport (input clk, input [17:0] d, output logic [31:0] y);
  interface_modport_if bus ();
  interface_modport_add u (bus);
  assign bus.p = d[5:0];
  assign y = bus.q;
endmodule

// 25.8: An interface may have parameters and signed members.
// = 00000071 0000003b ffffffff 00000000 ffffffc5 ffffffc2 00000024 ffffff9e
interface interface_parameter_if #(parameter W = 4); logic signed [W-1:0] level; endinterface
module interface_parameter (input clk, input [17:0] d, output logic [31:0] y);
  interface_parameter_if #(8) bus ();
  assign bus.level = d[7:0];
  assign y = bus.level;
endmodule

// 28.4: A gate may have many inputs, and a buffer many outputs.
// = 00000018 00000010 00000008 00000017 00000010 0000001b 0000001b 00000013
module gate_primitives (input clk, input [17:0] d, output logic [31:0] y);
  wire p, q, r, s, t;
  nand (p, d[0], d[1], d[2]);
  xor (q, d[0], d[1], d[2]);
  nor (r, d[0], d[1], d[2]);
  not (s, t, d[0]);
  assign y = {p, q, r, s, t};
endmodule

// 6.6.1: A net has the value of the driver that is not z.
// = 00000031 0000003b 0000003f 00000000 00000005 00000017 00000020 00000006
module tristate_bus (input clk, input [17:0] d, output logic [31:0] y);
  wire [5:0] bus;
  assign bus = d[0] ? d[5:0] : 6'bz;
  assign bus = d[0] ? 6'bz : d[11:6];
  assign y = bus;
endmodule

// 6.6.3: wand and wor resolve their drivers.
// = 0000007d 00000a3b 00000fff 00000000 0000004f 00000097 00000824 0000019e
module wired_logic (input clk, input [17:0] d, output logic [31:0] y);
  wand [5:0] p; wor [5:0] q;
  assign p = d[5:0], q = d[5:0];
  assign p = d[11:6], q = d[11:6];
  assign y = {p, q};
endmodule

// 6.6.5: A tri1 net that nothing drives is 1.
// = 00000031 0000003b 0000003f 0000003f 00000005 0000003f 0000003f 0000003f
module pulled_net (input clk, input [17:0] d, output logic [31:0] y);
  tri1 [5:0] bus;
  assign bus = d[0] ? d[5:0] : 6'bz;
  assign y = bus;
endmodule

// 6.6.6: Every bit of a supply1 net is 1.
// = 00003c31 00003c3b 00003c3f 00003c00 00003c05 00003c02 00003c24 00003c1e
module supply_nets (input clk, input [17:0] d, output logic [31:0] y);
  supply1 [3:0] high; supply0 [3:0] low;
  assign y = {high, low, d[5:0]};
endmodule

// 26.3: A package may give an array's word its range.
// = 00000006 00000004 00000007 00000000 00000005 00000001 00000002 00000007
package package_offset_word_pkg; localparam LOW = 1; endpackage
module package_offset_word (input clk, input [17:0] d, output logic [31:0] y);
  reg [package_offset_word_pkg::LOW+5:package_offset_word_pkg::LOW] m [0:1];
  always @(posedge clk) begin m[0] <= d[5:0]; m[1] <= d[11:6]; end
  assign y = m[d[0]][4:2];
endmodule

// 26.3: A package's parameter may set the width of a part-select.
// = 00000b80 00540000 00fc0000 00000000 000006c0 0002a000 00000020 0000d000
package package_slice_width_pkg; localparam W = 6; endpackage
module package_slice_width (input clk, input [17:0] d, output logic [31:0] y);
  localparam W = package_slice_width_pkg::W;
  always @* begin y = 0; y[W*d[1:0] + package_slice_width_pkg::W - 1 -: W] = d[17:12]; end
endmodule
