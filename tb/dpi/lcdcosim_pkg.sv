// The golden models through DPI: what a testbench calls to read its chips. Link with liblcdcosim.
// The manual is docs/systemverilog.md, and the models' contract is on the Rust trait `Chip`.
//
// A chip is named by the Position and Row parameters of its instance. Channels and lanes count from
// 0. A bad argument ends the simulation with $fatal.

// Either every element of a design has a time unit or none has (IEEE 1800 clause 3.14.2), so each one in
// this folder declares its own, and LCDCOSIM_NO_TIMEUNIT is for a bench with none. Under Verilator,
// which takes a mix, they declare none and leave the design's precision as it is.
/* verilator lint_off TIMESCALEMOD */
package lcdcosim_pkg;

`ifdef VERILATOR
`elsif LCDCOSIM_NO_TIMEUNIT
`else
  timeunit 1ps / 1ps;
`endif

  // The imports are not for testbenches. Most return 0, or else leave a reason.
  import "DPI-C" function string lcdcosim_last_error();
  import "DPI-C" function chandle lcdcosim_dpi_new();
  import "DPI-C" function int lcdcosim_dpi_add(
    chandle board, string chip, string path, string row, int position, string references,
    bit widths, bit setup_hold, output int id);
  import "DPI-C" function int lcdcosim_dpi_sample(
    chandle board, int id, logic [63:0] pins, longint now_ps, output int outputs);
  import "DPI-C" function int lcdcosim_dpi_add_glass(
    chandle board, string path, string row, int width, int lines, string allow, string deny,
    int connected, output int id);
  import "DPI-C" function int lcdcosim_dpi_sample_glass(
    chandle board, int id, logic [4:0] pins, longint now_ps);
  import "DPI-C" function int lcdcosim_dpi_finish(chandle board, int id);
  import "DPI-C" function string lcdcosim_dpi_notes(chandle board);
  import "DPI-C" function int lcdcosim_dpi_advance(
    chandle board, longint now_ps, output longint errors);
  import "DPI-C" function int lcdcosim_dpi_next_report(chandle board);
  import "DPI-C" function string lcdcosim_dpi_report_text(chandle board);
  import "DPI-C" function int lcdcosim_dpi_code(
    chandle board, string row, int position, int channel, output int code);
  import "DPI-C" function int lcdcosim_dpi_volts(
    chandle board, string row, int position, int channel, output int driven, output real volts);
  import "DPI-C" function int lcdcosim_dpi_lane(
    chandle board, string row, int position, string port, int lane, output int value);
  import "DPI-C" function int lcdcosim_dpi_lines(chandle board, string row, output longint lines);
  import "DPI-C" function int lcdcosim_dpi_save_png(chandle board, string row, string path);
  import "DPI-C" function int lcdcosim_dpi_clear_picture(chandle board, string row);

  // Every chip of the simulation.
  chandle lcdcosim_dpi_board;

  function automatic void lcdcosim_dpi_check(int status);
    if (status != 0) $fatal(1, "lcdcosim: %s", lcdcosim_last_error());
  endfunction

  // In picoseconds, whatever time unit this package was given.
  function automatic longint lcdcosim_dpi_now();
    // A division, because in a product Verilator 5.006 cuts $realtime to a whole number.
    real now = $realtime / (1s / 1.0e12);
    return longint'(now);
  endfunction

  function automatic void lcdcosim_dpi_report();
    int severity;
    do begin
      severity = lcdcosim_dpi_next_report(lcdcosim_dpi_board);
      if (severity == 1) $warning("%s", lcdcosim_dpi_report_text(lcdcosim_dpi_board));
      if (severity == 2) $error("%s", lcdcosim_dpi_report_text(lcdcosim_dpi_board));
    end while (severity != 0);
  endfunction

  // The number of errors that all chips have reported, up to the time step before this one.
  function automatic longint lcdcosim_errors();
    longint errors;
    lcdcosim_dpi_check(lcdcosim_dpi_advance(lcdcosim_dpi_board, lcdcosim_dpi_now(), errors));
    lcdcosim_dpi_report();
    return errors;
  endfunction

  function automatic void lcdcosim_dpi_judge();
    lcdcosim_dpi_check(lcdcosim_dpi_finish(lcdcosim_dpi_board, 0));
    $write("%s", lcdcosim_dpi_notes(lcdcosim_dpi_board));
    lcdcosim_dpi_report();
  endfunction

  // Judges the whole run now, as the chips' `final` blocks would, and returns the number of errors.
  function automatic longint lcdcosim_finish();
    lcdcosim_dpi_judge();
    return lcdcosim_errors();
  endfunction

  // The code that a channel is driving, or -1 if it is unknown.
  function automatic int lcdcosim_code(int channel, int position = 0, string row = "");
    int code;
    lcdcosim_dpi_check(lcdcosim_dpi_code(lcdcosim_dpi_board, row, position, channel, code));
    return code;
  endfunction

  // Whether a channel is on, and at a known voltage.
  function automatic bit lcdcosim_has_volts(int channel, int position = 0, string row = "");
    int  driven;
    real unused_volts;
    lcdcosim_dpi_check(
        lcdcosim_dpi_volts(lcdcosim_dpi_board, row, position, channel, driven, unused_volts));
    return driven != 0;
  endfunction

  // A channel's voltage. Asking one that has none is an error, lest a check pass by accident.
  function automatic real lcdcosim_volts(int channel, int position = 0, string row = "");
    int  driven;
    real volts;
    lcdcosim_dpi_check(
        lcdcosim_dpi_volts(lcdcosim_dpi_board, row, position, channel, driven, volts));
    if (driven == 0)
      $error("lcdcosim: channel %0d at Position %0d is off or unknown; ask lcdcosim_has_volts first",
             channel, position);
    return volts;
  endfunction

  // One lane of any output port, such as "out_en", or -1 if it is unknown.
  function automatic int lcdcosim_output(string port, int lane = 0, int position = 0,
                                         string row = "");
    int value;
    lcdcosim_dpi_check(lcdcosim_dpi_lane(lcdcosim_dpi_board, row, position, port, lane, value));
    return value;
  endfunction

  // How many times every chip of a row has updated its outputs.
  function automatic longint lcdcosim_lines(string row = "");
    longint lines;
    lcdcosim_dpi_check(lcdcosim_dpi_lines(lcdcosim_dpi_board, row, lines));
    return lines;
  endfunction

  // Writes the picture that a whole row shows, with the chip at Position 0 on the left.
  function automatic void lcdcosim_save_png(string path, string row = "");
    lcdcosim_dpi_check(lcdcosim_dpi_save_png(lcdcosim_dpi_board, row, path));
  endfunction

  // Starts an empty picture, as at the end of a frame.
  function automatic void lcdcosim_clear_picture(string row = "");
    lcdcosim_dpi_check(lcdcosim_dpi_clear_picture(lcdcosim_dpi_board, row));
  endfunction

endpackage
