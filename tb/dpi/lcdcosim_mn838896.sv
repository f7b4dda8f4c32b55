// The golden model of the Panasonic MN838896, with the part's own pins.
// Read YX1 to YZ136 through lcdcosim_pkg. The parameters are described in lcdcosim_model.

/* verilator lint_off TIMESCALEMOD */
module lcdcosim_mn838896 #(
    parameter int    Position       = 0,
    parameter string Row            = "",
    parameter string References     = "",
    parameter bit    CheckWidths    = 1'b1,
    parameter bit    CheckSetupHold = 1'b0
) (
    input  logic [17:0] d,      // DX, DY and DZ, the first port lowest
    input  logic        fy,     // the shift clock
    input  logic        ld,     // the load
    input  logic        rl,     // 1 fills the chip from YX1
    inout  wire         sthr,   // the start input while rl is 1, else the carry
    inout  wire         sthl,   // the carry while rl is 1, else the start input
    input  logic        inv,    // inverts every port
    input  logic        mode1,  // with mode2: 11, 10, 01, 00 use 408, 396, 372, 360 outputs
    input  logic        mode2,  // see mode1
    input  logic        mode3,  // 1 at the start pulse makes the line binary
    input  logic        rsw,    // 1 disconnects the gamma resistors
    input  logic        ps,     // power save
    input  logic        test1,  // 1 boosts the drive
    input  logic        test2   // 1 lets power save disconnect the gamma resistors
);

`ifdef VERILATOR
`elsif LCDCOSIM_NO_TIMEUNIT
`else
  timeunit 1ps / 1ps;
`endif

  localparam logic PowerOn = 1'b1;
  logic sthr_o, sthr_oe, sthl_o, sthl_oe;

  assign sthr = sthr_oe ? sthr_o : 1'bz;
  assign sthl = sthl_oe ? sthl_o : 1'bz;

  lcdcosim_model #(
      "mn838896", 32, 4, Position, Row, References, CheckWidths, CheckSetupHold
  ) model (
      .inputs ({test2, test1, ps, rsw, mode3, mode2, mode1, inv, sthl, sthr, rl, ld, fy,
                PowerOn, d}),
      .outputs({sthl_oe, sthl_o, sthr_oe, sthr_o})
  );

endmodule
