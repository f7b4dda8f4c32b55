// The example controller: a whole TFT panel, with its gate driver and its common electrode.
//
// timing_controller feeds the column drivers, and its header says how to set it for each chip. This
// adds what the glass needs. A row opens after its line is loaded and closes before the next load,
// and LineClocks keeps it open for the drivers' settling time. Each pixel's polarity turns every frame.
//
//          start   data      LoadDelay   load pulse
//   start  _/-\_______________________________________________/-\__
//   load   ______________________________/----------\______________
//   stv    ___/-----------------------------------------\__________   with the data of row 0
//   cpv    ---\_______________________________________/---------\__
//   oe     ---------------------------\_________________/----------
//
// A row closes LineClocks - LoadClocks - 2 clocks or more after its columns change. That must be 8 us
// on the KS0678, 11 us on the T6L79, 10 us on the JBT6L77 and 20 us on the MN838896.

module panel_controller #(
    parameter int Ports      = 6,
    parameter int Groups     = 70,
    parameter int Lines      = 16,
    parameter int Frames     = 2,
    parameter int LoadClocks = 12,
    parameter int StartDelay = 4,    // at least 2
    parameter int LoadLevel  = 0,
    parameter int InvertData = 0,
    parameter int LineClocks = 400,  // a line is at least this long
    parameter int BlankLines = 2,    // line periods between frames
    parameter int DriveVcom  = 0,    // 1 for the JBT6L77 and MN838896: `vcom` and the codes turn together

    // Broken on purpose:
    //   1  a second start pulse in each line  start-while-busy
    //   2  a stuck POL and VCOM               dc-balance
    //   3  STV a line late                    gate-offset
    //   4  OE inverted                        oe-inverted
    parameter int Fault = 0
) (
    input logic clk,
    input logic rst_n,

    output logic [       15:0] row,
    output logic [       15:0] group,
    input  logic [6*Ports-1:0] pixels,

    output logic               start,
    output logic [6*Ports-1:0] data,
    output logic               invert,
    output logic               load,
    output logic               pol,
    output logic               frame_sync,
    output logic               done,

    output logic stv,
    output logic cpv,
    output logic oe,
    output logic vcom
);

  localparam int StrayStart = 1, StuckPol = 2, LateStv = 3, InvertedOe = 4;

  localparam int Busy = 1 + Groups + LoadClocks + StartDelay;
  localparam int LoadDelay = LineClocks - Busy > 3 ? LineClocks - Busy : 3;
  // The value of `clocks_q` in the first clock of the load pulse.
  localparam int LoadAt = Groups + LoadDelay;

  logic turning_pol, row_open_q;
  logic [31:0] clocks_q;  // since the start pulse
  logic between_lines_q;

  assign pol = Fault != StuckPol && turning_pol;
  assign oe  = row_open_q ^ (Fault == InvertedOe);

  timing_controller #(
      .Ports      (Ports),
      .Groups     (Groups),
      .Lines      (Lines),
      .Frames     (Frames),
      .LoadDelay  (LoadDelay),
      .LoadClocks (LoadClocks),
      .StartDelay (StartDelay),
      .BlankClocks(BlankLines * (Busy + LoadDelay)),
      .LoadLevel  (LoadLevel),
      .InvertData (InvertData),
      .StrayStart (32'(Fault == StrayStart))
  ) columns (
      .pixels(DriveVcom != 0 && pol ? ~pixels : pixels),
      .pol   (turning_pol),
      .*
  );

  always_ff @(negedge clk or negedge rst_n) begin
    if (!rst_n) begin
      {stv, cpv, row_open_q, vcom, clocks_q} <= '0;
      between_lines_q <= 1'b1;
    end else if (between_lines_q) begin
      if (start) begin
        {between_lines_q, cpv, clocks_q} <= '0;
        stv <= row == 16'(Fault == LateStv);
      end
    end else begin
      clocks_q <= clocks_q + 32'd1;
      if (clocks_q == LoadAt - 2) row_open_q <= 1'b0;
      if (clocks_q == LoadAt) vcom <= DriveVcom != 0 && pol;
      if (clocks_q == LoadAt + LoadClocks) cpv <= 1'b1;
      if (clocks_q == LoadAt + LoadClocks + 1) {stv, row_open_q, between_lines_q} <= 3'b011;
    end
  end

endmodule
