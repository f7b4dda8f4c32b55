// The golden model of the Toshiba JBT6L77, with the part's own pins.
// Read SA1 to SC80 through lcdcosim_pkg. The parameters are described in lcdcosim_model.

/* verilator lint_off TIMESCALEMOD */
module lcdcosim_jbt6l77 #(
    parameter int    Position       = 0,
    parameter string Row            = "",
    parameter string References     = "",
    parameter bit    CheckWidths    = 1'b1,
    parameter bit    CheckSetupHold = 1'b0
) (
    input  logic [17:0] d,      // DA, DB and DC, the first port lowest
    input  logic        cph,    // the shift clock
    input  logic        load,   // the load; the outputs are off while it is 0
    input  logic        ud,     // U/D: 1 fills the chip from SA1
    inout  wire         dio,    // DI/O: the start input while ud is 1, else the carry
    inout  wire         doi,    // DO/I: the carry while ud is 1, else the start input
    input  logic        testb   // must stay 1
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
      "jbt6l77", 25, 4, Position, Row, References, CheckWidths, CheckSetupHold
  ) model (
      .inputs ({testb, doi, dio, ud, load, cph, PowerOn, d}),
      .outputs({doi_oe, doi_o, dio_oe, dio_o})
  );

endmodule
