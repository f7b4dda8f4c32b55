`timescale 1ns / 1ps

module ks0678 (
    input por_n, clk2, clk1, shl, dio1_i, dio2_i, datpol1, datpol2, pol, test,
    input [35:0] d,
`ifndef BLIND
    output [69:0] shift_q,
    output [2519:0] sample_q, latch_q,
`endif
    output dio1_o, dio1_oe, dio2_o, dio2_oe,
    output reg [2519:0] dac_code,
    output reg [419:0] dac_low,
    output [419:0] out_en
);
  `include "fault.vh"
  `FAULT(late_carry) `FAULT(early_reverse_carry) `FAULT(swapped_inversion) `FAULT(late_polarity)
  `FAULT(stuck_bit) `FAULT(missing_reset) `FAULT(all_ones_word) `FAULT(wrong_edge)
  `FAULT(clear_by_level) `FAULT(no_clear) `FAULT(early_outputs) `FAULT(clocked_test)
  `FAULT(restart) `FAULT(either_start_pin) `FAULT(one_reverse_group) `FAULT(reset_clears_data)
  `FAULT(line_300) `FAULT(long_standby) `FAULT(one_code_on_one_channel)

  reg [6:0] count;  // the number of the next edge, or 0 in standby
  reg [2519:0] sampled, latched;
  reg [35:0] early_d;
  reg held_pol, held_test;
  integer lines = 0, idle = 0;

  wire start = either_start_pin ? dio1_i | dio2_i : shl ? dio1_i : dio2_i;
  wire [6:0] group = shl ? count - 1 : 70 - count;
  wire [35:0] flip = swapped_inversion ? {{18{datpol1}}, {18{datpol2}}} : {{18{datpol2}}, {18{datpol1}}};
  reg [35:0] word;
  reg ended;

  always @* begin
    word = (wrong_edge ? early_d : d) ^ flip;
    if (stuck_bit && group == 36) word[3] = 0;
    if (all_ones_word && &d) word[20] = !word[20];
    if (one_reverse_group && !shl && group == 41) word[13] = word[12];
    if (line_300 && lines == 300) word[0] = !word[0];
    if (one_code_on_one_channel && group == 9 && word[11:6] == 6'h2b) word[6] = 0;
  end

  always @(negedge clk2) early_d <= #1 d;

  always @(posedge clk2 or negedge por_n)
    if (!por_n) begin
      if (!missing_reset || count > 70) count <= #1 0;
      if (reset_clears_data) sampled <= #1 0;
      ended <= #1 0;
    end else begin
      if (count) sampled[group*36+:36] <= #1 word;
      if (clear_by_level && clk1) count <= #1 0;
      else if (!count || restart && start) count <= #1 start || long_standby && idle == 1024;
      else count <= #1 count == 70 ? 0 : count + 1;
      if (!count && start) lines <= lines + 1;
      idle <= count ? 0 : idle + 1;
      ended <= #1 count == 70;
      held_test <= #1 test;
    end

  always @(posedge clk1) begin
    if (!no_clear) count <= #1 0;
    latched <= #1 sampled;
    held_pol <= #1 pol;
    if (early_outputs) dac_code <= #1 sampled;
  end

  always @(negedge clk1) begin
    dac_code <= #1 latched;
    dac_low <= #1 (late_polarity ? pol : held_pol) ? {210{2'b10}} : {210{2'b01}};
  end

  assign #1 dio2_o = late_carry ? ended : count == 70;
  assign #1 dio1_o = early_reverse_carry ? count == 69 : dio2_o;
  assign dio1_oe = !shl, dio2_oe = shl;
  assign out_en = (clocked_test ? held_test : test) ? 420'b0 : ~420'b0;
`ifndef BLIND
  assign shift_q = count ? 70'b1 << group : 0, sample_q = sampled, latch_q = latched;
`endif
endmodule
