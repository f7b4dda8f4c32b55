// The glass behind one row of chips: its size, its gate driver, and the rules that matter to it.
// It is optional. Tie the pins that are not in use to 0.

/* verilator lint_off TIMESCALEMOD */
module lcdcosim_glass #(
    parameter string Row   = "",
    parameter int    Width = 0,     // pixels, if the last chip is only partly used
    parameter int    Lines = 0,     // lines a frame
    parameter bit    Gate  = 1'b0,  // 1 uses stv, cpv and oe
    parameter bit    Sync  = 1'b0,  // 1 uses sync
    parameter bit    Vcom  = 1'b0,  // 1 uses vcom
    parameter string Allow = "",    // rules to make warnings, with commas between
    parameter string Deny  = ""     // rules to make errors
) (
    input logic stv,   // shifted into the gate driver by cpv
    input logic cpv,   // the gate driver's clock, which acts on its rise
    input logic oe,    // 1 opens the selected row
    input logic sync,  // a frame starts at the first load after each rise
    input logic vcom   // the common electrode, behind a chip with one ladder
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
    lcdcosim_dpi_check(lcdcosim_dpi_add_glass(lcdcosim_dpi_board, path, Row, Width, Lines, Allow,
                                              Deny, 32'({Vcom, Sync, {3{Gate}}}), added));
    return added;
  endfunction

  int id = attach($sformatf("%m"));

  function automatic bit sample(logic [4:0] pins);
    lcdcosim_dpi_check(lcdcosim_dpi_sample_glass(lcdcosim_dpi_board, id, pins, lcdcosim_dpi_now()));
    lcdcosim_dpi_report();
    return 1'b1;
  endfunction

  // Tied pins never change, so a first sample is forced.
  wire [4:0] inputs = {vcom, sync, oe, cpv, stv};
  bit started, unused_sampled;
  initial started = 1'b1;
  always @(inputs or started) unused_sampled <= sample(inputs);

endmodule
