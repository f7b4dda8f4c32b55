// Records the example controller under the names that real boards use, in the file named by +dump=.

`timescale 1ns / 1ps

module panel_bench #(
    parameter int Ports      = 6,
    parameter int Groups     = 64,
    parameter int HalfPeriod = 50,
    parameter int LineClocks = 140,
    parameter int LoadLevel  = 0,
    parameter int DriveVcom  = 0,
    parameter int BlankLines = 2,
    parameter int Fault      = 0
) (
    output logic               lcd_dclk,
    output logic               lcd_sth,
    output logic [6*Ports-1:0] lcd_data,
    output logic               lcd_tp,
    output logic               lcd_pol,
    output logic               lcd_stv,
    output logic               lcd_ckv,
    output logic               lcd_oev,
    output logic               lcd_vcom,
    output logic               first_row
);

  logic rst_n, done, unused_invert;
  logic [15:0] row, group;
  logic [6*Ports-1:0] pixels;

  for (genvar port = 0; port < Ports; port++) begin : gen_pixels
    wire [31:0] channel = Ports * 32'(group) + port;
    assign pixels[6*port+:6] = 6'(channel * 5 + channel / 61 + 32'(row) * 11);
  end

  panel_controller #(
      .Ports     (Ports),
      .Groups    (Groups),
      .Lines     (6),
      .Frames    (3),
      .LineClocks(LineClocks),
      .LoadLevel (LoadLevel),
      .DriveVcom (DriveVcom),
      .BlankLines(BlankLines),
      .Fault     (Fault)
  ) controller (
      .clk       (lcd_dclk),
      .start     (lcd_sth),
      .data      (lcd_data),
      .invert    (unused_invert),
      .load      (lcd_tp),
      .pol       (lcd_pol),
      .stv       (lcd_stv),
      .cpv       (lcd_ckv),
      .oe        (lcd_oev),
      .vcom      (lcd_vcom),
      .frame_sync(first_row),
      .*
  );

  initial begin
    lcd_dclk = 1'b0;
    forever #(HalfPeriod) lcd_dclk = ~lcd_dclk;
  end

  string dump;

  initial begin
    if (!$value$plusargs("dump=%s", dump)) $fatal(1, "give +dump=FILE");
    $dumpfile(dump);
    $dumpvars(1, panel_bench);
    // The controller's outputs are x until this reset.
    rst_n = 1'b1;
    #1 rst_n = 1'b0;
    #(6 * HalfPeriod) rst_n = 1'b1;
    @(posedge done) $finish;
  end

endmodule
