// What every chip's module shares: one golden model behind packed pins.
//
// The changes of one time step make one step of the model, in whatever order they arrive. So an edge
// sees the levels from before its time step, and nothing races. A broken rule is reported at the
// next change of a pin, or at the end of the simulation, with the time at which it was broken.

/* verilator lint_off TIMESCALEMOD */
module lcdcosim_model #(
    parameter string Chip           = "",    // a name, or a description's path or text
    parameter int    Inputs         = 1,     // bits of `inputs`
    parameter int    Outputs        = 1,     // bits of `outputs`
    parameter int    Position       = 0,     // in its row, from 0 at the left of the picture
    parameter string Row            = "",    // a name, for a design with several rows
    parameter string References     = "",    // such as "VGMA1=7.4, VGMA5=4.6"
    parameter bit    CheckWidths    = 1'b1,  // clock period and pulse widths
    parameter bit    CheckSetupHold = 1'b0
) (
    input  logic [ Inputs-1:0] inputs,  // the port table's inputs, the first at bit 0
    output bit   [Outputs-1:0] outputs  // the ports of its output pins, the first at bit 0
);

`ifdef VERILATOR
`elsif LCDCOSIM_NO_TIMEUNIT
`else
  timeunit 1ps / 1ps;
`endif

  import lcdcosim_pkg::*;

  function automatic int attach(string path);
    int added;
    if (lcdcosim_dpi_board == null) lcdcosim_dpi_board = lcdcosim_dpi_new();
    lcdcosim_dpi_check(lcdcosim_dpi_add(lcdcosim_dpi_board, Chip, path, Row, Position, References,
                                        CheckWidths, CheckSetupHold, added));
    return added;
  endfunction

  // An initialiser runs before any process does.
  int id = attach($sformatf("%m"));

  function automatic bit [Outputs-1:0] sample(logic [Inputs-1:0] pins);
    int result;
    lcdcosim_dpi_check(
        lcdcosim_dpi_sample(lcdcosim_dpi_board, id, 64'(pins), lcdcosim_dpi_now(), result));
    if (result < 0) lcdcosim_dpi_report();
    return result[Outputs-1:0];
  endfunction

  // Pins that are tied or initialised never change, so a first sample is forced.
  bit started;
  initial started = 1'b1;
  always @(inputs or started) outputs <= sample(inputs);

  final lcdcosim_dpi_judge();

endmodule
