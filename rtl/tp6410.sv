// Topro TP6410: 160-output STN segment driver with a 160 x 240 frame memory. It drives four rows
// at a time (multi-line selection, MLS). Both clocks act on their falling edge.

module tp6410 (
    input  logic         por_n,         // power-on reset; not a pin of the chip
    input  logic         xscl,          // shift clock
    input  logic         lp,            // line clock
    input  logic         shl,           // 1: EIO1 is the enable input, and X1 is written first
    input  logic         bsel,          // 1: 8-bit bus, 0: 4-bit bus
    input  logic         lsel,          // 1: two LPs a line (1/2H operation)
    input  logic         doff_n,        // 0: every output at VC
    input  logic         fr,            // drive polarity
    input  logic         yd,            // frame start
    input  logic         ca,            // field start
    input  logic         f1s,           // with f2s: how often the pattern changes
    input  logic         f2s,
    input  logic [  7:0] d,
    input  logic         eio1_i,        // enable, active low, at the X1 end
    output logic         eio1_o,
    output logic         eio1_oe,
    input  logic         eio2_i,        // enable, active low, at the X160 end
    output logic         eio2_o,
    output logic         eio2_oe,
    output logic         f1o,           // with f2o: the pattern, for the row driver
    output logic         f2o,
    output logic         self_refresh,  // the controller has stopped sending data
    output logic [ 39:0] shift_q,       // the nibbles that the next accepted edge writes
    output logic [159:0] sample_q,      // the line being shifted in
    output logic [639:0] latch_q,       // the four rows being driven, 160 bits each
    output logic [479:0] dac_code       // 3 bits an output: 0 to 4 for -V3, -V2, VC, V2, V3
);

  logic enable_n, empty, full;
  logic frame_lp, line_lp, write, inverted;
  logic [39:0] select;
  logic [5:0] write_group, read_group;
  logic [1:0] pattern;
  logic [639:0] lines;

  cascade_pins u_pins (
      .forward  (shl),
      .chain_in (enable_n),
      .chain_out(!full),
      .head_i   (eio1_i),
      .head_o   (eio1_o),
      .head_oe  (eio1_oe),
      .tail_i   (eio2_i),
      .tail_o   (eio2_o),
      .tail_oe  (eio2_oe)
  );

  tp6410_enable_chain u_chain (
      .xscl    (xscl),
      .lp      (lp),
      .por_n   (por_n),
      .forward (shl),
      .wide    (bsel),
      .enable_n(enable_n),
      .line_lp (line_lp),
      .token   (shift_q),
      .select  (select),
      .empty   (empty),
      .full    (full)
  );

  tp6410_data_register u_data (
      .xscl    (xscl),
      .lp      (lp),
      .forward (shl),
      .wide    (bsel),
      .select  (select),
      .line_lp (line_lp),
      .d       (d),
      .sample_q(sample_q),
      .lines   (lines)
  );

  tp6410_write_control u_write (
      .lp          (lp),
      .por_n       (por_n),
      .lsel        (lsel),
      .yd          (yd),
      .empty       (empty),
      .full        (full),
      .frame_lp    (frame_lp),
      .line_lp     (line_lp),
      .group       (write_group),
      .write       (write),
      .self_refresh(self_refresh)
  );

  tp6410_scan_control u_scan (
      .lp          (lp),
      .por_n       (por_n),
      .frame_lp    (frame_lp),
      .line_lp     (line_lp),
      .frame_groups(write_group),
      .lsel        (lsel),
      .ca          (ca),
      .fr          (fr),
      .interval    ({f2s, f1s}),
      .group_d     (read_group),
      .pattern_q   (pattern),
      .inverted_q  (inverted)
  );

  tp6410_frame_memory u_memory (
      .lp         (lp),
      .write      (write),
      .write_group(write_group),
      .write_data (lines),
      .read       (line_lp),
      .read_group (read_group),
      .read_data  (latch_q)
  );

  tp6410_mls_decoder u_decoder (
      .rows    (latch_q),
      .pattern (pattern),
      .inverted(inverted),
      .doff_n  (doff_n),
      .dac_code(dac_code)
  );

  assign {f2o, f1o} = ~pattern;

endmodule
