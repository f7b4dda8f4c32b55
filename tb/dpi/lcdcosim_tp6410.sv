// The golden model of the Topro TP6410, with the part's own pins.
// Read X1 to X160 through lcdcosim_pkg. The parameters are described in lcdcosim_model.

/* verilator lint_off TIMESCALEMOD */
module lcdcosim_tp6410 #(
    parameter int    Position       = 0,
    parameter string Row            = "",
    parameter string References     = "",
    parameter bit    CheckWidths    = 1'b1,
    parameter bit    CheckSetupHold = 1'b0
) (
    input  logic [7:0] d,       // the 4-bit bus is d[3:0]
    input  logic       xscl,    // the shift clock, which acts on its fall
    input  logic       lp,      // the line pulse, which acts on its fall
    input  logic       shl,     // 1 fills the chip from X1
    input  logic       bsel,    // 1 selects the 8-bit bus
    inout  wire        eio1,    // the enable input, active low, while shl is 1, else the output
    inout  wire        eio2,    // the enable output while shl is 1, else the input
    input  logic       lsel,    // 1 selects 1/2H mode
    input  logic       doff_n,  // 0 forces every output to VC
    input  logic       fr,      // the AC signal
    input  logic       yd,      // marks the first line of a frame
    input  logic       ca,      // marks the first line of a field
    input  logic       f1s,     // with f2s, how often the pattern changes
    input  logic       f2s,     // see f1s
    output logic       f1o,     // with f2o, the pattern for the row drivers
    output logic       f2o      // see f1o
);

`ifdef VERILATOR
`elsif LCDCOSIM_NO_TIMEUNIT
`else
  timeunit 1ps / 1ps;
`endif

  localparam logic PowerOn = 1'b1;
  logic eio1_o, eio1_oe, eio2_o, eio2_oe;

  assign eio1 = eio1_oe ? eio1_o : 1'bz;
  assign eio2 = eio2_oe ? eio2_o : 1'bz;

  lcdcosim_model #(
      "tp6410", 22, 6, Position, Row, References, CheckWidths, CheckSetupHold
  ) model (
      .inputs ({f2s, f1s, ca, yd, fr, doff_n, lsel, eio2, eio1, bsel, shl, lp, xscl, PowerOn, d}),
      .outputs({f2o, f1o, eio2_oe, eio2_o, eio1_oe, eio1_o})
  );

endmodule
