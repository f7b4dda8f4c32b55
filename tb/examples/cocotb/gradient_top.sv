// The example timing controller, showing a gradient of 280 x 16 pixels on two KS0678s.

module gradient_top #(
    parameter int Broken = 0
) (
    input  logic        clk,
    input  logic        rst_n,
    output logic        start,
    output logic [35:0] data,
    output logic        load,
    output logic        pol,
    output logic        stv,
    output logic        cpv,
    output logic        oe,
    output logic        done
);

  logic [15:0] row, group;
  logic [35:0] pixels;
  logic unused_invert, unused_frame_sync, unused_vcom;

  // Blue, green and red.
  function automatic logic [17:0] pixel(input int x, input int y);
    pixel = {6'(63 - x / 5), 6'(4 * y), 6'(x / 5)};
  endfunction

  assign pixels = {pixel(2 * 32'(group) + 1, 32'(row)), pixel(2 * 32'(group), 32'(row))};

  panel_controller #(
      .Groups(140),
      .Lines (16),
      .Fault (Broken)
  ) controller (
      .invert    (unused_invert),
      .frame_sync(unused_frame_sync),
      .vcom      (unused_vcom),
      .*
  );

endmodule
