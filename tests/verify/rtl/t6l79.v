`timescale 1ns / 1ps

module t6l79 (por_n, cph, load, ud, dio_i, dio_o, dio_oe, doi_i, doi_o, doi_oe, d, dinv, pol,
`ifndef BLIND
              shift_q, sample_q, latch_q,
`endif
              testp_n, dac_code, dac_low, out_en);
  input por_n, cph, load, ud, dio_i, doi_i, dinv, pol, testp_n;
  input [35:0] d;
  output dio_o, dio_oe, doi_o, doi_oe;
  output [2303:0] dac_code;
  output [383:0] dac_low, out_en;

  `include "fault.vh"
  `FAULT(opposite_polarity) `FAULT(load_at_every_edge) `FAULT(load_without_clock)
  `FAULT(polarity_at_load_edge) `FAULT(port_5_not_inverted) `FAULT(load_ends_transfer)
  `FAULT(low_power_blanks) `FAULT(load_seen_at_reset)

  reg busy, load_seen, held_pol, shown_pol;
  reg [5:0] pointer;
  reg [2303:0] reg1, reg2, dac_code;

  wire last = busy && pointer == (ud ? 63 : 0);
  wire load_edge = load && (!load_seen || load_at_every_edge);
  wire [35:0] word = dinv ? d ^ {port_5_not_inverted ? 6'h00 : 6'h3f, 30'h3fffffff} : d;

  always @(posedge cph, negedge por_n)
    if (~por_n) begin
      busy <= 0;
      load_seen <= load_seen_at_reset;
    end else begin
      load_seen <= #1 load;
      if (busy) begin
        reg1[36*pointer+:36] <= #1 word;
        pointer <= #1 ud ? pointer + 1 : pointer - 1;
        busy <= #1 !last && !(load_ends_transfer && load_edge);
      end else begin
        pointer <= #1 ud ? 0 : 63;
        busy <= #1 ud ? dio_i : doi_i;
      end
      if (load_edge && !load_without_clock) reg2 <= #1 reg1;
      if (load_edge && polarity_at_load_edge) held_pol <= #1 pol;
    end

  always @(posedge load) begin
    held_pol <= pol ^ opposite_polarity;
    if (load_without_clock) reg2 <= reg1;
  end

  always @(negedge load) begin
    shown_pol <= held_pol;
    dac_code <= reg2;
  end

  assign dio_oe = ~ud, dio_o = dio_oe ? last : 1'bx;
  assign doi_oe = ud, doi_o = doi_oe ? last : 1'bx;
  assign dac_low = shown_pol ? {192{2'b01}} : {192{2'b10}};
  assign out_en = low_power_blanks && !testp_n ? 384'b0 : ~384'b0;
`ifndef BLIND
  output [63:0] shift_q;
  output [2303:0] sample_q, latch_q;
  assign shift_q = {63'b0, busy} << pointer, sample_q = reg1, latch_q = reg2;
`endif
endmodule
