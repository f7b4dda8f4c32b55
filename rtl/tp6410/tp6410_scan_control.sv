// The TP6410's read side. A frame is four fields, and each field scans every group of four rows
// with a different drive pattern.

module tp6410_scan_control (
    input  logic       lp,
    input  logic       por_n,
    input  logic       frame_lp,      // the next edge starts a frame
    input  logic       line_lp,       // the next edge starts a line
    input  logic [5:0] frame_groups,  // groups in the frame that is ending
    input  logic       lsel,          // 1: 1/2H operation
    input  logic       ca,
    input  logic       fr,
    input  logic [1:0] interval,      // F2S, F1S
    output logic [5:0] group_d,       // the group on the outputs after the next edge
    output logic [1:0] pattern_q,
    output logic       inverted_q     // FR, one line late
);

  logic [5:0] field_groups_q, group_q, following;
  logic [1:0] field_d, field_q, advance, half_pattern, pattern_d;
  logic field_ends, second_half, fr_q;

  // Not an equality: a frame of under four lines has no whole group, and scans one.
  assign following  = group_q + 6'd1;
  assign field_ends = following >= field_groups_q;

  always_comb begin
    group_d = group_q;
    field_d = field_q;
    if (frame_lp) begin
      group_d = '0;
      field_d = '0;
    end else if (line_lp) begin
      group_d = field_ends ? '0 : following;
      if (field_ends && ca) field_d = field_q + 2'd1;
    end
  end

  // Normal operation steps the pattern every 4 or 2 groups, every 8, or only with the field.
  assign advance = interval[1] ? (interval[0] ? group_d[3:2] : group_d[2:1])
                               : (interval[0] ? group_d[4:3] : 2'd0);

  // In 1/2H operation fields 0 to 3 open with patterns 3, 0, 2, 1. Mid-line changes to the
  // complement, and odd groups take the pair in the other order.
  assign half_pattern = ~{field_d[0], ^field_d};
  assign second_half  = !line_lp;

  assign pattern_d = lsel ? half_pattern ^ {2{second_half ^ group_d[0]}} : field_d + advance;

  always_ff @(negedge lp or negedge por_n) begin
    if (!por_n) begin
      field_groups_q <= 6'd60;
      group_q        <= '0;
      field_q        <= '0;
      pattern_q      <= '0;
      fr_q           <= 1'b0;
      inverted_q     <= 1'b0;
    end else begin
      if (frame_lp) field_groups_q <= frame_groups;
      group_q   <= group_d;
      field_q   <= field_d;
      pattern_q <= pattern_d;
      if (line_lp) {inverted_q, fr_q} <= {fr_q, fr};
    end
  end

endmodule
