`timescale 1ns / 1ns

module mn838896 (
    input por_n, fy, ld, rl, sthr_i, sthl_i, inv, mode1, mode2, mode3, rsw, ps, test1, test2,
    input [17:0] d,
`ifndef BLIND
    output [135:0] shift_q,
    output [2447:0] sample_q, latch_q,
`endif
    output sthr_o, sthr_oe, sthl_o, sthl_oe, gamma_on,
    output reg binary,
    output reg [2447:0] dac_code,
    output [407:0] out_en
);
  `include "fault.vh"
  `FAULT(short_carry) `FAULT(misplaced_gap) `FAULT(format_not_held) `FAULT(binary_not_inverted)
  `FAULT(no_format_gap) `FAULT(gamma_follows_ps_pin) `FAULT(format_not_reset)
  `FAULT(unused_outputs_on) `FAULT(second_start_clock_heard)

  reg [7:0] n;  // the number of the next edge, or 0 in standby
  reg [2447:0] data;
  reg format, ld_1, ps_1, blank, carry_1;

  wire [7:0] groups = mode1 ? (mode2 ? 136 : 132) : (mode2 ? 124 : 120);
  wire [7:0] rank = rl ? n - 1 : groups - n;
  wire [7:0] half = groups / 2 + (misplaced_gap && groups == 124);
  wire [7:0] group = rank < half ? rank : rank + 136 - groups;
  wire start = rl ? sthr_i : sthl_i;
  wire [17:0] grey = inv ? ~d : d;
  wire [17:0] top = binary_not_inverted ? d : grey;
  wire [17:0] word = (format_not_held ? mode3 : format) ? {{6{top[17]}}, {6{top[11]}}, {6{top[5]}}} : grey;
  wire [407:0] lower = ~(~408'b0 << 3 * groups / 2), upper = ~(~408'b0 >> 3 * groups / 2);

  always @(posedge fy or negedge por_n)
    if (!por_n) begin
      {n, ld_1, ps_1, blank, carry_1, binary} <= 0;
      if (!format_not_reset) format <= 0;
    end else begin
      {ld_1, ps_1, blank, carry_1} <= #2 {ld, ps, 1'b0, n == groups};
      if (n == 0 || second_start_clock_heard && n == 1 && start) begin
        n <= #2 start;
        if (start) format <= #2 mode3;
      end else begin
        n <= #2 n < groups ? n + 1 : 0;
        data[18*group+:18] <= #2 word;
      end
      if (ld > ld_1) begin
        dac_code <= #2 data;
        binary <= #2 format;
        blank <= #2 binary != format && !no_format_gap;
      end
    end

  assign sthl_o = n == groups || carry_1 && !short_carry, sthr_o = sthl_o;
  assign sthl_oe = rl, sthr_oe = !rl;
  assign out_en = blank || ps_1 ? 0 : unused_outputs_on ? ~408'b0 : lower | upper;
  assign gamma_on = !rsw && {test1, test2, gamma_follows_ps_pin ? ps : ps_1} != 3'b011;
`ifndef BLIND
  assign shift_q = n ? 136'b1 << group : 0, sample_q = data, latch_q = dac_code;
`endif
endmodule
