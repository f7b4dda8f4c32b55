`timescale 1ns / 100ps

module jbt6l77 (
    input wire por_n, cph, load, ud, dio_i, doi_i, testb,
    input wire [17:0] d,
`ifndef BLIND
    output wire [79:0] shift_q,
    output wire [1439:0] sample_q, latch_q,
`endif
    output wire dio_o, dio_oe, doi_o, doi_oe,
    output reg [1439:0] dac_code,
    output wire [239:0] out_en
);
  `include "fault.vh"
  `FAULT(clocked_enable) `FAULT(load_at_every_edge) `FAULT(mirrored_ports) `FAULT(testb_blanks)
  `FAULT(load_when_it_falls) `FAULT(last_group_lost) `FAULT(deaf_after_line)

  integer left;  // groups still to come
  reg [1439:0] line;
  reg load_before, just_ended;

  wire [6:0] place = ud ? 80 - left : left - 1;

  always @(posedge cph or negedge por_n) begin
    if (por_n == 1'b0) begin
      left <= 0;
      load_before <= 0;
      just_ended <= 0;
    end else begin
      load_before <= #1 load;
      just_ended <= #1 left == 1;
      if (left > 0) left <= #1 left - 1;
      else if ((ud ? dio_i : doi_i) && !(deaf_after_line && just_ended)) left <= #1 80;
    end
  end

  always @(posedge cph) begin
    if (left > last_group_lost)
      line[place*18+:18] <= #1 mirrored_ports && !ud ? {d[5:0], d[11:6], d[17:12]} : d;
    case ({load_before, load})
      2'b01: if (!load_when_it_falls) dac_code <= #1 line;
      2'b10: if (load_when_it_falls) dac_code <= #1 line;
      2'b11: if (load_at_every_edge) dac_code <= #1 line;
    endcase
  end

  assign {dio_oe, doi_oe} = ud ? 1 : 2;
  assign {dio_o, doi_o} = left == 1 ? {dio_oe, doi_oe} : 0;
  assign out_en = (clocked_enable ? load_before : load) && (testb || !testb_blanks) ? ~240'b0 : 0;
`ifndef BLIND
  assign shift_q = left ? 1 << place : 0, sample_q = line, latch_q = dac_code;
`endif
endmodule
