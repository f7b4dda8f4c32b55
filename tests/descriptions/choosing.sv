// A KS0678 that, with each macro, settles a point that the datasheet leaves open in another way.
module ks0678 (
    input  logic          por_n, clk1, clk2, shl, pol, datpol1, datpol2, test, dio1_i, dio2_i,
    input  logic [35:0]   d,
    output logic          dio1_o, dio2_o, dio1_oe, dio2_oe, out_en,
    output logic [2519:0] dac_code,
    output logic [419:0]  dac_low
);
  logic [6:0] stored, left;  // groups still to write
  logic [2519:0] sampled, held;
  logic pol_held, pol_shown, carry;

`ifdef LEVEL_CLEAR
  wire run = por_n && !clk1;
  assign left = stored;
`else
  logic asked, done;
  wire run = por_n;
  always_ff @(posedge clk1, negedge por_n) asked <= por_n ? !done : 1'b0;
  always_ff @(posedge clk2, negedge por_n) done <= por_n ? asked : 1'b0;
  assign left = asked == done ? stored : 7'd0;
`endif

  always_ff @(posedge clk2, negedge run)
    if (!run) stored <= 0;
    else if (left != 0) stored <= left - 1;
    else stored <= (shl ? dio1_i : dio2_i) ? 7'd70 : 7'd0;

  wire [6:0] group = shl ? 70 - left : left - 1;
  always_ff @(posedge clk2) if (left != 0) sampled[36*group+:36] <= d ^ {{18{datpol2}}, {18{datpol1}}};
  always_ff @(posedge clk1) {held, pol_held} <= {sampled, pol};
  always_ff @(negedge clk1) {dac_code, pol_shown} <= {held, pol_held};

`ifdef RETIMED_CARRY
  always_ff @(negedge clk2, negedge run) carry <= run ? left == 1 : 1'b0;
`elsif EARLY_CARRY  // a fault, which no choice explains
  assign carry = left == 2;
`else
  assign carry = left == 1;
`endif

  assign {dio1_o, dio2_o, dio1_oe, dio2_oe} = {carry, carry, !shl, shl};
  assign dac_low = {210{pol_shown, !pol_shown}};
`ifdef FLOATS_IN_LOAD
  assign out_en = !test && !clk1;
`else
  assign out_en = !test;
`endif
endmodule
