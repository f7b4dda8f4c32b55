`timescale 1us / 1ns

module tp6410 (
    input por_n, xscl, lp, shl, bsel, lsel, doff_n, fr, yd, ca, f1s, f2s, eio1_i, eio2_i,
    input [7:0] d,
`ifndef BLIND
    output [39:0] shift_q,
    output [159:0] sample_q,
    output [639:0] latch_q,
`endif
    output eio1_o, eio1_oe, eio2_o, eio2_oe, f1o, f2o,
    output reg self_refresh,
    output [479:0] dac_code
);
  `include "fault.vh"
  `FAULT(fr_not_delayed) `FAULT(read_after_write) `FAULT(half_line_order) `FAULT(swapped_intervals)
  `FAULT(partial_group_written) `FAULT(ca_anywhere) `FAULT(stuck_cell) `FAULT(refresh_never_ends)
  `FAULT(reverse_nibble_order) `FAULT(line_count_wraps) `FAULT(clocked_display_off)
  `FAULT(enable_ignored) `FAULT(field_not_reset)

  reg [159:0] ram[0:239];
  reg [159:0] waiting[0:3];
  reg [159:0] line;
  reg [639:0] rows;
  reg [479:0] levels;
  reg [1:0] field, pattern, fr_pipe;
  reg [7:0] bits;
  reg yd_before, mid_line, framed, is_frame, is_line, write, held_doff_n;
  integer taken, lines, full, empty, group, groups, i, x;

  always @(negedge xscl)
    if (taken < 160 && (enable_ignored || !(shl ? eio1_i : eio2_i))) begin
      bits = bsel ? d : d << 4;
      if (reverse_nibble_order && !shl && !bsel) bits = {d[0], d[1], d[2], d[3], 4'b0};
      for (i = 0; i < 8; i = i + 1)
        if (bsel || i < 4) line[shl ? taken + i : 159 - taken - i] <= #1 bits[7-i];
      taken <= #1 taken + (bsel ? 8 : 4);
    end

  always @(negedge lp or negedge por_n)
    if (!por_n) begin
      {yd_before, mid_line, framed, self_refresh, pattern, fr_pipe} = 0;
      if (!field_not_reset) field = 0;
      {lines, full, empty, group} = 0;
      groups = 60;
      taken <= 0;
    end else begin
      is_frame = yd && !yd_before;
      is_line = is_frame || !lsel || !mid_line;
      {yd_before, mid_line, held_doff_n} = {yd, is_line, doff_n};
      if (is_frame) begin
        if (framed) groups = lines < 4 ? 1 : lines > 240 ? 60 : lines / 4;
        {framed, field, group, lines} = {1'b1, 66'b0};
      end else if (is_line) begin
        group = group + 1 < groups ? group + 1 : 0;
        if (ca && (group == 0 || ca_anywhere)) field = field + 1;
      end
      if (is_line) begin
        if (lines % 4 == 0) {full, empty} = 0;
        full = full + (taken == 160);
        empty = empty + (taken == 0);
        waiting[lines%4] = line;
        write = 0;
        if (framed && lines < 240 && lines % 4 == 3) begin
          write = full == 4 || partial_group_written && full == 3;
          if (write && !refresh_never_ends) self_refresh = 0;
          if (empty == 4) self_refresh = 1;
        end
        for (x = 0; x < 4; x = x + 1) rows[160*x+:160] = ram[4*group+x];
        if (write) for (x = 0; x < 4; x = x + 1) ram[lines-3+x] = waiting[x];
        if (stuck_cell) ram[238][97] = 0;
        if (read_after_write) for (x = 0; x < 4; x = x + 1) rows[160*x+:160] = ram[4*group+x];
        lines = line_count_wraps && lines == 255 ? 0 : lines + 1;
        fr_pipe = {fr_not_delayed ? fr : fr_pipe[0], fr};
        taken <= #1 0;
      end
      if (lsel) begin
        case (field)
          0: pattern = 3;
          1: pattern = 0;
          2: pattern = 2;
          3: pattern = half_line_order ? 2 : 1;
        endcase
        if (is_line == group % 2) pattern = 3 - pattern;
      end else
        case (swapped_intervals ? {f1s, f2s} : {f2s, f1s})
          0: pattern = field;
          1: pattern = field + group / 8;
          2: pattern = field + group / 2;
          3: pattern = field + group / 4;
        endcase
    end

  wire [3:0] negative = (16'h8142 >> 4 * pattern) ^ {4{fr_pipe[1]}};
  integer column;

  always @*
    for (column = 0; column < 160; column = column + 1)
      levels[3*column+:3] = 3'd0 + (rows[column] == negative[0]) + (rows[160+column] == negative[1])
          + (rows[320+column] == negative[2]) + (rows[480+column] == negative[3]);

  assign dac_code = (clocked_display_off ? held_doff_n : doff_n) ? levels : {160{3'd2}};
  assign {f2o, f1o} = 3 - pattern;
  assign eio1_o = taken != 160, eio2_o = eio1_o, eio1_oe = !shl, eio2_oe = shl;
`ifndef BLIND
  wire [39:0] nibbles = bsel ? 3 : 1;
  assign shift_q = taken == 160 ? 0 : nibbles << (shl ? taken / 4 : 39 - bsel - taken / 4);
  assign sample_q = line, latch_q = rows;
`endif
endmodule
