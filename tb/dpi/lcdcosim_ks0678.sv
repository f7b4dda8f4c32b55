// The golden model of the Samsung KS0678, with the part's own pins.
// Read Y1 to Y420 through lcdcosim_pkg. The parameters are described in lcdcosim_model.

/* verilator lint_off TIMESCALEMOD */
module lcdcosim_ks0678 #(
    parameter int    Position       = 0,
    parameter string Row            = "",
    parameter string References     = "",
    parameter bit    CheckWidths    = 1'b1,
    parameter bit    CheckSetupHold = 1'b0
) (
    input  logic [35:0] d,        // D00 to D55, the first port lowest
    input  logic        clk2,     // the shift clock
    input  logic        clk1,     // the load
    input  logic        shl,      // 1 fills the chip from Y1
    inout  wire         dio1,     // the start input while shl is 1, else the carry
    inout  wire         dio2,     // the carry while shl is 1, else the start input
    input  logic        pol,      // 1 puts odd channels on the upper ladder
    input  logic        datpol1,  // inverts ports 0 to 2
    input  logic        datpol2,  // inverts ports 3 to 5
    input  logic        test      // 1 turns every output off
);

`ifdef VERILATOR
`elsif LCDCOSIM_NO_TIMEUNIT
`else
  timeunit 1ps / 1ps;
`endif

  localparam logic PowerOn = 1'b1;
  logic dio1_o, dio1_oe, dio2_o, dio2_oe;

  assign dio1 = dio1_oe ? dio1_o : 1'bz;
  assign dio2 = dio2_oe ? dio2_o : 1'bz;

  lcdcosim_model #(
      "ks0678", 46, 4, Position, Row, References, CheckWidths, CheckSetupHold
  ) model (
      .inputs ({test, datpol2, datpol1, pol, dio2, dio1, shl, clk1, clk2, PowerOn, d}),
      .outputs({dio2_oe, dio2_o, dio1_oe, dio1_o})
  );

endmodule
