// Sorts the TP6410's LP edges, counts the lines of a frame, and decides at every fourth line
// between a write to memory and self refresh.

module tp6410_write_control (
    input  logic       lp,
    input  logic       por_n,
    input  logic       lsel,         // 1: every other LP is in mid-line
    input  logic       yd,
    input  logic       empty,        // nothing of the current line is taken
    input  logic       full,         // all of it is
    output logic       frame_lp,     // the next edge ends the first line of a frame
    output logic       line_lp,      // the next edge ends a line
    output logic [5:0] group,        // whole groups of four lines so far in this frame
    output logic       write,        // the next edge writes that group
    output logic       self_refresh
);

  localparam logic [7:0] MaxLines = 8'd240;

  logic yd_q, line_due_q, group_ends;
  logic [7:0] lines_q;
  logic [2:0] full_q, empty_q;  // the three lines before this one

  assign frame_lp   = yd && !yd_q;
  assign line_lp    = !lsel || frame_lp || line_due_q;
  assign group      = lines_q[7:2];
  assign group_ends = line_lp && !frame_lp && lines_q[1:0] == 2'd3;
  assign write      = group_ends && &{full, full_q};

  always_ff @(negedge lp or negedge por_n) begin
    if (!por_n) begin
      yd_q         <= 1'b0;
      line_due_q   <= 1'b1;
      // As if a full frame had just passed: no write before the first YD, and 60 groups a field.
      lines_q      <= MaxLines;
      self_refresh <= 1'b0;
    end else begin
      yd_q       <= yd;
      line_due_q <= !line_lp;

      if (frame_lp) lines_q <= 8'd1;
      else if (line_lp && lines_q[7:4] != MaxLines[7:4]) lines_q <= lines_q + 8'd1;

      if (write) self_refresh <= 1'b0;
      else if (group_ends && &{empty, empty_q}) self_refresh <= 1'b1;
    end
  end

  always_ff @(negedge lp) begin
    if (line_lp) begin
      full_q  <= {full, full_q[2:1]};
      empty_q <= {empty, empty_q[2:1]};
    end
  end

endmodule
