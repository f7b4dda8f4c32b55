// The golden model of the Toshiba T6L79, with the part's own pins.
// Read OUT1 to OUT384 through lcdcosim_pkg. The parameters are described in lcdcosim_model.

/* verilator lint_off TIMESCALEMOD */
module lcdcosim_t6l79 #(
    parameter int    Position       = 0,
    parameter string Row            = "",
    parameter string References     = "",
    parameter bit    CheckWidths    = 1'b1,
    parameter bit    CheckSetupHold = 1'b0
) (
    input  logic [35:0] d,        // D00 to D55, the first port lowest
    input  logic        cph,      // the shift clock
    input  logic        load,     // the load
    input  logic        ud,       // U/D: 1 fills the chip from OUT1
    inout  wire         dio,      // DI/O: the start input while ud is 1, else the carry
    inout  wire         doi,      // DO/I: the carry while ud is 1, else the start input
    input  logic        pol,      // 0 puts odd channels on the upper ladder
    input  logic        dinv,     // inverts every port
    input  logic        testp_n   // 0 selects low power
);

`ifdef VERILATOR
`elsif LCDCOSIM_NO_TIMEUNIT
`else
  timeunit 1ps / 1ps;
`endif

  localparam logic PowerOn = 1'b1;
  logic dio_o, dio_oe, doi_o, doi_oe;

  assign dio = dio_oe ? dio_o : 1'bz;
  assign doi = doi_oe ? doi_o : 1'bz;

  lcdcosim_model #(
      "t6l79", 45, 4, Position, Row, References, CheckWidths, CheckSetupHold
  ) model (
      .inputs ({testp_n, dinv, pol, doi, dio, ud, load, cph, PowerOn, d}),
      .outputs({doi_oe, doi_o, dio_oe, dio_o})
  );

endmodule
