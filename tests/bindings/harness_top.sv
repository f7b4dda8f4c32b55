// Two KS0678s behind a controller that changes its pins at the drivers' own clock edge.
// harness.cpp clocks it, with no --timing. Plusargs choose what is tried.

`timescale 1us / 1ns

module harness_top (
    input logic clk
);

  import lcdcosim_pkg::*;

  int count = 0;
  logic start = 1'b0, load = 1'b0;
  logic [5:0] code = '0;
  wire first, between, unused_last;
  assign first = start;

  // With +late the second chip's clock comes after the first one's carry. Its data holds still,
  // since racing with both would cancel out.
  bit late = $test$plusargs("late") != 0;
  logic [5:0] held_code = '0;
  always @(negedge clk) held_code <= code;
  logic late_clk = 1'b0, later_clk = 1'b0;
  always @(posedge clk or negedge clk) late_clk <= clk;
  always @(posedge late_clk or negedge late_clk) later_clk <= late_clk;

  lcdcosim_ks0678 #(.References("VGMA1 = 7.8, vgma10=0.2")) left (
      .d({6{code}}), .clk2(clk), .clk1(load), .shl(1'b1), .dio1(first), .dio2(between),
      .pol(1'b1), .datpol1(1'b0), .datpol2(1'b0), .test(1'b0)
  );
  lcdcosim_ks0678 #(.Position(1)) right (
      .d({6{held_code}}), .clk2(late ? later_clk : clk), .clk1(load), .shl(1'b1), .dio1(between),
      .dio2(unused_last), .pol(1'b1), .datpol1(1'b0), .datpol2(1'b0), .test(1'b0)
  );

  // In a row of its own. It has half a period of hold, or with +hold none.
  wire strict_first, unused_strict_last;
  assign strict_first = count == 3;
  bit same_edge = $test$plusargs("hold") != 0;
  lcdcosim_ks0678 #(.Row("strict"), .CheckSetupHold(1'b1)) strict (
      .d({6{code}}), .clk2(clk == same_edge), .clk1(load), .shl(1'b1), .dio1(strict_first),
      .dio2(unused_strict_last), .pol(1'b1), .datpol1(1'b0), .datpol2(1'b0), .test(1'b0)
  );

  always @(posedge clk) begin
    count <= count + 1;
    start <= count == 2 || (count == 10 && $test$plusargs("stray"));
    code  <= 6'(count - 3);
    load  <= count >= 146 && count < 156 && !$test$plusargs("no_load");
    if (count == 159 && $test$plusargs("last")) load <= 1'b1;  // it falls with $finish
    if (count == 160) begin
      $display("codes %0d %0d %0d %0d", lcdcosim_code(0), lcdcosim_code(419), lcdcosim_code(0, 1),
               lcdcosim_code(419, 1));
      if (lcdcosim_has_volts(0) || $test$plusargs("volts"))
        $display("volts %.2f %.2f", lcdcosim_volts(0), lcdcosim_volts(1));
      $display("errors %0d", lcdcosim_errors());
      if ($test$plusargs("channel")) $display(lcdcosim_code(420));
      if ($test$plusargs("port")) $display(lcdcosim_output("dac"));
      if ($test$plusargs("row")) lcdcosim_save_png("row.png", "top");
      if ($test$plusargs("clear")) begin
        lcdcosim_clear_picture();
        lcdcosim_save_png("row.png");
      end
      $finish;
    end
  end

endmodule
