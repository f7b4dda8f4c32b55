// Plays a recorded stimulus into two wired modules of any chip. tests/python/recording.py has the
// formats. Run it with +chip=NAME +stimulus=FILE +png=FILE.
//
// Each pin changes in a delta cycle of its own, so a step's edges come both before and after its
// other changes.

`timescale 1ps / 1ps

module replay_tb;

  import lcdcosim_pkg::*;

  string chip, ports[$];
  int lanes[string];

  // From the port tables: a row for each chip, and `list_ports`, `set_pin`, `carry` and `pin_level`.
  `include "rows.svh"

  bit request, grant;
  always @(request) grant <= request;

  // Pins are read from the wires, and the rest through the package.
  function automatic int lane(string port, int index, int position);
    int level = pin_level(port, position);
    return level >= 0 ? level : lcdcosim_output(port, index, position, chip);
  endfunction

  function automatic void show();
    for (int position = 0; position < 2; position++) begin
      for (int port = 0; port < ports.size(); port++) begin
        $write("%s", ports[port]);
        for (int n = 0; n < lanes[ports[port]]; n++) $write(" %0d", lane(ports[port], n, position));
        $display;
      end
    end
    $write("volts");
    for (int n = 0; n < 2 * lanes["dac_code"]; n++) begin
      int channel = n % lanes["dac_code"], position = n / lanes["dac_code"];
      if (lcdcosim_has_volts(channel, position, chip))
        $write(" %.6f", lcdcosim_volts(channel, position, chip));
      else $write(" -");
    end
    $display;
  endfunction

  initial begin
    string path, word, pins[$];
    longint number, values[$];
    int file;
    if (!$value$plusargs("chip=%s", chip) || !$value$plusargs("stimulus=%s", path)) $fatal;
    file = $fopen(path, "r");
    list_ports();
    while ($fscanf(file, "%s %d", word, number) == 2) begin
      if (word == "step") begin
        /* verilator lint_off ZERODLY */
        if (number != 0) #(number - $time);
        // The last rounds change nothing, and let the carry reach its wire.
        repeat (pins.size() + 2) begin
          if (pins.size() != 0) set_pin(pins.pop_front(), values.pop_front());
          request = !request;
          wait (grant == request);
        end
        $display("carry %0d", carry());
      end else if (word == "show") begin
        show();
      end else begin
        pins.push_back(word);
        values.push_back(number);
      end
    end
    $display("lines %0d", lcdcosim_lines(chip));
    if ($value$plusargs("png=%s", path)) lcdcosim_save_png(path, chip);
    $finish;
  end

endmodule
